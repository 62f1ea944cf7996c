//go:build cgo && unix

package device

/*
#cgo linux LDFLAGS: -ldl
#define _GNU_SOURCE
#include <dlfcn.h>

// Looked up at run time, because a PortAudio built without JACK lacks the symbol.
static void name_jack_client(void) {
	int (*set_name)(const char *) = dlsym(RTLD_DEFAULT, "PaJack_SetClientName");
	if (set_name) set_name("vibfx");
}
*/
import "C"

func nameJACKClient() { C.name_jack_client() }
