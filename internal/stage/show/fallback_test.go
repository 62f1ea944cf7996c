package show

import (
	"math"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/vibfx/vibfx/effect"
	"github.com/vibfx/vibfx/internal/stage/device"
	"github.com/vibfx/vibfx/internal/synth"
)

const faultBlock = 64

// playThroughFault breaks the engine at one frame, and revives it a watchdog's shortest rest later.
func playThroughFault(t *testing.T, e *brittle, in []float32, faultAt int, cause string, breaks func([]float32)) (out []float32, returnedAt int) {
	t.Helper()
	s, out := newChain(e, e.SampleRate(), &readings{}, &trace{}), make([]float32, len(in))
	for at := 0; at+faultBlock <= len(in); at += faultBlock {
		switch at / faultBlock {
		case faultAt / faultBlock:
			e.breaks.Store(&breaks)
		case (faultAt + e.SampleRate()) / faultBlock:
			if fault := s.fallback.fault.Load(); fault == nil || !strings.Contains((*fault).Error(), cause) || !s.fallback.revive() {
				t.Fatalf("%s: fault %v", cause, fault)
			}
		}
		if s.process(device.Block{Out: out[at : at+faultBlock], In: in[at : at+faultBlock]}); s.fallback.wet < 1 {
			returnedAt = at
		}
	}
	return out, returnedAt
}

// lowestLevel is the least RMS level of x, in dB, under a Hann window that slides over it.
func lowestLevel(x []float32, window int) float64 {
	lowest := math.Inf(1)
	for at := 0; at+window <= len(x); at += window / 8 {
		power := 0.0
		for i, v := range x[at : at+window] {
			power += float64(v*v) * (1 - math.Cos(2*math.Pi*float64(i)/float64(window)))
		}
		lowest = min(lowest, 10*math.Log10(power/float64(window)))
	}
	return lowest
}

func TestFallbackAndReturnHaveNoGapOrClick(t *testing.T) {
	const rate = 24000
	var worstDip, worstStep float64
	for n, hz := range []float64{70, 110, 196, 330, 523, 988} {
		in := synth.Voice{Pitch: synth.Vibrato(hz, 5, 50), Timbre: synth.Tone(1, 0.5, 0.3, 0.2)}.Render(rate, 3.5)
		for moment := range 5 {
			config := effect.Config{SampleRate: rate}
			if moment == 4 {
				config.Latency = 100 * time.Millisecond
			}
			e := newBrittle(config)
			for param, v := range map[effect.Param]float64{effect.Extent: 90, effect.Rate: 6.3, effect.Delay: 0, effect.Attack: 0, effect.Gain: -6} {
				e.Set(param, v)
			}
			faultAt := rate*7/10 + (41*moment+7*n)*rate/1000
			out, returnedAt := playThroughFault(t, e, in, faultAt, "not a number", func(out []float32) { out[0] = float32(math.NaN()) })
			if returnedAt > len(in)-rate/5 {
				t.Fatalf("%g Hz: the engine did not return", hz)
			}
			window := int(rate * max(3/hz, 0.006))
			level := lowestLevel(in[rate/2:rate], window) - 6
			for _, at := range []int{faultAt, returnedAt} {
				around := out[at-rate/20 : at+rate/20]
				dip, step := level-lowestLevel(around, window), float64(largestStep(around)/(0.5*largestStep(in)))
				if worstDip, worstStep = max(worstDip, dip), max(worstStep, step); dip > 1.5 || step > 1.3 {
					t.Errorf("%g Hz, frame %d of fault %d: a dip of %.1f dB, and a step of %.2f times the note's own", hz, at, faultAt, dip, step)
				}
			}
		}
	}
	t.Logf("the deepest dip is %.2f dB, and the largest step %.2f times the note's own", worstDip, worstStep)
}

func TestAfterAPanicTheDrySoundKeepsTheLatencyAndGain(t *testing.T) {
	e := newBrittle(effect.Config{SampleRate: testRate})
	e.Set(effect.Gain, -20)
	in := synth.Voice{Pitch: synth.Vibrato(440, 5, 50), Timbre: synth.Tone(1)}.Render(testRate, 2)
	const faultAt = testRate * 8 / 10
	out, _ := playThroughFault(t, e, in, faultAt, "index out of range", func(out []float32) { out[len(out)] = 0 })
	late := faultAt + testRate*3/4
	if !slices.EqualFunc(out[late:][:2000], in[late-e.Latency():][:2000], func(got, dry float32) bool { return math.Abs(float64(got-0.1*dry)) < 1e-4 }) {
		t.Error("the output is not the input, 2 ms late and 20 dB down")
	}
}
