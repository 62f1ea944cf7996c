package effect_test

import (
	"fmt"
	"math"
	"math/cmplx"
	"slices"
	"testing"
	"time"

	"github.com/vibfx/vibfx/effect"
	"github.com/vibfx/vibfx/internal/dsp"
	"github.com/vibfx/vibfx/internal/pitch"
	"github.com/vibfx/vibfx/internal/synth"
)

// inRoom adds sparse echoes that die away in about half a second, 6 dB down in all.
func inRoom(x []float32) []float32 {
	y := slices.Clone(x)
	for i, gain := range hiss(0.11, 60) {
		delay := 700 + 211*i + i*i
		gain *= float32(math.Exp(-float64(delay) / 4000 * 0.7))
		for j := delay; j < len(y); j++ {
			y[j] += gain * x[j-delay]
		}
	}
	return y
}

func TestHardSources(t *testing.T) {
	const seconds = 2.6
	voice := func(hz float64, timbre synth.Timbre, breath float64) []float32 {
		return synth.Voice{Pitch: synth.Vibrato(hz, 5.5, 40), Timbre: timbre, Breath: breath}.Render(rate, seconds)
	}
	steadyTone := func(hz float64, timbre synth.Timbre) []float32 {
		return synth.Voice{Pitch: synth.Constant(hz), Timbre: timbre}.Render(rate, seconds)
	}
	plain, clipped := voice(200, synth.Ah, 0.003), voice(200, synth.Ah, 0.003)
	for i, v := range clipped {
		clipped[i] = min(max(v, -0.05), 0.05)
	}
	for _, c := range []struct {
		name         string
		hz           float64
		x            []float32
		live, studio float64 // dB removed
	}{
		{"58 Hz", 58, voice(58, synth.Bowed, 0.003), 20, 21},
		{"82 Hz", 82, voice(82, synth.Oh, 0.003), 18, 26},
		{"a bass's wide vibrato on ah", 85, synth.Voice{Pitch: synth.Vibrato(85, 5.5, 100), Breath: 0.003}.Render(rate, seconds), 18, 24},
		{"1,400 Hz", 1400, voice(1400, synth.Bowed, 0.003), 22, 30},
		{"2,100 Hz", 2100, voice(2100, synth.Tone(1, 0.2), 0.003), 22, 30},
		{"reverberant string", 660, inRoom(voice(660, synth.Bowed, 0.01)), 14, 17},
		{"breathy", 200, voice(200, synth.Ah, 0.3), 18, 22},
		{"missing fundamental", 130, voice(130, synth.Tone(0, 1, 1, 0.7, 0.5), 0.003), 20, 30},
		{"dominant second harmonic", 200, voice(200, synth.Tone(0.15, 1, 0.1, 0.2), 0.003), 20, 30},
		{"mains hum", 200, mixed(plain, steadyTone(50, synth.Tone(1, 0.3, 0.3)), -20), 18, 22},
		{"bleed", 200, mixed(plain, steadyTone(311, synth.Bowed), -15), 14, 16},
		{"very quiet", 200, mixed(make([]float32, len(plain)), plain, -55), 20, 30},
		{"clipped", 200, clipped, 20, 30},
	} {
		t.Run(c.name, func(t *testing.T) {
			near := func(x []float32) []float64 {
				return span(pitch.Track(x, rate, pitch.Range{Low: 0.8 * c.hz, High: 1.3 * c.hz}).Cents, 0.8, 2.3)
			}
			for latency, want := range map[time.Duration]float64{effect.Live: c.live, effect.Studio: c.studio} {
				// Where in a cycle a low note begins decides the shifter's lag, and with that several dB.
				var removed []float64
				for fifth := range 5 {
					x := c.x[fifth*rate*2/55:]
					after := near(render(t, latency, stripOnly, x))
					removed = append(removed, decibels(swing(near(x), 5.5)/swing(after, 5.5)))
					assertNear(t, latency.String()+": the centre", mean(after), pitch.Cents(c.hz), 4)
				}
				slices.Sort(removed)
				assertAtLeast(t, latency.String()+": median dB removed", removed[2], want)
			}
		})
	}
}

func TestOctaveLeaps(t *testing.T) {
	x := synth.Voice{Pitch: func(at float64) float64 {
		return synth.Vibrato(180, 5.5, 50)(at) * math.Exp2((math.Tanh((at-1.3)/0.004)-math.Tanh((at-2.6)/0.004))/2)
	}}.Render(rate, 3.9)
	eachMode(t, func(t *testing.T, latency time.Duration) {
		c := cents(render(t, latency, stripOnly, x), 0, 3.9)
		for i, hz := range []float64{180, 360, 180} {
			note := span(c, 1.3*float64(i)+0.5, 1.3*float64(i)+1.2)
			assertNear(t, "the centre", mean(note), pitch.Cents(hz), 4)
			assertNear(t, "the extent left", swing(note, 5.5), 0, 4)
		}
	})
}

