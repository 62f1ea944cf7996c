package effect_test

import (
	"math"
	"slices"
	"testing"
	"time"

	"github.com/vibfx/vibfx/effect"
	"github.com/vibfx/vibfx/internal/dsp"
	"github.com/vibfx/vibfx/internal/synth"
)

// gate is 1 from one time to another, and takes some seconds to open and to close.
func gate(t, from, to, edge float64) float64 {
	return dsp.Ramp(t, from-edge/2, from+edge/2) * dsp.Ramp(t, to+edge/2, to-edge/2)
}

func shaped(x []float32, gain synth.Curve) []float32 {
	y := make([]float32, len(x))
	for i, v := range x {
		y[i] = v * float32(gain(float64(i)/rate))
	}
	return y
}

// apart returns by how many dB two level curves differ at most, from 0.8 s to 2.6 s.
func apart(a, b []float64) (most float64) {
	for i := 400; i < 1300; i++ {
		most = max(most, math.Abs(a[i]-b[i]))
	}
	return most
}

func TestSteadyKeepsArticulation(t *testing.T) {
	x := synth.Voice{
		Pitch: synth.Vibrato(311, 5.6, 40), Timbre: synth.Eh, Breath: 0.003,
		Level: func(at float64) float64 { return synth.DefaultLevelDB + math.Sin(2*math.Pi*5.6*at+1) },
	}.Render(rate, 3)
	eachMode(t, func(t *testing.T, latency time.Duration) {
		plain := render(t, latency, stripOnly, x)
		for name, gain := range map[string]synth.Curve{
			"repeated notes": func(at float64) float64 { return 1 - 0.8*gate(math.Mod(at, 0.36), 0.1, 0.16, 0.04) },
			"a consonant":    func(at float64) float64 { return 1 - 0.7*gate(at, 1.8, 1.9, 0.03) },
			"a louder word":  func(at float64) float64 { return 1 + 1.5*gate(at, 1.5, 2.1, 0.04) },
			"an accent":      func(at float64) float64 { return 1 + 1.5*gate(at, 1.7, 9, 0.02)*math.Exp((1.7-at)/0.15) },
			"bow strokes":    func(at float64) float64 { return 0.15 + math.Abs(math.Sin(math.Pi*13.5*at)) },
		} {
			got, want := envelope(render(t, latency, stripOnly, shaped(x, gain)), 0.03), envelope(shaped(plain, gain), 0.03)
			assertNear(t, name+": dB off the level as sung", apart(got, want), 0, 3)
		}
	})
}

func TestSteadyKeepsAChangeOfVowel(t *testing.T) {
	const hz = 220
	word := func(extent float64) []float32 {
		vowel := func(timbre synth.Timbre) []float32 {
			return synth.Voice{Pitch: synth.Vibrato(hz, 5.5, extent), Timbre: timbre}.Render(rate, 3)
		}
		return mixed(shaped(vowel(synth.Ah), func(at float64) float64 { return gate(at, -1, 1.8, 0.05) }),
			shaped(vowel(synth.Ee), func(at float64) float64 { return gate(at, 1.8, 9, 0.05) }), 0)
	}
	straight := word(0)
	eachMode(t, func(t *testing.T, latency time.Duration) {
		y := render(t, latency, stripOnly, word(40))
		for _, harmonic := range []float64{1, 3, 5, 10} { // those at the two vowels' formants
			change := func(x []float32) float64 {
				return mean(harmonicLevel(x, hz*harmonic, 1.85, 1.91)) - mean(harmonicLevel(x, hz*harmonic, 1.66, 1.72))
			}
			assertNear(t, "a harmonic's change in dB", change(y), change(straight), 3)
		}
	})
}

func TestSteadyLeavesThePitchFlatInARoom(t *testing.T) {
	var left [2]float64 // cents of swing, by the value of steady
	for _, hz := range []float64{196, 262, 349, 440, 587, 784} {
		uneven := func(at float64) float64 {
			return hz * dsp.Ratio((15+5*math.Sin(7*at))*math.Sin(2*math.Pi*5.5*at+math.Sin(5*at)))
		}
		for _, timbre := range []synth.Timbre{synth.Bowed, synth.Tone(1, 0.5, 0.3, 0.1)} {
			x := inRoom(synth.Voice{Pitch: uneven, Timbre: timbre, Breath: 0.003}.Render(rate, 2.6))
			for steady := range left {
				c := cents(render(t, effect.Studio, settings{effect.Extent: 0, effect.Steady: float64(steady)}, x), 0.8, 2.3)
				left[steady] += math.Hypot(swing(c, 5.5), swing(c, 11))
			}
		}
	}
	assertAtLeast(t, "the dB of removal that steady gains", decibels(left[0]/left[1]), -3)
}

func TestAHotTakeDoesNotClip(t *testing.T) {
	swelling := synth.Voice{
		Pitch: synth.Vibrato(147, 5.5, 80), Timbre: synth.Oh,
		Level: func(at float64) float64 { return 2 * math.Sin(2*math.Pi*5.5*at) },
	}.Render(rate, 2)
	square := shaped(swelling, synth.Constant(20))
	for i, v := range square {
		square[i] = min(max(v, -1), 1)
	}
	eachMode(t, func(t *testing.T, latency time.Duration) {
		for _, x := range [][]float32{swelling, square} {
			for _, peak := range []float64{0.89, 1} {
				x = shaped(x, synth.Constant(peak/float64(dsp.Peak(x))))
				for _, s := range []settings{nil, {effect.Strip: -1, effect.Extent: 200}} {
					y := render(t, latency, s, x)
					assertAtLeast(t, "the headroom", 1-float64(dsp.Peak(y)), 0)
					if !slices.Equal(y, play(newProcessor(t, effect.Config{Latency: latency}, s), x, 1, 37, nil)) {
						t.Error("the limiter depends on the size of the blocks")
					}
				}
			}
		}
		if x := shaped(swelling, synth.Constant(3)); !slices.Equal(render(t, latency, neutral, x), x) {
			t.Error("the neutral setting changes a take that is over full scale")
		}
	})
}
