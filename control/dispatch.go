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
	console   *Console
	endpoints []endpoint
	maps      []*Map
	shut      []bool // for each map, whether its guard holds it back
	monitor   *monitor
	replies   []reply
}

type reply struct {
	to     *peer
	packet []byte
}

func newDispatcher(c *Console, maps []*Map, m *monitor) dispatcher {
	return dispatcher{console: c, endpoints: newEndpoints(), maps: slices.Clone(maps), shut: make([]bool, len(maps)), monitor: m}
}

func (d *dispatcher) dispatch(m osc.Message, from *peer) {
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

// apply changes the console through an endpoint.
func (d *dispatcher) apply(e *endpoint, args []osc.Arg) {
	var err error
	switch {
	case e.kind == retriggerKind:
		if err = pressed(args); err == nil {
			d.console.Retrigger()
		}
	case len(args) == 0:
		err = errNoValue
	default:
		err = e.write(d.console, args[0])
	}
	if err != nil {
		d.monitor.ignored(err)
	} else {
		d.monitor.changed(e, d.console)
	}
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

var errGuarded = errors.New("the map's guard says that another device is selected")

// followMaps reports whether any map knows the message.
func (d *dispatcher) followMaps(m osc.Message) (found bool) {
	for i, am := range d.maps {
		if open, ok := am.guard.hear(m); ok {
			d.shut[i], found = !open, true
			d.monitor.guarded(open)
		}
		for j := range am.routes {
			r := &am.routes[j]
			args, ok := r.match(m)
			if !ok {
				continue
			}
			found = true
			var (
				value [1]osc.Arg
				err   error
			)
			if d.shut[i] && !r.always {
				err = errGuarded
			} else if value[0], err = r.translate(args, len(d.console.bank)); err == nil {
				d.apply(&r.target, value[:])
			}
			d.monitor.ignored(err)
		}
	}
	return found
}

func (d *dispatcher) takeReplies() []reply {
	replies := d.replies
	d.replies = nil
	return replies
}
