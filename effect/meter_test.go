package effect_test

import (
	"math"
	"testing"
	"time"

	"github.com/vibfx/vibfx/effect"
	"github.com/vibfx/vibfx/internal/synth"
)

func TestMeterReadsEveryVibratoTrueAtEveryMoment(t *testing.T) {
	eachMode(t, func(t *testing.T, latency time.Duration) {
		for _, v := range []struct{ pitch, rate, extent float64 }{
			{440, 5, 60}, {110, 4, 40}, {220, 4.5, 120}, {880, 6, 20}, {330, 7, 150}, {660, 8, 50}, {150, 5.5, 25},
		} {
			x := synth.Voice{Pitch: synth.Vibrato(v.pitch, v.rate, v.extent)}.Render(rate, 4)
			p := newProcessor(t, effect.Config{Latency: latency}, stripOnly)
			var hz, cents float64
			play(p, x, 1, 480, func(frame int) {
				if m := p.Meter(); frame > 3*rate/2 && frame < len(x)-rate/2 {
					hz, cents = max(hz, math.Abs(m.RateHz-v.rate)), max(cents, math.Abs(m.ExtentCents-v.extent))
				}
			})
			if hz > 0.1 || cents > 1+0.04*v.extent {
				t.Errorf("%+v: the meter is off by up to %.2f Hz and %.1f cents", v, hz, cents)
			}
		}
	})
}

func TestMeterShowsThePerformer(t *testing.T) {
	x := sing(220, 60, 2)
	eachMode(t, func(t *testing.T, latency time.Duration) {
		p, m := newProcessor(t, effect.Config{Latency: latency}, stripOnly), effect.Meter{}
		play(p, x, 1, 480, func(frame int) {
			if frame < rate*3/2 {
				m = p.Meter()
			}
		})
		assertNear(t, "the midline", m.MidlineHz, 220, 0.5)
		assertNear(t, "the output", m.OutputHz, 220, 0.5)
		assertNear(t, "the rate", m.RateHz, 5.5, 0.1)
		assertNear(t, "the extent", m.ExtentCents, 60, 6)
		assertNear(t, "the level", m.LevelDB, synth.DefaultLevelDB, 1.5)
		assertNear(t, "the count of notes", float64(m.Notes), 1, 0)
	})
}
