package control

import (
	"strings"

	"github.com/vibfx/vibfx/internal/format/osc"
)

// A route leads one foreign address to a parameter, the preset or retrigger.
type route struct {
	address string    // may be a pattern
	index   []osc.Arg // the arguments that must come before the value
	target  endpoint
	in      *span    // the sender's range; nil if it sends the parameter's unit
	onto    *span    // the part of the parameter's range that in covers; nil for all
	value   *osc.Arg // what a press sets, if the sender is a button
	always  bool     // the guard does not hold it back
}

// match returns the arguments after the index, if the message is for this route.
func (r *route) match(m osc.Message) (args []osc.Arg, ok bool) {
	if len(m.Args) < len(r.index) || r.address != m.Address && !osc.Match(r.address, m.Address) {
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

// translate turns what the sender gave into what the target takes.
func (r *route) translate(args []osc.Arg, presetCount int) (osc.Arg, error) {
	switch {
	case r.value != nil:
		return *r.value, pressed(args)
	case r.target.kind == retriggerKind:
		return osc.Int(1), pressed(args)
	case len(args) == 0:
		return osc.Arg{}, errNoValue
	case r.in == nil:
		return args[0], nil
	}
	onto := r.target.scale
	if r.onto != nil {
		onto = *r.onto
	} else if r.target.kind == presetKind {
		onto = span{0, float64(presetCount - 1)}
	}
	v, err := number(args[0])
	return osc.Float(onto.at(r.in.share(v))), err
}

// A guard watches the name of the device whose knobs a DAW is reporting. DAWs
// use the same addresses for whatever device is selected, and send zeros when
// none is, so without it a click on another track would wreck the settings.
type guard struct {
	address  string // empty if the map has no guard
	contains string // in lower case
}

// hear reports whether m names the device, and if so whether it is ours.
func (g guard) hear(m osc.Message) (open, ok bool) {
	if len(m.Args) == 0 || !m.Args[0].IsText() || !osc.Match(g.address, m.Address) {
		return false, false
	}
	return strings.Contains(strings.ToLower(m.Args[0].Text), g.contains), true
}
