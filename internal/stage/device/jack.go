//go:build cgo && (linux || darwin)

package device

/*
#cgo linux LDFLAGS: -ldl
#define _GNU_SOURCE
#include <dlfcn.h>

// These are looked up at run time, because a PortAudio built without JACK lacks the symbols.
static void name_jack_client(void) {
	int (*set_name)(const char *) = dlsym(RTLD_DEFAULT, "PaJack_SetClientName");
	if (set_name) set_name("vibfx");
}

static const char *jack_client_name(void) {
	int (*get_name)(const char **) = dlsym(RTLD_DEFAULT, "PaJack_GetClientName");
	const char *name = "vibfx";
	if (get_name) get_name(&name);
	return name;
}
*/
import "C"

import (
	"fmt"
	"time"

	"github.com/vibfx/vibfx/internal/stage/jack"
)

const patchInterval = 250 * time.Millisecond

func nameJACKClient() { C.name_jack_client() }

// watchJACK keeps the connections of PortAudio's running stream until stop is
// called. PortAudio makes them once, and does not notice their loss.
func watchJACK(c Channels, say func(line string)) (stop func()) {
	graph, err := jack.Open("vibfx-patchbay")
	if err != nil {
		say(fmt.Sprintf("Lost JACK connections will not be made again: %v.", err))
		return nil
	}
	client := C.GoString(C.jack_client_name()) // a second vibfx is given another
	ports := func(direction string, channels ...int) (names []string) {
		for _, n := range channels {
			if n > 0 {
				names = append(names, fmt.Sprintf("%s:%s_%d", client, direction, n-1))
			}
		}
		return names
	}
	patchbay := jack.NewPatchbay(graph, ports("in", c.InputChannel, c.LeadChannel),
		append(ports("out", c.OutputChannels...), ports("out", c.DryChannel)...), say)

	stopping := make(chan struct{})
	go func() {
		ticker := time.NewTicker(patchInterval)
		defer ticker.Stop()
		for {
			select {
			case <-stopping:
				return
			case <-ticker.C:
				if !graph.Dead() {
					patchbay.Look()
				}
			}
		}
	}()
	return func() {
		stopping <- struct{}{}
		graph.Close()
	}
}
