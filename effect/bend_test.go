package effect_test

import (
	"fmt"
	"math"
	"slices"
	"testing"
	"time"

	"github.com/vibfx/vibfx/effect"
	"github.com/vibfx/vibfx/internal/dsp"
	"github.com/vibfx/vibfx/internal/pitch"
	"github.com/vibfx/vibfx/internal/synth"
)

func TestBendMovesThePitchBySemitones(t *testing.T) {
	x := sing(220, 0, 1)
	for _, bend := range []float64{-1200, -500, -100, 250, 700, 1200} {
		eachMode(t, func(t *testing.T, latency time.Duration) {
			c := effect.Config{Latency: latency, Bend: func(float64) float64 { return bend }}
			got := pitch.Track(play(newProcessor(t, c, stripOnly), x, 1, 512, nil), rate, pitch.Auto)
			assertNear(t, "the pitch", mean(span(got.Cents, 0.2, 0.8)), pitch.Cents(220)+bend, 2)
			assertNear(t, "its wavering", reach(span(got.Cents, 0.2, 0.8)), 0, 3)
			assertNear(t, "the level", mean(span(got.LevelDB, 0.2, 0.8)), synth.DefaultLevelDB, 3)
		})
	}
}

// scoopAndFall rises five semitones into a note at 0.3 s, and falls seven at its end, a second later.
func scoopAndFall(t float64) float64 {
	up, down := dsp.Clamp((0.5-t)/0.2, 0, 1), dsp.Clamp((t-1.05)/0.25, 0, 1)
	return -500*up*up - 700*down*down
}

func TestAGlideIsAsIfSungFromTheAttackToTheEnd(t *testing.T) {
	level := func(t float64) float64 {
		return synth.DefaultLevelDB + decibels(dsp.Ramp(t, 0.3, 0.31)*dsp.Ramp(t, 1.3, 1.28))
	}
	for _, hz := range []float64{98, 147, 262, 523, 880} {
		t.Run(fmt.Sprint(hz), func(t *testing.T) {
			voice := synth.Voice{Pitch: synth.Constant(hz), Level: level, Breath: 0.01}
			y := play(newProcessor(t, effect.Config{Latency: effect.Studio, Bend: scoopAndFall}, neutral), voice.Render(rate, 1.5), 1, 512, nil)
			got := pitch.Track(y, rate, pitch.Range{Low: hz / 2, High: 1.5 * hz})
			var worst, compared float64
			for i, c := range got.Cents {
				// Under 90 Hz the end of the fall is too quick for the tracker, even when it is synthesised directly.
				if pitch.Hz(c) > 90 && got.LevelDB[i] > synth.DefaultLevelDB-6 {
					worst, compared = max(worst, math.Abs(c-pitch.Cents(hz)-scoopAndFall(float64(i)*pitch.Step))), compared+pitch.Step
				}
			}
			assertAtLeast(t, "the seconds of pitch", compared, 0.75)
			assertNear(t, "the worst error in cents", worst, 0, 15)
			assertNear(t, "the level in the fall", mean(span(got.LevelDB, 1.15, 1.27)), synth.DefaultLevelDB, 1.5)
		})
	}
}

func TestABendLeavesAConsonantAndAllocatesNothing(t *testing.T) {
	noise := hiss(0.03, rate/4)
	x := slices.Concat(noise, sing(196, 0, 0.5), noise)
	p := newProcessor(t, effect.Config{Latency: effect.Studio, Bend: func(float64) float64 { return -500 }}, neutral)
	y := play(p, x, 1, 512, nil)
	if far := rate / 5; !slices.Equal(y[:far], x[:far]) || !slices.Equal(y[len(x)-far:], x[len(x)-far:]) {
		t.Error("noise 50 ms from the note was changed")
	}
	assertNear(t, "the allocations", testing.AllocsPerRun(2, func() { p.Process(y, x) }), 0, 0)
}
