package control

import (
	"errors"
	"fmt"
	"math"
	"slices"
	"strconv"
	"strings"

	"github.com/vibfx/vibfx/effect"
	"github.com/vibfx/vibfx/internal/format/midimsg"
	"github.com/vibfx/vibfx/internal/format/osc"
	"github.com/vibfx/vibfx/internal/format/userfile"
)

// route reads one [[route]] of a map file.
func (f mapFile) route(table userfile.Entry) (r route, err error) {
	source := []mapKey{addressKey(&r.address), {"index", false, r.readIndex}, {"midi", false, nil}}
	if slices.ContainsFunc(table.Table, func(e userfile.Entry) bool { return e.Key == "midi" }) {
		source = []mapKey{{"midi", true, r.readKind}, {"number", false, r.readNumber}, {"channel", false, r.readChannel}, {"bits", false, r.readBits}}
	}
	err = f.readTable(table, append(source,
		mapKey{"parameter", true, r.readTarget},
		mapKey{"mode", false, r.readMode},
		mapKey{"range", false, r.readRange},
		mapKey{"onto", false, r.readOnto},
		mapKey{"value", false, r.readValue},
		mapKey{"always", false, r.readAlways})...)
	if err == nil && r.midi.kind != "" {
		if err = r.completeMIDI(); err != nil {
			err = f.blame(table, err)
		}
	}
	return r, err
}

// completeMIDI fills in what a MIDI route may leave out.
func (r *route) completeMIDI() error {
	switch kind := r.midi.kind; {
	case kind == midimsg.Controller && r.midi.number == anyNumber:
		return errors.New("this route has no number for its controller")
	case kind == midimsg.Program && r.mode == momentary:
		return errors.New("a program change has no release, so it cannot be momentary")
	case r.in != nil:
	case kind == midimsg.Program && r.target.kind == presetKind && r.onto == nil: // the number is the preset's
	case kind == midimsg.Note && r.target.kind == valueKind && !r.isSwitch():
		r.mode = momentary
	default:
		r.in = new(r.midi.travel())
	}
	return nil
}

func (r *route) readKind(e userfile.Entry) error {
	text, err := e.Text()
	if err == nil {
		r.midi.number = anyNumber
		r.midi.kind, err = userfile.Lookup("kind of MIDI message", strings.ToLower(strings.TrimSpace(text)),
			[]midimsg.Kind{midimsg.Controller, midimsg.Note, midimsg.Pressure, midimsg.PitchBend, midimsg.Program})
	}
	return err
}

func (r *route) readNumber(e userfile.Entry) (err error) {
	if r.midi.kind == midimsg.PitchBend {
		return errors.New("a pitch bend has no number")
	}
	r.midi.number, err = readWhole(e, 0, 127)
	return err
}

func (r *route) readChannel(e userfile.Entry) (err error) {
	r.midi.channel, err = readWhole(e, 1, 16)
	return err
}

func (r *route) readBits(e userfile.Entry) error {
	bits, _ := readWhole(e, 7, 14)
	switch r.midi.fine = bits == 14; {
	case r.midi.kind != midimsg.Controller || bits != 7 && bits != 14:
		return errors.New("bits is 7 or 14, and only for a controller")
	case r.midi.fine && r.midi.number >= midimsg.FineOffset:
		return errors.New("only controllers 0 to 31 have 14 bits; give the lower number of the pair")
	}
	return nil
}

func (r *route) readMode(e userfile.Entry) error {
	text, _ := e.Text()
	switch r.mode = strings.ToLower(strings.TrimSpace(text)); {
	case r.mode != momentary && r.mode != toggle:
		return userfile.Unknown("mode", text, []string{momentary, toggle})
	case r.target.kind != valueKind:
		return errors.New("mode is for a parameter, not for the preset or an action")
	}
	return nil
}

func readWhole(e userfile.Entry, low, high int) (int, error) {
	text, _ := e.Text()
	v, err := finiteNumber(text)
	if err != nil || v != math.Round(v) || v < float64(low) || v > float64(high) {
		return 0, fmt.Errorf("%s is a whole number from %d to %d", e.Key, low, high)
	}
	return int(v), nil
}

func (r *route) readIndex(e userfile.Entry) error {
	if len(e.Values) >= osc.MaxArgs {
		return fmt.Errorf("index has at most %d values", osc.MaxArgs-1)
	}
	for _, text := range e.Values {
		a := osc.String(text)
		if v, err := number(a); err == nil {
			a = osc.Float(v)
		}
		r.index = append(r.index, a)
	}
	return nil
}

func (r *route) readTarget(e userfile.Entry) error {
	name, err := e.Text()
	if err != nil {
		return err
	}
	name = strings.ToLower(strings.TrimSpace(name))
	if name == presetName {
		r.target.kind = presetKind
		return nil
	}
	others := []string{presetName}
	for _, a := range actions {
		if others = append(others, a.name); name == a.name {
			r.target.kind = a.kind
			return nil
		}
	}
	param, err := userfile.Lookup("parameter", name, effect.Params(), others...)
	r.target = valueEndpoint(param)
	return err
}

func (r *route) readRange(e userfile.Entry) (err error) {
	r.in, err = readSpan(e, finiteNumber)
	return err
}

func (r *route) readOnto(e userfile.Entry) (err error) {
	if r.in == nil && r.mode == "" && r.midi.kind == "" {
		return errors.New("onto needs the sender's range, as in range = [0, 1]")
	}
	r.onto, err = readSpan(e, r.parse)
	return err
}

func (r *route) readValue(e userfile.Entry) error {
	text, err := e.Text()
	switch {
	case err != nil:
		return err
	case r.in != nil || r.onto != nil || r.target.isButton():
		return errors.New("value is what a button sets, and goes with neither range, onto nor an action such as retrigger")
	case r.target.kind == valueKind:
		_, err = r.parse(text)
	}
	r.value = new(osc.String(text))
	return err
}

func (r *route) readAlways(e userfile.Entry) (err error) {
	text, _ := e.Text()
	if r.always, err = strconv.ParseBool(text); err != nil {
		return errors.New("always is true or false")
	}
	return nil
}

// parse reads a value of the route's target.
func (r *route) parse(text string) (float64, error) {
	if r.target.kind == valueKind {
		return parseValue(r.target.param, text)
	}
	return finiteNumber(text)
}

func finiteNumber(text string) (float64, error) {
	v, err := number(osc.String(text))
	if err != nil || math.Abs(v) > math.MaxFloat32 {
		return 0, fmt.Errorf("%.40q is not a usable number", text)
	}
	return v, nil
}

func readSpan(e userfile.Entry, parse func(string) (float64, error)) (*span, error) {
	var (
		ends [2]float64
		err  error
	)
	for i := 0; len(e.Values) == 2 && i < 2 && err == nil; i++ {
		ends[i], err = parse(e.Values[i])
	}
	if err == nil && ends[0] == ends[1] {
		err = fmt.Errorf("%s is two different values, as in [0, 1]", e.Key)
	}
	return &span{ends[0], ends[1]}, err
}
