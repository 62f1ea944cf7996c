package control

import (
	"errors"
	"math"
	"strconv"
	"strings"
	"time"

	"github.com/vibfx/vibfx/effect"
	"github.com/vibfx/vibfx/internal/format/osc"
	"github.com/vibfx/vibfx/internal/format/userfile"
)

const (
	addressRoot = "/vibfx/"
	stateName   = "state"
)

// An endpoint is one of our OSC addresses.
type endpoint struct {
	address string
	kind    kind
	param   effect.Param               // of a value or a norm
	scale   span                       // the parameter's range
	choice  bool                       // whether the parameter is one
	meter   func(effect.Meter) float64 // of a meter
}

type kind int

const (
	presetKind kind = iota
	valueKind
	normKind
	meterKind
	stateKind // this and the rest are buttons
	retriggerKind
	nextKind
	previousKind
	bypassToggleKind
	tapKind
)

// actions are the buttons that change something, by their names in maps and after addressRoot.
var actions = []struct {
	name string
	kind kind
}{{retriggerName, retriggerKind}, {"preset/next", nextKind}, {"preset/previous", previousKind}, {"bypass/toggle", bypassToggleKind}, {"tap", tapKind}}

// newEndpoints lists every address in the order in which a pattern visits
// them: the preset first, so that values in the same message override it.
func newEndpoints() []endpoint {
	all := []endpoint{{address: addressRoot + presetName, kind: presetKind}}
	for _, param := range effect.Params() {
		value := valueEndpoint(param)
		norm := value
		norm.address, norm.kind = value.address+"/norm", normKind
		all = append(all, value, norm)
	}
	meter := func(name string, read func(effect.Meter) float64) endpoint {
		return endpoint{address: addressRoot + "meter/" + name, kind: meterKind, meter: read}
	}
	for _, a := range actions {
		all = append(all, endpoint{address: addressRoot + a.name, kind: a.kind})
	}
	return append(all,
		endpoint{address: addressRoot + stateName, kind: stateKind},
		meter("pitch", func(m effect.Meter) float64 { return m.PitchHz }),
		meter("rate", func(m effect.Meter) float64 { return m.RateHz }),
		meter("extent", func(m effect.Meter) float64 { return m.ExtentCents }),
		meter("level", func(m effect.Meter) float64 { return m.LevelDB }),
	)
}

func valueEndpoint(param effect.Param) endpoint {
	s := param.Spec()
	return endpoint{address: addressRoot + s.Name, kind: valueKind, param: param, scale: span{s.Min, s.Max}, choice: s.Choices != nil}
}

// isSetting tells whether the endpoint is part of the state.
func (e *endpoint) isSetting() bool { return e.kind <= normKind }

// isButton tells whether the endpoint has no value to read.
func (e *endpoint) isButton() bool { return e.kind >= stateKind }

// press does what one of the actions stands for.
func (e *endpoint) press(c *Console) {
	switch e.kind {
	case retriggerKind:
		c.Retrigger()
	case nextKind:
		c.stepPreset(1)
	case previousKind:
		c.stepPreset(-1)
	case bypassToggleKind:
		c.toggle(effect.Bypass, 0, 1)
	case tapKind:
		c.tap(time.Now())
	}
}

// read returns the value of any endpoint but a button.
func (e *endpoint) read(c *Console) osc.Arg {
	switch {
	case e.kind == presetKind:
		return osc.String(c.Preset())
	case e.kind == meterKind:
		return osc.Float(e.meter(c.Meter()))
	case e.kind == normKind:
		return osc.Float(e.scale.share(c.Get(e.param)))
	case e.choice:
		return osc.Int(int(c.Get(e.param)))
	}
	return osc.Float(c.Get(e.param))
}

var (
	errReadOnly  = errors.New("meters are sent, not taken")
	errNotNumber = errors.New("not a number")
	errRelease   = errors.New("a button's release")
)

// write gives a value to any endpoint but a button.
func (e *endpoint) write(c *Console, a osc.Arg) error {
	switch e.kind {
	case meterKind:
		return errReadOnly
	case presetKind:
		return selectPreset(c, a)
	}
	v, err := number(a)
	switch {
	case e.kind == normKind:
		v = e.scale.at(v)
	case err != nil && a.IsText():
		v, err = parseText(e.param, a.Text)
	}
	if err == nil {
		c.Set(e.param, v)
	}
	return err
}

// parseText reads a choice's name, or a number with its unit and of any size.
func parseText(param effect.Param, text string) (float64, error) {
	bare := strings.TrimSuffix(strings.ToLower(strings.TrimSpace(text)), strings.ToLower(param.Spec().Unit))
	if v, err := number(osc.String(bare)); err == nil {
		return v, nil
	}
	return parseValue(param, text)
}

// parseValue is [effect.Param.Parse] with the nearest choice named in its error.
func parseValue(param effect.Param, text string) (float64, error) {
	v, err := param.Parse(text)
	return v, userfile.Suggest(err, text, param.Spec().Choices)
}

// selectPreset takes a name or, failing that, a place in the bank.
func selectPreset(c *Console, a osc.Arg) error {
	v, err := number(a)
	if a.IsText() {
		if byName := c.SelectPreset(strings.TrimSpace(a.Text)); byName == nil || err != nil {
			return byName
		}
	}
	if err != nil {
		v = -1
	}
	return c.selectNumber(math.Round(v))
}

// number reads any numeric type or numeric string. It refuses a NaN.
func number(a osc.Arg) (v float64, err error) {
	if v = a.Number; a.IsText() {
		v, err = strconv.ParseFloat(strings.Replace(strings.TrimSpace(a.Text), ",", ".", 1), 64)
	}
	if err != nil || math.IsNaN(v) {
		return 0, errNotNumber
	}
	return v, nil
}

// pressed tells a button's press, with or without a value, from its release.
func pressed(args []osc.Arg) error {
	if len(args) > 0 {
		if v, err := number(args[0]); err == nil && v == 0 {
			return errRelease
		}
	}
	return nil
}

// A span is the two ends of a fader's travel; from may be the higher.
type span struct{ from, to float64 }

func (s span) share(v float64) float64 { return (v - s.from) / (s.to - s.from) }

// at is the inverse of share, held to the ends. It rounds off the digits that
// are only a float32's noise, so that an echo of our feedback changes nothing.
func (s span) at(share float64) float64 {
	const steps = 1e3
	return math.Round((s.from+min(max(share, 0), 1)*(s.to-s.from))*steps) / steps
}
