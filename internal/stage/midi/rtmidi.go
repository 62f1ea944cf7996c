//go:build cgo && (linux || darwin)

package midi

import (
	"errors"
	"fmt"
	"os"
	"slices"
	"strings"
	"time"

	"github.com/ebitengine/purego"
	"golang.org/x/sys/unix"

	"github.com/vibfx/vibfx/internal/format/userfile"
	"github.com/vibfx/vibfx/internal/stage/jack"
)

// RtMidi's numbers for its APIs.
const coreMIDI, alsaMIDI, jackMIDI int32 = 1, 2, 3

const (
	queueLength   = 4096
	retryInterval = time.Second // for an API whose server or device is not there
)

// An rtInput is RtMidi's wrapper of one input.
type rtInput struct {
	object, _ uintptr
	ok        bool
}

// rt holds the functions of RtMidi's C interface, as it is from version 5 on.
var rt struct {
	compiledAPIs func(apis *int32, room uint32) int32
	create       func(api int32, client string, queue uint32) *rtInput
	free         func(*rtInput)
	portCount    func(*rtInput) uint32
	portName     func(in *rtInput, port uint32, name *byte, room *int32) int32
	ignoreTypes  func(in *rtInput, sysex, clock, sensing bool)
	openPort     func(in *rtInput, port uint32, ownName string)
	message      func(in *rtInput, bytes *byte, size *uintptr) (sinceLast float64)
}

func loadRtMidi() (handle uintptr, err error) {
	names := []string{"librtmidi.so.7", "librtmidi.so.6", "/opt/homebrew/lib/librtmidi.dylib", "/usr/local/lib/librtmidi.dylib"}
	if path := os.Getenv("VIBFX_RTMIDI"); path != "" {
		names = []string{path}
	}
	for _, name := range names {
		if handle, err = purego.Dlopen(name, purego.RTLD_NOW); err == nil {
			if _, err = purego.Dlsym(handle, "rtmidi_in_create"); err == nil {
				return handle, nil
			}
		}
	}
	return 0, errors.New("RtMidi 5 or later was not found: install it (apt install librtmidi6, or brew install rtmidi), or give its path in VIBFX_RTMIDI")
}

func openAPIs() (apis []api, err error) {
	handle, err := loadRtMidi()
	if err != nil {
		return nil, err
	}
	purego.RegisterLibFunc(&rt.compiledAPIs, handle, "rtmidi_get_compiled_api")
	purego.RegisterLibFunc(&rt.create, handle, "rtmidi_in_create")
	purego.RegisterLibFunc(&rt.free, handle, "rtmidi_in_free")
	purego.RegisterLibFunc(&rt.portCount, handle, "rtmidi_get_port_count")
	purego.RegisterLibFunc(&rt.portName, handle, "rtmidi_get_port_name")
	purego.RegisterLibFunc(&rt.ignoreTypes, handle, "rtmidi_in_ignore_types")
	purego.RegisterLibFunc(&rt.openPort, handle, "rtmidi_open_port")
	purego.RegisterLibFunc(&rt.message, handle, "rtmidi_in_get_message")

	var compiled [16]int32
	rt.compiledAPIs(&compiled[0], uint32(len(compiled)))
	for _, a := range []*rtAPI{{id: coreMIDI, title: "CoreMIDI"}, {id: alsaMIDI, title: "ALSA"}, {id: jackMIDI, title: "JACK"}} {
		if slices.Contains(compiled[:], a.id) {
			apis = append(apis, a)
		}
	}
	return apis, nil
}

type rtAPI struct {
	id      int32
	title   string
	scanner *rtInput // nil until the API works
	tried   time.Time
	graph   *jack.Graph // on JACK, for what RtMidi does not tell: that a connection or the server has gone
	opened  int
}

func (a *rtAPI) name() string { return a.title }

func (a *rtAPI) create(client string) *rtInput {
	in := rt.create(a.id, client, queueLength)
	if in.object == 0 {
		return nil // and the few bytes of the wrapper stay, since freeing that reads what was never set
	}
	return in
}

func (a *rtAPI) ports() (names []string, err error) {
	if a.scanner == nil && time.Since(a.tried) > retryInterval {
		if a.tried = time.Now(); a.id == jackMIDI && a.graph == nil {
			a.graph, _ = jack.Open("vibfx-midi-watch") // most machines have no server
		}
		if a.id != jackMIDI || a.graph != nil {
			a.scanner = a.create("vibfx-midi-list")
		}
	}
	if a.graph != nil {
		if a.graph.Left(); a.graph.Dead() {
			return nil, errors.New("the JACK server has gone")
		}
	}
	if a.scanner == nil {
		return nil, nil
	}
	for i := range int32(rt.portCount(a.scanner)) { // -1 on an error
		names = append(names, portName(a.scanner, int(i)))
	}
	return names, nil
}

func portName(in *rtInput, index int) string {
	var name [512]byte
	rt.portName(in, uint32(index), &name[0], new(int32(len(name))))
	return unix.ByteSliceToString(name[:])
}

func (a *rtAPI) open(index int, name string) (source, error) {
	in := a.create("vibfx-midi")
	if in == nil {
		return nil, errors.New("the system refused another client")
	}
	a.opened++
	s := &rtSource{in: in, graph: a.graph, port: portName(in, index), own: fmt.Sprintf("in_%d_%d", os.Getpid(), a.opened)}
	if userfile.Printable(s.port) != name {
		s.close()
		return nil, errors.New("the list of ports is changing")
	}
	rt.ignoreTypes(in, true, false, true)
	if rt.openPort(in, uint32(index), s.own); !in.ok || !s.connected() {
		s.close()
		return nil, errors.New("another program may be using it")
	}
	return s, nil
}

func (a *rtAPI) close() {
	if a.scanner != nil {
		rt.free(a.scanner)
	}
	if a.graph != nil {
		a.graph.Close()
	}
}

type rtSource struct {
	in        *rtInput
	graph     *jack.Graph
	port, own string
	seconds   float64
	bytes     [longestShown]byte
}

func (s *rtSource) next() ([]byte, time.Duration) {
	for {
		size := uintptr(len(s.bytes))
		sinceLast := rt.message(s.in, &s.bytes[0], &size)
		if size == 0 || sinceLast < 0 {
			return nil, 0
		}
		if s.seconds += sinceLast; size <= uintptr(len(s.bytes)) { // a longer one was not copied
			return s.bytes[:size], time.Duration(s.seconds * float64(time.Second))
		}
	}
}

// connected notices a JACK client that went and came back between two scans.
func (s *rtSource) connected() bool {
	if s.graph == nil {
		return true
	}
	peers, _ := s.graph.Peers(s.port)
	return slices.ContainsFunc(peers, func(peer string) bool { return strings.HasSuffix(peer, ":"+s.own) })
}

func (s *rtSource) close() { rt.free(s.in) }
