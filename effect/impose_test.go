package effect_test

import (
	"math"
	"math/rand/v2"
	"slices"
	"testing"
	"time"

	"github.com/vibfx/vibfx/effect"
	"github.com/vibfx/vibfx/internal/pitch"
	"github.com/vibfx/vibfx/internal/synth"
)

// reach is the furthest that a stretch of contour gets from its mean.
func reach(c []float64) float64 { return (slices.Max(c) - slices.Min(c)) / 2 }

func TestNewVibratoIsTheOneAskedFor(t *testing.T) {
	x := sing(294, 0, 2.5)
	// Each shape's first Fourier coefficient.
	for shape, want := range []float64{1, 8 / math.Pi / math.Pi, 4 / math.Pi, 2 / math.Pi, 0.98} {
		c := cents(render(t, effect.Live, prompt(4, 50).with(effect.Shape, float64(shape)), x), 0.3, 1.3)
		name := effect.Shape.Format(float64(shape))
		assertNear(t, name+": the fundamental", swing(c, 4), 50*want, 2.5)
		assertNear(t, name+": the peak", reach(c), 50, 3.5)
		assertNear(t, name+": the centre", mean(c), pitch.Cents(294), 2)
	}
}

func TestSyncTakesTheRateFromTheTempo(t *testing.T) {
	x := sing(294, 0, 2.5)
	for _, c := range []struct{ sync, tempo, want float64 }{{2, 150, 5}, {3, 120, 6}, {6, 120, 8}} {
		y := render(t, effect.Live, prompt(1, 40).with(effect.Sync, c.sync).with(effect.Tempo, c.tempo), x)
		assertNear(t, effect.Sync.Format(c.sync), swing(cents(y, 0.3, 2.3), c.want), 40, 1)
	}
}

func TestDelayAndAttack(t *testing.T) {
	x := sing(294, 0, 2)
	eachMode(t, func(t *testing.T, latency time.Duration) {
		c := cents(render(t, latency, prompt(8, 60).with(effect.Delay, 500).with(effect.Attack, 800), x), 0, 2)
		assertNear(t, "the extent during the delay", reach(span(c, 0.1, 0.5)), 0, 1)
		assertNear(t, "the extent halfway in", reach(span(c, 0.85, 0.98)), 30, 6)
		assertNear(t, "the extent after the attack", reach(span(c, 1.4, 1.9)), 60, 2)
	})
}

func TestVariationIsSeeded(t *testing.T) {
	x := sing(294, 0, 2)
	take := func(seed uint64) []float32 {
		return play(newProcessor(t, effect.Config{Seed: seed}, settings{effect.Variation: 1}), x, 1, 512, nil)
	}
	if first := take(1); !slices.Equal(first, take(1)) || slices.Equal(first, take(2)) {
		t.Error("a seed must repeat, and another must differ")
	}
}

func TestTremoloAndGain(t *testing.T) {
	y := render(t, effect.Live, prompt(5, 0).with(effect.Tremolo, 3).with(effect.Gain, -6), sing(294, 0, 1.5))
	level := span(pitch.Track(y, rate, pitch.Auto).LevelDB, 0.3, 1.3)
	assertNear(t, "the level's swing", swing(level, 5), 3, 0.1)
	assertNear(t, "the level", mean(level), synth.DefaultLevelDB-6, 0.3)
}

func TestWhereExisting(t *testing.T) {
	x := slices.Concat(sing(262, 0, 1.5), sing(330, 50, 2))
	eachMode(t, func(t *testing.T, latency time.Duration) {
		c := cents(render(t, latency, prompt(8, 40).with(effect.Where, 1), x), 0, 3.5)
		assertNear(t, "the new extent on the straight note", swing(span(c, 0.3, 1.2), 8), 0, 0.5)
		assertNear(t, "the new extent where there was one", swing(span(c, 2.2, 3.3), 8), 40, 2)
	})
}

// twoNotes is a legato step of a major third, after a second and a half.
func twoNotes(extent float64) []float32 {
	return synth.Voice{Pitch: func(at float64) float64 {
		return 262 * math.Exp2((200+200*math.Tanh((at-1.5)/0.02)+extent*math.Sin(2*math.Pi*5.5*at))/1200)
	}}.Render(rate, 3)
}

