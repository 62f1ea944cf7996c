package midi

import (
	"context"
	"encoding/json"
	"fmt"
	"io"
	"os"
	"slices"
	"strconv"
	"strings"
	"time"

	"github.com/vibfx/vibfx/internal/format/userfile"
)

// readerVariable makes a process the reader, and holds the names as JSON.
const readerVariable = "VIBFX_MIDI_READER"

// The first words of the reader's lines.
const (
	messageLine = "message" // nanoseconds, the bytes in hex, the port's name
	portsLine   = "ports"   // those that are open, as JSON
	noteLine    = "note"    // for the user
	fatalLine   = "fatal"   // why there can be no MIDI
)

const (
	pollInterval = 2 * time.Millisecond
	scanInterval = 250 * time.Millisecond
	hangTimeout  = 10 * time.Second // after which the reader ends, to be started again
	longestShown = 8                // bytes passed on of a message; those of use have three
)

// An api is one of the system's ways to MIDI ports.
type api interface {
	name() string
	ports() ([]string, error) // an error means that only a new process can go on
	open(index int, name string) (source, error)
	close()
}

// A source is an open port.
type source interface {
	next() (message []byte, at time.Duration) // nil if none is waiting
	connected() bool
	close()
}

// Serve reports false at once, unless this process was started as the reader.
// Then it does the reader's work until ctx or its standard input ends.
func Serve(ctx context.Context) bool {
	var names []string
	if json.Unmarshal([]byte(os.Getenv(readerVariable)), &names) != nil {
		return false
	}
	hang := time.AfterFunc(hangTimeout, func() { os.Exit(1) })
	apis, err := openAPIs()
	if err != nil {
		fmt.Println(fatalLine, err)
		return true
	}
	r := &reader{apis: apis, names: names, out: os.Stdout}
	if names == nil {
		all, _ := r.list() // what could be listed
		r.sendPorts(all)
	} else {
		ctx, cancel := context.WithCancel(ctx)
		go func() {
			_, _ = io.Copy(io.Discard, os.Stdin)
			cancel()
		}()
		if r.run(ctx, func() { hang.Reset(hangTimeout) }) != nil {
			return true // closing what is dead could hang
		}
	}
	r.close()
	return true
}

// A reader keeps open the ports that fit its names, and writes their messages as lines.
type reader struct {
	apis    []api // the preferred first
	names   []string
	out     io.Writer
	open    []openPort
	refused []Port // that could not be opened, and have been told of
	scanned bool
}

// A foundPort is a port with the way to open it.
type foundPort struct {
	Port
	api   api
	index int
}

type openPort struct {
	Port
	source
}

func (r *reader) run(ctx context.Context, alive func()) error {
	for ctx.Err() == nil {
		alive()
		if err := r.scan(); err != nil {
			return err
		}
		if len(r.open) == 0 {
			time.Sleep(scanInterval)
		}
		for begun := time.Now(); len(r.open) > 0 && time.Since(begun) < scanInterval; time.Sleep(pollInterval) {
			r.poll()
		}
	}
	return nil
}

func (r *reader) poll() {
	for _, p := range r.open {
		for message, at := p.next(); message != nil; message, at = p.next() {
			_, _ = fmt.Fprintf(r.out, "%s %d %x %s\n", messageLine, at, message[:min(len(message), longestShown)], p.Name)
		}
	}
}

func (r *reader) list() (all []foundPort, err error) {
	for _, a := range r.apis {
		names, err := a.ports()
		if err != nil {
			return all, err
		}
		for i, name := range names {
			if name != "" {
				all = append(all, foundPort{Port{userfile.Printable(name), a.name()}, a, i})
			}
		}
	}
	return all, nil
}

// matching returns the ports that hold a name, on the first API that has any:
// a controller that two APIs offer would press every switch twice.
func matching(all []foundPort, name string) (found []foundPort) {
	for _, p := range all {
		if strings.Contains(strings.ToLower(p.Name), strings.ToLower(name)) && (found == nil || found[0].API == p.API) {
			found = append(found, p)
		}
	}
	return found
}

// scan closes the ports that have gone, and opens those that have come.
func (r *reader) scan() error {
	all, err := r.list()
	if err != nil {
		return err
	}
	var wanted []foundPort
	for _, name := range r.names {
		found := matching(all, name)
		if wanted = append(wanted, found...); found == nil && !r.scanned {
			r.note("waiting for a port that matches %q; there is %s", name, quoteNames(all))
		}
	}
	r.scanned = true
	r.poll() // a port's last words
	before := len(r.open)
	r.open = slices.DeleteFunc(r.open, func(p openPort) bool {
		gone := !slices.ContainsFunc(wanted, func(w foundPort) bool { return w.Port == p.Port }) || !p.connected()
		if gone {
			p.close()
		}
		return gone
	})
	if len(r.open) < before {
		r.sendOpen()
	}
	for _, p := range wanted {
		if slices.ContainsFunc(r.open, func(o openPort) bool { return o.Port == p.Port }) {
			continue
		}
		if s, err := p.api.open(p.index, p.Name); err == nil {
			r.open = append(r.open, openPort{p.Port, s})
			r.sendOpen()
		} else if !slices.Contains(r.refused, p.Port) {
			r.refused = append(r.refused, p.Port)
			r.note("waiting for %q, which cannot be opened: %v", p.Name, err)
		}
	}
	return nil
}

func (r *reader) note(format string, args ...any) {
	_, _ = fmt.Fprintln(r.out, noteLine, fmt.Sprintf(format, args...))
}

func (r *reader) sendOpen() {
	var ports []foundPort
	for _, p := range r.open {
		ports = append(ports, foundPort{Port: p.Port})
	}
	r.sendPorts(ports)
}

func (r *reader) sendPorts(ports []foundPort) {
	text, _ := json.Marshal(append([]foundPort{}, ports...)) // strings cannot fail
	_, _ = fmt.Fprintln(r.out, portsLine, string(text))
}

func (r *reader) close() {
	for _, p := range r.open {
		p.close()
	}
	for _, a := range r.apis {
		a.close()
	}
}

func quoteNames(ports []foundPort) string {
	if len(ports) == 0 {
		return "none"
	}
	var names []string
	for _, p := range ports {
		names = append(names, strconv.Quote(p.Name))
	}
	return strings.Join(names, ", ")
}

// without returns the ports of a that are not in b.
func without(a, b []Port) []Port {
	return slices.DeleteFunc(slices.Clone(a), func(p Port) bool { return slices.Contains(b, p) })
}
