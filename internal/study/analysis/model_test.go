package analysis

import (
	"math"
	"math/cmplx"
	"testing"
)

// The example of Rossignol et al. (1999, 2.1), with its signal, its starting
// point, its window and its ten iterations.
func TestModelConvergesAsInThePaper(t *testing.T) {
	const (
		sampleRate, seconds, points = 44100, 0.04, 4096
		f0                          = 400
	)
	type parameters struct {
		deviation, rate, phase float64
		magnitudes, phases     [3]float64
	}
	actual := parameters{20, 5, 1, [3]float64{1, 0.5, 1.0 / 3}, [3]float64{1, 0.7, 1.6}}
	start := parameters{19, 5.25, 0.95, [3]float64{1.05, 0.475, 0.2375}, [3]float64{1.05, 0.665, 1.68}}

	samples := make([]float64, int(seconds*sampleRate))
	for i := range samples {
		at := float64(i-len(samples)/2) / sampleRate
		for k, magnitude := range actual.magnitudes {
			h := float64(k + 1)
			samples[i] += magnitude * math.Cos(2*math.Pi*h*f0*at+h*actual.deviation/actual.rate*math.Sin(2*math.Pi*actual.rate*at+actual.phase)+actual.phases[k])
		}
	}
	fit := newBesselFit(samples, sampleRate, points, func(hz float64) bool { return hz < 4*f0 })
	fit.pitchKnown = true
	x := []float64{modelRate: start.rate, modelDeviation: start.deviation, modelPhase: start.phase, modelPitch: f0}
	for k := range start.magnitudes {
		z := cmplx.Rect(start.magnitudes[k], start.phases[k])
		x = append(x, real(z), imag(z))
	}
	for range 10 {
		x, _ = fit.step(x, 0)
	}

	check := func(name string, got, want float64) {
		t.Helper()
		// The paper's measure of error.
		if dB := 10 * math.Log10(math.Abs((got-want)/want)); !(dB < -40) {
			t.Errorf("%s = %g, want %g: an error of %.0f dB", name, got, want, dB)
		}
	}
	check("deviation", x[modelDeviation], actual.deviation)
	check("rate", x[modelRate], actual.rate)
	check("phase", x[modelPhase], actual.phase)
	for k := range actual.magnitudes {
		magnitude, phase := cmplx.Polar(complex(x[modelHarmonics+2*k], x[modelHarmonics+2*k+1]))
		check("a harmonic's magnitude", magnitude, actual.magnitudes[k])
		check("a harmonic's phase", phase, actual.phases[k])
	}
}