func TestChordsNoiseAndMixesPassClean(t *testing.T) {
	chord := func(keys ...float64) []float32 {
		x := make([]float32, 2*rate)
		for _, key := range keys {
			x = mixed(x, synth.Voice{Pitch: synth.Constant(pitch.Hz(pitch.KeyCents(key))), Timbre: synth.Bowed}.Render(rate, 2), 0)
		}
		return x
	}
	for name, x := range map[string][]float32{
		"noise": hiss(0.1, 2*rate), "major": chord(60, 64, 67), "high major": chord(72, 76, 79), "minor": chord(57, 60, 64),
		"seventh": chord(55, 59, 62, 65), "voice in a band": mixed(mixed(sing(349, 50, 2), chord(48, 55, 64), -3), hiss(0.04, 2*rate), 0),
	} {
		eachMode(t, func(t *testing.T, latency time.Duration) {
			assertAtLeast(t, name+": dB below the sound that its change is", -difference(render(t, latency, nil, x), x), 40)
			// The follower expects the singer again, and may act for the moment that it takes to know better.
			sung := slices.Concat(sing(220, 60, 1.5), make([]float32, rate), x)
			assertAtLeast(t, name+", after a note and a rest", -difference(render(t, latency, nil, sung)[len(sung)-len(x):], x), 20)
		})
	}
}

func TestWhatIsNotVibratoStays(t *testing.T) {
	steps := func(perSecond float64, degrees ...float64) synth.Curve {
		return func(at float64) float64 {
			i, within := math.Modf(at * perSecond)
			from, to := degrees[int(i)%len(degrees)], degrees[int(i+1)%len(degrees)]
			return 330 * math.Exp2((from+(to-from)*(1+math.Tanh((within-0.5)/perSecond/0.006))/2)/12)
		}
	}
	for name, curve := range map[string]synth.Curve{
		"semitone trill": steps(12, 0, 1), "whole-tone trill": steps(11, 0, 2), "run": steps(7, 0, 2, 4, 5, 7, 5, 4, 2),
		"turn": steps(3, 0, 1, 0, -1), "glide": synth.Vibrato(330, 0.5, 500),
	} {
		x := synth.Voice{Pitch: curve}.Render(rate, 2.5)
		before := cents(x, 0.1, 2.4)
		for latency, limit := range map[time.Duration]float64{effect.Live: 12, effect.Studio: 1} {
			moved := cents(render(t, latency, stripOnly, x), 0.1, 2.4)
			for i := range moved {
				moved[i] = math.Abs(moved[i] - before[i])
			}
			slices.Sort(moved)
			assertNear(t, name+", "+latency.String()+": cents moved in 95 % of frames", moved[len(moved)*95/100], 0, limit)
		}
	}
}

func TestStripIsAShare(t *testing.T) {
	x := sing(262, 40, 2.5)
	eachMode(t, func(t *testing.T, latency time.Duration) {
		for strip, want := range map[float64]float64{0.5: 20, -1: 80} {
			assertNear(t, "the extent", swing(cents(render(t, latency, settings{effect.Strip: strip, effect.Extent: 0}, x), 0.8, 2.3), 5.5), want, 4)
		}
	})
}

// harmonicLevel returns the level in dB of a harmonic of a steady pitch, frame by frame.
func harmonicLevel(x []float32, hz, from, to float64) (level []float64) {
	const n = rate * 30 / 1000
	for at := from; at < to; at += pitch.Step {
		var sum complex128
		for i, v := range x[int(at*rate):][:n] {
			sum += cmplx.Rect(float64(v)*(1-math.Cos(2*math.Pi*float64(i)/n)), 2*math.Pi*hz*float64(i)/rate)
		}
		level = append(level, decibels(cmplx.Abs(sum)))
	}
	return level
}

