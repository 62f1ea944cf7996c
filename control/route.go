package control

import "github.com/vibfx/vibfx/internal/format/osc"

// A route leads one foreign address or MIDI message to a parameter, the preset or an action.
type route struct {
	address string    // may be a pattern; empty in a MIDI route
	index   []osc.Arg // the arguments that must come before the value
	midi    midiSource
	target  endpoint
	in      *span    // the sender's range; nil if it sends the parameter's unit
	onto    *span    // the part of the parameter's range that in covers; nil for all
	value   *osc.Arg // what a press sets, if the sender is a button
	mode    string   // momentary or toggle, if the sender is a switch
	always  bool     // the guard does not hold it back
}

const momentary, toggle = "momentary", "toggle"

// match returns the arguments after the index, if the message is for this route.
func (r *route) match(m osc.Message) (args []osc.Arg, ok bool) {
	if r.address == "" || len(m.Args) < len(r.index) || r.address != m.Address && !osc.Match(r.address, m.Address) {
		return nil, false
	}
	for i, want := range r.index {
		got := m.Args[i]
		if want.IsText() {
			ok = got.Text == want.Text
		} else {
			v, err := number(got)
			ok = err == nil && v == want.Number
		}
		if !ok {
			return nil, false
		}
	}
	return m.Args[len(r.index):], true
}

// isSwitch tells whether the route takes presses and releases, not a fader's values.
func (r *route) isSwitch() bool { return r.value != nil || r.mode != "" || r.target.isButton() }

// ends returns the target's values at the two ends of the sender's travel.
func (r *route) ends(c *Console) span {
	switch {
	case r.onto != nil:
		return *r.onto
	case r.target.kind == presetKind:
		return span{0, float64(c.presetCount() - 1)}
	}
	return r.target.scale
}

// translate turns the value of a fader into what the target takes.
func (r *route) translate(args []osc.Arg, c *Console) (osc.Arg, error) {
	switch {
	case len(args) == 0:
		return osc.Arg{}, errNoValue
	case r.in == nil:
		return args[0], nil
	}
	v, err := number(args[0])
	return osc.Float(r.ends(c).at(r.in.share(v))), err
}

// A router changes the console as routes and endpoints say, and tells the monitor.
type router struct {
	console *Console
	monitor *monitor
	before  map[*route]float64 // what a switch with a value goes back to
}

func newRouter(c *Console, m *monitor) router {
	return router{console: c, monitor: m, before: map[*route]float64{}}
}

// follow does what a route says with the sender's arguments.
func (ro *router) follow(r *route, args []osc.Arg) {
	var (
		value [1]osc.Arg
		err   error
	)
	switch {
	case r.mode != "":
		ro.flip(r, pressed(args) == nil)
		return
	case r.value != nil:
		value[0], err = *r.value, pressed(args)
	case r.target.isButton():
		value[0], err = osc.Int(1), pressed(args)
	default:
		value[0], err = r.translate(args, ro.console)
	}
	if ro.monitor.ignored(err); err == nil {
		ro.apply(&r.target, value[:])
	}
}

// flip works a momentary or toggling switch. It goes between the route's ends,
// or between the route's value and whatever the parameter was before.
func (ro *router) flip(r *route, down bool) {
	c, param := ro.console, r.target.param
	ends := r.ends(c)
	if r.value != nil {
		ends.to, _ = r.parse(r.value.Text) // checked when the map was read
		if now := c.Get(param); now != ends.to {
			ro.before[r] = now
		}
		if before, ok := ro.before[r]; ok {
			ends.from = before
		}
	}
	switch {
	case r.mode == toggle && down:
		c.toggle(param, ends.from, ends.to)
	case r.mode == toggle:
		ro.monitor.ignored(errRelease)
		return
	case down:
		c.Set(param, ends.to)
	default:
		c.Set(param, ends.from)
	}
	ro.monitor.changed(&r.target, c)
}

// apply changes the console through an endpoint.
func (ro *router) apply(e *endpoint, args []osc.Arg) {
	var err error
	switch {
	case e.isButton():
		if err = pressed(args); err == nil {
			e.press(ro.console)
		}
	case len(args) == 0:
		err = errNoValue
	default:
		err = e.write(ro.console, args[0])
	}
	if err != nil {
		ro.monitor.ignored(err)
	} else {
		ro.monitor.changed(e, ro.console)
	}
}
