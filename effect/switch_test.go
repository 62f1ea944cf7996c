package effect_test

import (
	"fmt"
	"slices"
	"testing"
	"time"

	"github.com/vibfx/vibfx/effect"
	"github.com/vibfx/vibfx/internal/dsp"
	"github.com/vibfx/vibfx/internal/synth"
)

// envelope returns the level in dB under a window of some seconds, every 2 ms.
func envelope(x []float32, seconds float64) (level []float64) {
	window := dsp.Hann(make([]float32, int(seconds*rate)))
	squares := make([]float32, len(x))
	dsp.Mul(squares, x, x)
	for at := 0; at+len(window) <= len(x); at += rate / 500 {
		level = append(level, decibels(float64(dsp.Dot(window, squares[at:])))/2)
	}
	return level
}

func TestSwitchingInMidNoteLeavesNoGapAndEndsExact(t *testing.T) {
	for _, hz := range []float64{98, 233, 740} {
		x := synth.Voice{Pitch: synth.Vibrato(hz, 5.5, 30), Timbre: synth.Tone(1, 0.3, 0.1)}.Render(rate, 2)
		eachMode(t, func(t *testing.T, latency time.Duration) {
			for i, off := range []settings{{effect.Bypass: 1}, neutral, {effect.Bypass: 1}, neutral} {
				p, at := newProcessor(t, effect.Config{Latency: latency}, nil), rate+i*rate/20
				y := play(p, x, 1, 96, func(frame int) {
					for param, v := range off {
						switch frame {
						case at:
							p.Set(param, v)
						case at + rate/2:
							p.Set(param, param.Spec().Default)
						}
					}
				})
				name := fmt.Sprintf("%v on %g Hz", off, hz)
				assertNear(t, name+": the lowest level", slices.Min(envelope(y[rate/2:rate*19/10], max(0.015, 3/hz))), synth.DefaultLevelDB, 0.7)
				if from := at + rate/4; !slices.Equal(y[from:at+rate/2], x[from:at+rate/2]) {
					t.Errorf("%s: not the dry sound after 0.25 s", name)
				}
			}
		})
	}
}
