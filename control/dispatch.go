package control

import (
	"errors"
	"slices"
	"strings"

	"github.com/vibfx/vibfx/internal/format/osc"
	"github.com/vibfx/vibfx/internal/format/userfile"
)

// maxReplies bounds what one packet can make us send: a few full states.
const maxReplies = 128

// A dispatcher does what messages ask. It does no I/O, and serves one goroutine at a time.
type dispatcher struct {
	router
	endpoints []endpoint
	maps      []guardedMap
	replies   []reply
}

type reply struct {
	to     *peer
	packet []byte
}

func newDispatcher(c *Console, maps []*Map, m *monitor) dispatcher {
	d := dispatcher{router: newRouter(c, m), endpoints: newEndpoints()}
	for _, each := range maps {
		d.maps = append(d.maps, guardedMap{Map: each, states: make([]guardState, len(each.guards))})
	}
	return d
}

func (d *dispatcher) dispatch(m osc.Message, from *peer) {
	if strings.HasPrefix(m.Address, addressRoot) {
		d.releaseHeld() // the held values are the older ones
	}
	d.monitor.begin(from, m)
	if !d.followMaps(m) && !d.visitEndpoints(m, from) && d.monitor != nil {
		d.monitor.ignored(d.unknownAddress(m.Address))
	}
	d.monitor.end()
}

var errNoAddress = errors.New("no such address")

func (d *dispatcher) unknownAddress(address string) error {
	if strings.Count(address, "/") > 2 && !strings.Contains(address, "vib") {
		return errNoAddress // a DAW's flood, not a slip, and not worth the search
	}
	var known []string
	for _, e := range d.endpoints {
		known = append(known, e.address)
	}
	return userfile.Suggest(errNoAddress, address, known)
}

func (d *dispatcher) visitEndpoints(m osc.Message, from *peer) (found bool) {
	matched := make([]*endpoint, 0, 64)
	for i := range d.endpoints {
		if osc.Match(m.Address, d.endpoints[i].address) {
			matched = append(matched, &d.endpoints[i])
		}
	}
	for _, e := range matched {
		switch {
		case e.isButton() && len(m.Args) == 0 && len(matched) > 1:
			// "/vibfx/*" asks for the values, and must not be heard.
		case e.kind > retriggerKind && len(matched) > 1:
			// "/vibfx/bypass/* 1" sets the bypass, and must not toggle it as well.
		case e.kind == stateKind:
			d.answerState(m.Args, from)
		case len(m.Args) == 0 && !e.isButton():
			d.monitor.answered(e, d.answer(e, from))
		default:
			d.apply(e, m.Args)
		}
	}
	return len(matched) > 0
}

var errNoValue = errors.New("no value")

func (d *dispatcher) answer(e *endpoint, to *peer) osc.Arg {
	value := e.read(d.console)
	if len(d.replies) < maxReplies {
		d.replies = append(d.replies, reply{to, osc.Append(nil, e.address, value)})
	}
	return value
}

func (d *dispatcher) answerState(args []osc.Arg, to *peer) {
	if err := pressed(args); err != nil {
		d.monitor.ignored(err)
		return
	}
	for i := range d.endpoints {
		if e := &d.endpoints[i]; e.isSetting() {
			d.answer(e, to)
		}
	}
	d.monitor.say("answered with every value")
}

// followMaps reports whether any map knows the message.
func (d *dispatcher) followMaps(m osc.Message) (found bool) {
	for i := range d.maps {
		g := &d.maps[i]
		if g.hear(m) {
			found = true
			d.monitor.guarded(g.open())
		}
		for j := range g.routes {
			r := &g.routes[j]
			if args, ok := r.match(m); ok {
				found = true
				g.follow(&d.router, r, args)
			}
		}
	}
	return found
}

// hearNames lets the guards look ahead in a packet: DrivenByMoss sends a page's
// values before its name, in one bundle.
func (d *dispatcher) hearNames(m osc.Message) {
	for i := range d.maps {
		d.maps[i].hear(m)
	}
}

func (d *dispatcher) owesHeld() bool {
	return slices.ContainsFunc(d.maps, func(g guardedMap) bool { return g.owesHeld() })
}

// releaseHeld applies what the guards that are now open had held back.
func (d *dispatcher) releaseHeld() {
	for i := range d.maps {
		d.maps[i].release(&d.router)
	}
}

func (d *dispatcher) takeReplies() []reply {
	replies := d.replies
	d.replies = nil
	return replies
}
