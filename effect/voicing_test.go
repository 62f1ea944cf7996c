package effect_test

import (
	"math"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/vibfx/vibfx/effect"
	"github.com/vibfx/vibfx/internal/dsp"
	"github.com/vibfx/vibfx/internal/pitch"
	"github.com/vibfx/vibfx/internal/synth"
)

func tone(hz, seconds float64) []float32 {
	return synth.Voice{Pitch: synth.Constant(hz), Timbre: synth.Tone(1, 0.4, 0.2)}.Render(rate, seconds)
}

func softer(x []float32, dB float64) []float32 { return mixed(make([]float32, len(x)), x, -dB) }

// treated returns the extent of a new vibrato of 50 cents from 2 s on, and what the meter says at 2.4 s.
func treated(t *testing.T, latency time.Duration, x []float32, hz float64) (extent float64, withheld string) {
	t.Helper()
	p := newProcessor(t, effect.Config{Latency: latency}, prompt(7, 50))
	y := play(p, x, 1, 96, func(frame int) {
		if frame == rate*12/5 {
			withheld = p.Meter().Withheld
		}
	})
	c := span(pitch.Track(y, rate, pitch.Range{Low: 0.8 * hz, High: 1.3 * hz}).Cents, 2, 2.86)
	return swing(slices.DeleteFunc(c, math.IsNaN), 7), withheld
}

func TestOnlyThePerformerGetsTheNewVibrato(t *testing.T) {
	phrase := slices.Concat(sing(262, 50, 1.5), make([]float32, rate*3/2))
	after := func(rest float64, x []float32) []float32 {
		return slices.Concat(phrase[:int((1.5+rest)*rate)], x)
	}
	tail := shaped(tone(330, 3), func(at float64) float64 {
		return 1 - dsp.Ramp(at, 1.7, 1.73)*(1-0.35*math.Pow(10, -1.2*(at-1.7)))
	})
	eachMode(t, func(t *testing.T, latency time.Duration) {
		for _, c := range []struct {
			name     string
			hz       float64
			x        []float32
			extent   float64
			withheld string
		}{
			{"hum in a pause", 60, mixed(phrase, tone(60, 3), -30), 0, "background"},
			{"buzz before a note is sung", 100, softer(tone(100, 3), 30), 0, "background"},
			{"a fan's whine in a pause", 417, mixed(phrase, tone(417, 3), -32), 0, "background"},
			{"a room's tail", 330, tail, 0, "background"},
			{"a very soft note after a loud one", 294, after(0.2, softer(sing(294, 0, 1.3), 40)), 50, ""},
			{"a soft note over hum", 294, mixed(after(0.2, softer(sing(294, 0, 1.3), 25)), tone(60, 3), -45), 50, ""},
			{"a sudden piano", 294, after(0, softer(sing(294, 0, 1.5), 18)), 50, ""},
			{"a diminuendo", 294, shaped(sing(294, 0, 3), func(at float64) float64 { return math.Pow(10, -0.6*at) }), 50, ""},
			{"a synthesiser at the pitch of hum", 120, tone(120, 3), 50, ""},
			{"a very soft synthesiser", 110, softer(tone(110, 3), 45), 50, ""},
			{"a breathy voice", 262, synth.Voice{Pitch: synth.Vibrato(262, 5.5, 50), Breath: 0.5}.Render(rate, 3), 50, ""},
		} {
			extent, withheld := treated(t, latency, c.x, c.hz)
			assertNear(t, c.name+": the new extent", extent, c.extent, 5)
			if !strings.HasPrefix(withheld, c.withheld) || (withheld == "") != (c.withheld == "") {
				t.Errorf("%s is taken for %q, want %q", c.name, withheld, c.withheld)
			}
		}
	})
}

func TestANoteAboveTheRangePassesAsItIs(t *testing.T) {
	x := synth.Voice{Pitch: synth.Vibrato(2800, 5.5, 50), Timbre: synth.Tone(1, 0.2)}.Render(rate, 3)
	eachMode(t, func(t *testing.T, latency time.Duration) {
		assertAtLeast(t, "dB below the sound that its change is", -difference(render(t, latency, nil, x), x), 60)
		if _, withheld := treated(t, latency, x, 2800); !strings.Contains(withheld, "above the range") {
			t.Errorf("it is taken for %q", withheld)
		}
	})
}

func TestANoteIsFollowedOverAnOpenString(t *testing.T) {
	const hz = 440
	bowed := func(pitch synth.Curve) []float32 {
		return synth.Voice{Pitch: pitch, Timbre: synth.Tone(1, 0.5, 0.33, 0.25, 0.2, 0.17)}.Render(rate, 3)
	}
	for _, below := range []float64{0.749, 0.667} { // a fourth and a fifth
		x := mixed(bowed(synth.Vibrato(hz, 5.5, 50)), bowed(synth.Constant(below*hz)), -11)
		eachMode(t, func(t *testing.T, latency time.Duration) {
			y := render(t, latency, prompt(7, 50), x)
			hash := mean(harmonicLevel(y, 0.4*hz, 1, 2.8)) - mean(harmonicLevel(y, hz, 1, 2.8))
			assertAtLeast(t, "dB from the note down to what appears under it", -hash, 45)
			extent, _ := treated(t, latency, x, hz)
			assertNear(t, "the new extent", extent, 50, 5)
		})
	}
}

func TestAnSInsideANoteLetsLittleBackIn(t *testing.T) {
	x := mixed(shaped(sing(262, 60, 3), func(at float64) float64 { return 1 - gate(at, 1.9, 1.95, 0.01) }),
		shaped(hiss(0.03, 3*rate), func(at float64) float64 { return gate(at, 1.9, 1.95, 0.01) }), 0)
	for latency, limit := range map[time.Duration]float64{effect.Live: 20, effect.Studio: 5} {
		assertNear(t, latency.String()+": the extent after it", reach(cents(render(t, latency, stripOnly, x), 1.99, 2.4)), 0, limit)
	}
}

// Until the follower knows a performer, their vibrato's first cycle gets through.
// Whenever it begins, it must not cancel the new one that is fading in.
func TestLiveNewVibratoStartsInStepWithWhatGetsThrough(t *testing.T) {
	for start := 0.25; start < 0.43; start += 0.03 {
		x := synth.Voice{Pitch: func(at float64) float64 { return synth.Vibrato(262, 5.5, 40)(max(0, at-start)) }}.Render(rate, 1)
		y := render(t, effect.Live, settings{effect.Strip: 0.5, effect.Extent: 40, effect.Variation: 0}, x)
		assertAtLeast(t, "the extent of the two together", swing(cents(y, 0.5, 0.87), 5.5), 40)
	}
}

func TestTheNewVibratoEndsWithTheNoteInStudio(t *testing.T) {
	x := shaped(tone(330, 3), func(at float64) float64 {
		return 1 - dsp.Ramp(at, 1.7, 1.73)*(1-0.35*math.Pow(10, -1.2*(at-1.7)))
	})
	y := render(t, effect.Studio, prompt(8, 50), x)
	assertNear(t, "the extent at the note's end", swing(cents(y, 1.35, 1.6), 8), 50, 3)
	assertNear(t, "the extent at the start of the room's tail", swing(cents(y, 1.8, 2.05), 8), 0, 3)
}
