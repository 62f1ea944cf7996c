package analysis

import (
	"math"
	"testing"
)

func TestBeatsDoNotHideATrill(t *testing.T) {
	const rate, beatHz = 5.5, 31
	sine := func(t float64) float64 { return math.Sin(2 * math.Pi * rate * t) }
	square := func(t float64) float64 { return math.Tanh(4 * sine(t)) }
	for name, c := range map[string]struct {
		wave         func(float64) float64
		extent, beat float64
		trill        bool
	}{
		"a dry trill":                     {square, 50, 0, true},
		"a trill that a room narrows":     {square, 36, 20, true},
		"a whole tone's trill in a room":  {square, 90, 45, true},
		"a vibrato as wide, in that room": {sine, 90, 45, false},
		"a narrow square vibrato":         {square, 35, 0, false},
	} {
		r := Analyze(drawn(2, func(t float64) float64 { return c.extent*c.wave(t) + c.beat*math.Sin(2*math.Pi*beatHz*t) }))
		if c.trill != (len(r.Sections) == 0) {
			t.Errorf("%s has %d sections of vibrato", name, len(r.Sections))
		}
	}
}
