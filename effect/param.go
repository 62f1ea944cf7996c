package effect

import (
	"fmt"
	"math"
	"slices"
	"strconv"
	"strings"

	"github.com/vibfx/vibfx/internal/dsp"
)

// A Param names a setting that may change while sound runs. Its number is
// permanent: later releases only add to the list. Its methods may be called
// from any goroutine, and panic on a number that is not in the list.
type Param int

// The parameters. [Param.Spec] gives each one's unit, range and meaning.
const (
	Strip Param = iota
	Steady
	Rate
	Extent
	Shape
	Delay
	Attack
	Variation
	Tremolo
	Formant
	Where
	Sync
	Tempo
	Gain
	Bypass
	paramCount
)

// A Spec describes a parameter.
type Spec struct {
	Name     string // as in flags, OSC addresses, files and plugin ports
	Unit     string // empty for a share or a choice
	Help     string
	Min, Max float64
	Default  float64
	Choices  []string // if not empty, the value is an index into these
}

var specs = [paramCount]Spec{
	Strip:     {"strip", "", "share of the performer's vibrato removed; -1 doubles it", -1, 1, 1, nil},
	Steady:    {"steady", "", "how far strip also acts on that vibrato's loudness and timbre wobble", 0, 1, 1, nil},
	Rate:      {"rate", "Hz", "rate of the new vibrato", 0.1, 12, 5.5, nil},
	Extent:    {"extent", "cents", "extent of the new vibrato: the peak, half of peak to peak", 0, 200, 40, nil},
	Shape:     choice("shape", "shape of the new vibrato; natural rises faster than it falls and quickens late in a long note", "sine", "triangle", "square", "saw", "natural"),
	Delay:     {"delay", "ms", "time from a note's start to the new vibrato's", 0, 2000, 200, nil},
	Attack:    {"attack", "ms", "fade-in of the new vibrato", 0, 2000, 300, nil},
	Variation: {"variation", "", "human drift of rate and extent; seeded, so a render repeats", 0, 1, 0.2, nil},
	Tremolo:   {"tremolo", "dB", "loudness swing that follows the new vibrato", 0, 6, 0, nil},
	Formant:   {"formant", "", "0 holds the formants still; 1 lets them move with the pitch", 0, 1, 0, nil},
	Where:     choice("where", "new vibrato on every held note, or only where the performer had one", "all", "existing"),
	Sync:      choice("sync", "take the rate from the tempo: one cycle per this note value", dsp.NoteValues()...),
	Tempo:     {"tempo", "BPM", "tempo that sync follows", 20, 300, 120, nil},
	Gain:      {"gain", "dB", "output level", -24, 12, 0, nil},
	Bypass:    choice("bypass", "pass the dry sound, with no gap, at the same latency", "off", "on"),
}

// choice describes a parameter whose default is its first choice.
func choice(name, help string, choices ...string) Spec {
	return Spec{Name: name, Help: help, Max: float64(len(choices) - 1), Choices: choices}
}

// Params lists every parameter, in order of number.
func Params() []Param {
	all := make([]Param, paramCount)
	for i := range all {
		all[i] = Param(i)
	}
	return all
}

// LookupParam finds a parameter by its exact name.
func LookupParam(name string) (Param, bool) {
	for i := range specs {
		if specs[i].Name == name {
			return Param(i), true
		}
	}
	return 0, false
}

// String returns the parameter's name.
func (p Param) String() string { return specs[p].Name }

// Spec describes the parameter. The result is the caller's own copy.
func (p Param) Spec() Spec {
	s := specs[p]
	s.Choices = slices.Clone(s.Choices)
	return s
}

// Clamp returns the valid value nearest to v, or the default for a NaN.
func (p Param) Clamp(v float64) float64 {
	s := &specs[p]
	if math.IsNaN(v) {
		return s.Default
	}
	if s.Choices != nil {
		v = math.Round(v)
	}
	return min(max(v, s.Min), s.Max)
}

// Parse reads a value as a person writes it: a number, with or without the
// parameter's unit, a share as a percentage, or a choice by name or index. A
// value out of range is an error.
func (p Param) Parse(text string) (float64, error) {
	s := &specs[p]
	word := strings.ToLower(strings.TrimSpace(text))
	if p == Bypass {
		word = strings.NewReplacer("true", "on", "false", "off").Replace(word)
	}
	if i := slices.Index(s.Choices, word); i >= 0 {
		return float64(i), nil
	}
	number := strings.TrimSpace(strings.TrimSuffix(word, strings.ToLower(s.Unit)))
	if percent, ok := strings.CutSuffix(number, "%"); ok && s.Unit == "" && s.Choices == nil {
		number = strings.TrimSpace(percent) + "e-2"
	}
	if v, err := strconv.ParseFloat(number, 64); err == nil && v == p.Clamp(v) {
		return v, nil
	}
	if s.Choices != nil {
		return 0, fmt.Errorf("%s is one of %s, not %q", s.Name, strings.Join(s.Choices, ", "), text)
	}
	span := strings.TrimSpace(fmt.Sprintf("%g to %g %s", s.Min, s.Max, s.Unit))
	return 0, fmt.Errorf("%s is a number from %s, not %q", s.Name, span, text)
}

// Format writes the valid value nearest to v so that [Param.Parse] reads it back exactly.
func (p Param) Format(v float64) string {
	v = p.Clamp(v)
	if choices := specs[p].Choices; choices != nil {
		return choices[int(v)]
	}
	return strconv.FormatFloat(v, 'f', -1, 64)
}
