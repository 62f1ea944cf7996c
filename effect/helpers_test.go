package effect_test

import (
	"math"
	"math/cmplx"
	"math/rand/v2"
	"testing"
	"time"

	"github.com/vibfx/vibfx/effect"
	"github.com/vibfx/vibfx/internal/pitch"
	"github.com/vibfx/vibfx/internal/synth"
)

const rate = 48000

var modes = map[string]time.Duration{"live": effect.Live, "studio": effect.Studio}

type settings map[effect.Param]float64

var (
	stripOnly = settings{effect.Extent: 0}
	neutral   = settings{effect.Strip: 0, effect.Extent: 0}
)

// prompt asks for an even vibrato from the start of each note.
func prompt(rateHz, extent float64) settings {
	return settings{effect.Rate: rateHz, effect.Extent: extent, effect.Delay: 0, effect.Attack: 50, effect.Variation: 0}
}

func (s settings) with(p effect.Param, v float64) settings {
	s[p] = v
	return s
}

func eachMode(t *testing.T, test func(t *testing.T, latency time.Duration)) {
	t.Helper()
	for name, latency := range modes {
		t.Run(name, func(t *testing.T) { test(t, latency) })
	}
}

func newProcessor(t testing.TB, c effect.Config, s settings) *effect.Processor {
	t.Helper()
	if c.SampleRate == 0 {
		c.SampleRate = rate
	}
	c.Channels = max(1, c.Channels)
	p, err := effect.New(c)
	if err != nil {
		t.Fatal(err)
	}
	for param, v := range s {
		p.Set(param, v)
	}
	return p
}

// play runs x through p in blocks, and returns the output aligned with it.
// before, if not nil, is called ahead of each block with the frame of x that leaves next.
func play(p *effect.Processor, x []float32, channels, block int, before func(frame int)) []float32 {
	y := append(append([]float32(nil), x...), make([]float32, p.Latency()*channels)...)
	for at := 0; at < len(y); at += block * channels {
		if before != nil {
			before(at/channels - p.Latency())
		}
		part := y[at:min(len(y), at+block*channels)]
		p.Process(part, part)
	}
	return y[p.Latency()*channels:]
}

func render(t testing.TB, latency time.Duration, s settings, x []float32) []float32 {
	t.Helper()
	return play(newProcessor(t, effect.Config{Latency: latency}, s), x, 1, 512, nil)
}

func sing(hz, extent, seconds float64) []float32 {
	return synth.Voice{Pitch: synth.Vibrato(hz, 5.5, extent), Breath: 0.003}.Render(rate, seconds)
}

func hiss(level float64, n int) []float32 {
	r, x := rand.New(rand.NewPCG(1, 2)), make([]float32, n)
	for i := range x {
		x[i] = float32(level * r.NormFloat64())
	}
	return x
}

func mixed(a, b []float32, gainDB float64) []float32 {
	x, gain := make([]float32, len(a)), float32(math.Pow(10, gainDB/20))
	for i := range x {
		x[i] = a[i] + gain*b[i]
	}
	return x
}

func span(series []float64, from, to float64) []float64 {
	return series[int(from/pitch.Step):int(to/pitch.Step)]
}

func cents(x []float32, from, to float64) []float64 {
	return span(pitch.Track(x, rate, pitch.Auto).Cents, from, to)
}

func mean(x []float64) (sum float64) {
	for _, v := range x {
		sum += v / float64(len(x))
	}
	return sum
}

// swing returns the peak of the sine at a rate in a series of contour frames.
func swing(series []float64, rateHz float64) float64 {
	var sum complex128
	centre := mean(series)
	for i, v := range series {
		window := 1 - math.Cos(2*math.Pi*(float64(i)+0.5)/float64(len(series)))
		sum += cmplx.Rect((v-centre)*window, 2*math.Pi*rateHz*float64(i)*pitch.Step)
	}
	return 2 * cmplx.Abs(sum) / float64(len(series))
}

func decibels(ratio float64) float64 { return 20 * math.Log10(ratio) }

// difference returns the power of y - x against that of x, in dB.
func difference(y, x []float32) float64 {
	var apart, power float64
	for i := range x {
		apart += float64(y[i]-x[i]) * float64(y[i]-x[i])
		power += float64(x[i]) * float64(x[i])
	}
	return decibels(apart/power) / 2
}

func assertNear(t *testing.T, what string, got, want, tolerance float64) {
	t.Helper()
	if !(math.Abs(got-want) <= tolerance) {
		t.Errorf("%s is %.3f, want %.3f within %g", what, got, want, tolerance)
	}
}

func assertAtLeast(t *testing.T, what string, got, want float64) {
	t.Helper()
	if !(got >= want) {
		t.Errorf("%s is %.2f, want at least %g", what, got, want)
	}
}
