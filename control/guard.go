package control

import (
	"slices"
	"strings"

	"github.com/vibfx/vibfx/effect"
	"github.com/vibfx/vibfx/internal/format/osc"
)

// A guard watches the name of the device, or page of controls, whose knobs a
// DAW is reporting. DAWs use the same addresses for whatever is selected, and
// send zeros when nothing is, so without it a click on another track would
// wreck the settings.
type guard struct {
	address  string
	contains string // in lower case

	// listedAt, if not empty, is where the DAW lists all the names that there are.
	// The guard applies only once ours has been among them, so that a set-up in
	// which nothing has our name is not shut out.
	listedAt string
}

// A nameHeard is what a guard has last been told.
type nameHeard int

const (
	noName nameHeard = iota
	ourName
	otherName
)

type guardState struct {
	name   nameHeard
	listed bool
}

// A guardedMap is a map with the state of its guards.
type guardedMap struct {
	*Map
	states []guardState // by guard

	// held are the latest values that were kept back, oldest first. A DAW sends a
	// value only when it differs from the last one sent, so whatever it does not
	// replace as our device is selected again is that device's value too.
	held []heldValue
}

type heldValue struct {
	route *route
	value osc.Arg
}

// hear reports whether m brings a name for a guard, and notes whose it is.
func (g *guardedMap) hear(m osc.Message) (found bool) {
	if len(m.Args) == 0 || !m.Args[0].IsText() {
		return false
	}
	for i, guard := range g.guards {
		ours := func() bool { return strings.Contains(strings.ToLower(m.Args[0].Text), guard.contains) }
		state := &g.states[i]
		if guard.listedAt != "" && osc.Match(guard.listedAt, m.Address) {
			found, state.listed = true, state.listed || ours()
		}
		if osc.Match(guard.address, m.Address) {
			if found, state.name = true, otherName; ours() {
				state.name, state.listed = ourName, true
			}
		}
	}
	return found
}

func (g *guardedMap) open() bool {
	for i, state := range g.states {
		if state.name == otherName && (state.listed || g.guards[i].listedAt == "") {
			return false
		}
	}
	return true
}

// named tells whether a guard has heard our name, or the map needs none.
func (g *guardedMap) named() bool {
	return len(g.states) == 0 || slices.ContainsFunc(g.states, func(s guardState) bool { return s.name == ourName })
}

// follow passes a route's message to the router, as far as the guards allow.
func (g *guardedMap) follow(ro *router, r *route, args []osc.Arg) {
	g.held = slices.DeleteFunc(g.held, func(h heldValue) bool { return h.route == r })
	switch {
	case r.always || g.open() && g.named():
		ro.follow(r, args)
	case g.open():
		g.followUnnamed(ro, r, args)
	case g.hold(ro, r, args):
		ro.monitor.say("held back: the map's guard says that another device is selected")
	default:
		ro.monitor.say("ignored: the map's guard says that another device is selected")
	}
}

// followUnnamed follows a route that any plugin may be steering, and so does
// not let it raise the gain above 0 dB, not even through a preset.
func (g *guardedMap) followUnnamed(ro *router, r *route, args []osc.Arg) {
	ceiling := max(0, ro.console.Get(effect.Gain))
	asked, err := r.translate(args, ro.console)
	if err == nil && asked.IsText() {
		asked.Number, err = parseText(effect.Gain, asked.Text)
	}
	if err == nil && r.target.param == effect.Gain && !r.isSwitch() && asked.Number > ceiling {
		g.hold(ro, r, args)
	} else if ro.follow(r, args); ro.console.Get(effect.Gain) <= ceiling {
		return
	}
	ro.console.Set(effect.Gain, ceiling)
	ro.monitor.value(effect.Gain, ro.console)
	ro.monitor.say("no more until the DAW has named the device")
}

// hold keeps a fader's value for later. A press is not kept: it would come as a surprise.
func (g *guardedMap) hold(ro *router, r *route, args []osc.Arg) bool {
	value, err := r.translate(args, ro.console)
	if err != nil || r.isSwitch() {
		return false
	}
	value.Text = strings.Clone(value.Text) // the packet's buffer is used again
	g.held = append(g.held, heldValue{r, value})
	return true
}

func (g *guardedMap) owesHeld() bool { return len(g.held) > 0 && g.open() && g.named() }

// release applies the held values, once the guards have heard our name.
func (g *guardedMap) release(ro *router) {
	if !g.owesHeld() {
		return
	}
	ro.monitor.beginText("the values that were held back")
	for _, h := range g.held {
		ro.apply(&h.route.target, []osc.Arg{h.value})
	}
	ro.monitor.end()
	g.held = g.held[:0]
}
