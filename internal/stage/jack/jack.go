//go:build cgo && (linux || darwin)

package jack

import (
	"errors"
	"sync"
	"sync/atomic"
	"unsafe"

	"github.com/ebitengine/purego"
	"golang.org/x/sys/unix"
)

// lib holds the functions of libjack, under their names less "jack_".
var lib struct {
	clientOpen                    func(name string, options int32, status *int32) uintptr
	clientClose, activate         func(client uintptr) int32
	onShutdown                    func(client, callback, arg uintptr)
	setClientRegistrationCallback func(client, callback, arg uintptr) int32
	portByName                    func(client uintptr, name string) uintptr
	portGetAllConnections         func(client, port uintptr) **byte
	connect                       func(client uintptr, source, sink string) int32
	free                          func(**byte)

	shutdownCallback, registrationCallback uintptr
}

// current is the Graph that the callbacks serve.
var current atomic.Pointer[Graph]

var load = sync.OnceValue(func() error {
	var (
		handle uintptr
		err    error
	)
	for _, name := range []string{"libjack.so.0", "libjack.0.dylib", "/opt/homebrew/lib/libjack.0.dylib", "/usr/local/lib/libjack.0.dylib"} {
		if handle, err = purego.Dlopen(name, purego.RTLD_NOW); err == nil {
			break
		}
	}
	if err != nil {
		return errors.New("JACK is not installed")
	}
	purego.RegisterLibFunc(&lib.clientOpen, handle, "jack_client_open")
	purego.RegisterLibFunc(&lib.clientClose, handle, "jack_client_close")
	purego.RegisterLibFunc(&lib.activate, handle, "jack_activate")
	purego.RegisterLibFunc(&lib.onShutdown, handle, "jack_on_shutdown")
	purego.RegisterLibFunc(&lib.setClientRegistrationCallback, handle, "jack_set_client_registration_callback")
	purego.RegisterLibFunc(&lib.portByName, handle, "jack_port_by_name")
	purego.RegisterLibFunc(&lib.portGetAllConnections, handle, "jack_port_get_all_connections")
	purego.RegisterLibFunc(&lib.connect, handle, "jack_connect")
	purego.RegisterLibFunc(&lib.free, handle, "jack_free")
	lib.shutdownCallback = purego.NewCallback(func(uintptr) { current.Load().dead.Store(true) })
	lib.registrationCallback = purego.NewCallback(func(name *byte, registered int32, _ uintptr) {
		if g := current.Load(); registered == 0 {
			g.mu.Lock()
			defer g.mu.Unlock()
			g.left = append(g.left, unix.BytePtrToString(name))
		}
	})
	return nil
})

// A Graph is a client without ports, which looks at the others. A process may
// have one at a time, used by one goroutine at a time.
type Graph struct {
	client uintptr
	dead   atomic.Bool

	mu   sync.Mutex
	left []string
}

// Open joins the running server. It never starts one.
func Open(clientName string) (*Graph, error) {
	if err := load(); err != nil {
		return nil, err
	}
	const noStartServer = 1
	g := &Graph{client: lib.clientOpen(clientName, noStartServer, new(int32))}
	if g.client == 0 {
		return nil, errors.New("no JACK server is running")
	}
	current.Store(g)
	lib.onShutdown(g.client, lib.shutdownCallback, 0)
	if lib.setClientRegistrationCallback(g.client, lib.registrationCallback, 0) != 0 || lib.activate(g.client) != 0 {
		g.Close()
		return nil, errors.New("the JACK server refused a client")
	}
	return g, nil
}

// Close leaves the server.
func (g *Graph) Close() { lib.clientClose(g.client) }

// Dead reports that the server has gone. Only Close is then of use.
func (g *Graph) Dead() bool { return g.dead.Load() }

// Left returns the clients that have left since the last call.
func (g *Graph) Left() (clients []string) {
	g.mu.Lock()
	defer g.mu.Unlock()
	clients, g.left = g.left, nil
	return clients
}

// Peers returns the ports that one is connected to, and whether it exists.
func (g *Graph) Peers(port string) (peers []string, exists bool) {
	handle := lib.portByName(g.client, port)
	if handle == 0 {
		return nil, false
	}
	list := lib.portGetAllConnections(g.client, handle)
	if list == nil {
		return nil, true
	}
	defer lib.free(list)
	for p := list; *p != nil; p = (**byte)(unsafe.Add(unsafe.Pointer(p), unsafe.Sizeof(*p))) {
		peers = append(peers, unix.BytePtrToString(*p))
	}
	return peers, true
}

// Connect reports whether it could connect two ports.
func (g *Graph) Connect(source, sink string) bool { return lib.connect(g.client, source, sink) == 0 }