func TestNewVibratoRestartsOnANoteAndNotOnAHiccup(t *testing.T) {
	held := sing(262, 0, 3)
	gap, octave, third := slices.Clone(held), slices.Clone(held), sing(1300, 30, 3)
	copy(gap[rate*3/2:], hiss(0.05, rate/50))
	copy(octave[rate*3/2:], sing(524, 0, 0.025))
	// A room's resonance, at a third of the pitch, stands out for a moment.
	copy(third[rate*3/2:], mixed(third[rate*3/2:][:rate/16], synth.Voice{Pitch: synth.Constant(1300.0 / 3), Timbre: synth.Tone(1)}.Render(rate, 0.07), -6))
	late := func() settings { return prompt(8, 40).with(effect.Delay, 600) }
	eachMode(t, func(t *testing.T, latency time.Duration) {
		after := func(y []float32) float64 { return swing(cents(y, 1.7, 2.075), 8) }
		assertNear(t, "the extent after a new note", after(render(t, latency, late(), twoNotes(0))), 0, 1)
		assertNear(t, "the extent after a dropout", after(render(t, latency, late(), gap)), 40, 3)
		assertNear(t, "the extent after an octave's slip", after(render(t, latency, late(), octave)), 40, 3)
		assertNear(t, "the extent after a slip to three periods", after(render(t, latency, late(), third)), 40, 3)

		p := newProcessor(t, effect.Config{Latency: latency}, late())
		assertNear(t, "the extent after Retrigger", after(play(p, held, 1, 96, func(frame int) {
			if frame == rate*3/2 {
				p.Retrigger()
			}
		})), 0, 1)
	})
}

func TestNewVibratoKeepsItsPhaseWhereTheOldOneDid(t *testing.T) {
	eachMode(t, func(t *testing.T, latency time.Duration) {
		c := cents(render(t, latency, prompt(8, 40).with(effect.Delay, 300), twoNotes(80)), 0, 3)
		before, after := span(c, 0.9, 1.4), span(c, 2.025, 2.525) // nine cycles apart
		apart := make([]float64, len(before))
		for i := range apart {
			apart[i] = after[i] - before[i]
		}
		assertNear(t, "the extent after the change", swing(after, 8), 40, 3)
		assertNear(t, "the difference from before it", swing(apart, 8), 0, 6)
	})
}

func TestNewVibratoRestartsWhereTheOldOneStops(t *testing.T) {
	x := synth.Voice{Pitch: func(at float64) float64 {
		step := (1 + math.Tanh((at-1.5)/0.02)) / 2
		return 262 * math.Exp2((400*step+(1-step)*60*math.Sin(2*math.Pi*5.5*at))/1200)
	}}.Render(rate, 2.5)
	eachMode(t, func(t *testing.T, latency time.Duration) {
		y := render(t, latency, prompt(8, 40).with(effect.Delay, 600), x)
		assertNear(t, "the extent on the new note", swing(cents(y, 1.7, 2.075), 8), 0, 3)
	})
}

func TestExtentToZeroAtACrestReturnsToTheCentre(t *testing.T) {
	eachMode(t, func(t *testing.T, latency time.Duration) {
		x := sing(220, 0, 1.1)
		p := newProcessor(t, effect.Config{Latency: latency}, prompt(0.5, 100).with(effect.Strip, 0))
		y := play(p, x, 1, 96, func(frame int) {
			if frame == rate/2 {
				p.Set(effect.Extent, 0)
			}
		})
		assertNear(t, "the crest", mean(cents(y[:rate], 0.46, 0.49)), pitch.Cents(220)+100, 3)
		assertNear(t, "the pitch after it", mean(cents(y[:rate], 0.75, 0.95)), pitch.Cents(220), 1.5)
		if !slices.Equal(y[rate*3/4:rate], x[rate*3/4:rate]) {
			t.Error("the delay has not come home")
		}
	})
}

// A click in a sine shows in its third difference, which is otherwise tiny.
func TestNoParameterChangeClicks(t *testing.T) {
	x := synth.Voice{Pitch: synth.Vibrato(330, 5.5, 50), Timbre: synth.Tone(1)}.Render(rate, 2)
	eachMode(t, func(t *testing.T, latency time.Duration) {
		for _, param := range effect.Params() {
			for _, every := range []int{64, 6400} {
				r, spec := rand.New(rand.NewPCG(5, 6)), param.Spec()
				p := newProcessor(t, effect.Config{Latency: latency}, prompt(6, 80).with(effect.Tremolo, 2))
				y := play(p, x, 1, every, func(int) { p.Set(param, spec.Min+(3*r.Float64()-1)*(spec.Max-spec.Min)) })
				worst := 0.0
				for i := rate / 10; i < len(y)-rate/10; i++ {
					worst = max(worst, math.Abs(float64(y[i]-3*y[i-1]+3*y[i-2]-y[i-3])))
				}
				if dB := decibels(worst / float64(slices.Max(y))); dB > -46 {
					t.Errorf("%v every %d samples: a step of %.0f dB", param, every, dB)
				}
			}
		}
	})
}