func TestSteadyRemovesTheWobbleAndKeepsACrescendo(t *testing.T) {
	x := synth.Voice{
		Pitch: synth.Vibrato(262, 5.5, 40), Timbre: synth.Bowed,
		Level: func(at float64) float64 { return -30 + 6*at + 2*math.Sin(2*math.Pi*5.5*at+1) },
	}.Render(rate, 2.6)
	eachMode(t, func(t *testing.T, latency time.Duration) {
		off, on := render(t, latency, settings{effect.Extent: 0, effect.Steady: 0}, x), render(t, latency, stripOnly, x)
		before, after := pitch.Track(off, rate, pitch.Auto).LevelDB, pitch.Track(on, rate, pitch.Auto).LevelDB
		assertNear(t, "the swing with steady 0", swing(span(before, 0.8, 2.3), 5.5), 2, 0.5)
		assertNear(t, "the swing with steady 1", swing(span(after, 0.8, 2.3), 5.5), 0, 0.5)
		assertNear(t, "the crescendo", mean(span(after, 1.9, 2.26))-mean(span(after, 0.9, 1.26)), 6, 0.3)
		for h := 1.0; h <= 8; h++ {
			most := 0.5
			if latency != effect.Studio {
				most = max(most, swing(harmonicLevel(off, 262*h, 0.8, 2.3), 5.5)/2)
			}
			assertNear(t, "a harmonic's swing", swing(harmonicLevel(on, 262*h, 0.8, 2.3), 5.5), 0, most)
		}
	})
}

func TestSteadyKeepsTheSwellThatANoteBeginsWith(t *testing.T) {
	x := synth.Voice{
		Pitch: synth.Vibrato(262, 5.5, 40), Timbre: synth.Bowed,
		Level: func(at float64) float64 { return -20 - 30*math.Exp(-at/0.2) },
	}.Render(rate, 1.2)
	eachMode(t, func(t *testing.T, latency time.Duration) {
		before := span(pitch.Track(render(t, latency, settings{effect.Extent: 0, effect.Steady: 0}, x), rate, pitch.Auto).LevelDB, 0.1, 1)
		after, deepest := span(pitch.Track(render(t, latency, stripOnly, x), rate, pitch.Auto).LevelDB, 0.1, 1), 0.0
		for i := range before {
			deepest = max(deepest, before[i]-after[i])
		}
		assertNear(t, "dB taken from the swell", deepest, 0, 3) // the most that the manual allows
	})
}

func TestRemovalRisesWithLookAhead(t *testing.T) {
	const length = 0.9 // of each note with its rest; its vibrato begins after 0.15 s, and grows
	notes := []float64{196, 147, 262, 349, 440, 587}
	x := synth.Voice{Breath: 0.01, Pitch: func(at float64) float64 {
		i, within := math.Modf(at / length)
		if within *= length; within > 0.8 || int(i) >= len(notes) {
			return 0
		}
		return synth.Vibrato(notes[int(i)], 5.5, 60*dsp.Ramp(within, 0.1, 0.3))(at)
	}}.Render(rate, length*float64(len(notes)))
	least := math.Inf(1)
	for _, ms := range []time.Duration{2, 10, 50, 70, 120, 190, 210, 900} {
		left, c := 0.0, cents(render(t, ms*time.Millisecond, stripOnly, x), 0, 5.35)
		for i, hz := range notes {
			for _, v := range span(c, length*float64(i)+0.05, length*float64(i)+0.75) {
				left += (v - pitch.Cents(hz)) * (v - pitch.Cents(hz))
			}
		}
		// From 50 to 200 ms the follower is the same, and only the shifter's lag differs.
		// Under half a cent RMS, what is left is no more than the tracker that measures it can tell.
		if level := ms > 50 && ms < 200; !(left < least || level && left < 1.05*least || left < 0.25*0.7*6/pitch.Step) {
			t.Errorf("%d ms leaves %.0f cents², and less look-ahead %.0f", ms, left, least)
		}
		least = min(least, left)
	}
}

func TestLiveKeepsLowNotesSmooth(t *testing.T) {
	for hz := 62.0; hz < 84; hz += 4 {
		x := synth.Voice{Pitch: synth.Vibrato(hz, 5.3, 60), Timbre: synth.Ah, Breath: 0.001}.Render(rate, 2.6)
		c, flutter := cents(render(t, effect.Live, stripOnly, x), 0.8, 2.3), 0.0
		for rateHz := 15.0; rateHz < hz/2; rateHz++ {
			flutter = math.Hypot(flutter, swing(c, rateHz))
		}
		assertNear(t, fmt.Sprint("the flutter in cents at ", hz, " Hz"), flutter, 0, 2)
	}
}

func TestLiveDoesNotOvershootAWideEvenVibrato(t *testing.T) {
	for _, hz := range []float64{330, 440, 587, 784} {
		x := synth.Voice{Pitch: synth.Vibrato(hz, 5.6, 90), Timbre: synth.Oh, Breath: 0.001}.Render(rate, 3)
		left := swing(cents(render(t, effect.Live, stripOnly, x), 1.5, 2.8), 5.6)
		assertNear(t, fmt.Sprint("the extent left at ", hz, " Hz"), left, 0, 2)
	}
}
