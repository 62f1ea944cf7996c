package control

import (
	_ "embed"
	"errors"
	"fmt"
	"io"
	"slices"
	"sync"
	"time"

	"github.com/vibfx/vibfx/effect"
	"github.com/vibfx/vibfx/internal/format/midimsg"
	"github.com/vibfx/vibfx/internal/format/osc"
	"github.com/vibfx/vibfx/internal/format/userfile"
)

//go:embed maps/midi.toml
var defaultMIDIMap string

// A MIDI changes a [Console] as MIDI messages ask. It opens no port: its caller
// brings the messages. Its methods may be called from any goroutine but the audio thread.
//
// Where no map says otherwise, on any channel, controllers 76, 77 and 78 are the
// rate, extent and delay, 1 and 11 the extent too, and 80 the bypass. A program
// change selects the preset of that number, and clock sets the tempo.
type MIDI struct {
	mu       sync.Mutex
	closed   bool
	router   router
	maps     []*Map
	defaults *Map
	ports    map[string]*midiPort
}

// A midiPort is what must be remembered of one sender's earlier messages.
type midiPort struct {
	clock  midiClock
	coarse [16][midimsg.FineOffset]int // by channel: the upper bits of the controllers that may have 14
	last   map[*route]int              // the value that each switch last sent
}

// NewMIDI returns a MIDI with no maps. If monitor is not nil, it gets lines as
// [ServerConfig.Monitor] does. Callers defer Close.
func NewMIDI(c *Console, monitor io.Writer) *MIDI {
	defaults, err := parseMap("midi.toml", defaultMIDIMap)
	if err != nil {
		panic(err)
	}
	return &MIDI{router: newRouter(c, newMonitor(monitor)), defaults: defaults, ports: map[string]*midiPort{}}
}

// SetMaps replaces the maps. A message follows the first one that has a route for it.
func (m *MIDI) SetMaps(maps ...*Map) {
	m.mu.Lock()
	defer m.mu.Unlock()
	m.maps = slices.Clone(maps)
}

// Close ends the monitor. Later messages are ignored.
func (m *MIDI) Close() {
	m.mu.Lock()
	defer m.mu.Unlock()
	if !m.closed {
		m.closed = true
		m.router.monitor.close()
	}
}

var errNoRoute = errors.New("no route")

// Receive does what one whole message asks, and ignores any other bytes. port
// names its sender, and at is when it was sent, counted from any fixed moment.
func (m *MIDI) Receive(port string, message []byte, at time.Duration) {
	m.mu.Lock()
	defer m.mu.Unlock()
	if m.closed {
		return
	}
	from := m.ports[port]
	if from == nil {
		from = &midiPort{last: map[*route]int{}}
		m.ports[port] = from
	}
	console, monitor := m.router.console, m.router.monitor
	msg, err := midimsg.Parse(message)
	var bpm float64
	if msg.Kind == midimsg.Clock {
		var changed bool
		if bpm, changed = from.clock.tick(at.Seconds()); !changed {
			return
		}
	}
	if monitor != nil {
		heard := msg.String()
		if err != nil {
			heard = fmt.Sprintf("% .8x", message)
		}
		monitor.beginText("midi " + userfile.Printable(port) + " " + heard)
	}
	switch {
	case err != nil:
		monitor.ignored(err)
	case msg.Kind == midimsg.Clock:
		console.Set(effect.Tempo, bpm)
		monitor.value(effect.Tempo, console)
	case !slices.ContainsFunc(m.maps, func(each *Map) bool { return m.follow(each, msg, from) }) && !m.follow(m.defaults, msg, from):
		monitor.ignored(errNoRoute)
	}
	monitor.end()
}

// follow reports whether the map has a route for the message.
func (m *MIDI) follow(in *Map, msg midimsg.Message, from *midiPort) (found bool) {
	for i := range in.routes {
		r := &in.routes[i]
		value, ok := r.midi.read(msg, from)
		if !ok {
			continue
		}
		found = true
		if r.isSwitch() {
			if value, ok = from.edge(r, value); !ok {
				m.router.monitor.say("ignored: the switch has not moved")
				continue
			}
		}
		m.router.follow(r, []osc.Arg{osc.Int(value)})
	}
	return found
}

// edge turns a switch's value into 1 for a press and 0 for a release. A pedal
// that sweeps on past the middle presses once, yet a footswitch that sends no
// releases, only the same value again, presses every time.
func (p *midiPort) edge(r *route, value int) (press int, ok bool) {
	switch r.midi.kind {
	case midimsg.Program:
		return 1, true
	case midimsg.Note:
		return min(value, 1), true
	}
	middle := 0.5
	if r.midi.kind == midimsg.PitchBend && *r.in == r.midi.travel() {
		middle = 0.75 // the wheel rests half-way
	}
	down := func(v int) bool { return r.in.share(float64(v)) >= middle }
	last, heard := p.last[r]
	p.last[r] = value
	if !down(value) {
		return 0, !heard || down(last)
	}
	return 1, !heard || !down(last) || value == last && r.midi.kind == midimsg.Controller
}

const anyNumber = -1

// A midiSource says which MIDI messages a route is for.
type midiSource struct {
	kind    midimsg.Kind // empty in an OSC route
	channel int          // 0 for any
	number  int          // or anyNumber
	fine    bool         // a controller of 14 bits
}

// travel is the whole range of the source's values.
func (s midiSource) travel() span {
	switch {
	case s.kind == midimsg.PitchBend:
		return span{-8192, 8191}
	case s.fine:
		return span{0, 16383}
	}
	return span{0, 127}
}

// read returns the message's value, if it is for this source.
func (s midiSource) read(m midimsg.Message, from *midiPort) (value int, ok bool) {
	switch {
	case m.Kind != s.kind || s.channel != 0 && m.Channel != s.channel:
		return 0, false
	case s.fine && m.Number == s.number: // as MIDI 1.0 says, this clears the lower bits
		from.coarse[m.Channel-1][s.number] = m.Value
		return m.Value << 7, true
	case s.fine:
		return from.coarse[m.Channel-1][s.number]<<7 | m.Value, m.Number == s.number+midimsg.FineOffset
	}
	return m.Value, s.number == anyNumber || m.Number == s.number
}
