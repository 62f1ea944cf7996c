package analysis

import (
	"math/cmplx"
	"sync"

	"gonum.org/v1/gonum/dsp/fourier"
	"gonum.org/v1/gonum/floats"

	"github.com/vibfx/vibfx/internal/dsp"
)

// transforms holds a pool of plans for each power of two, since a plan costs
// more to make than to use and cannot be shared.
var transforms sync.Map

// fft is the spectrum of x, with x[len(x)/2] at time 0, on size points. size is
// a power of two, and no less than len(x).
func fft(x []float64, size int) []complex128 {
	entry, _ := transforms.LoadOrStore(size, &sync.Pool{})
	pool := entry.(*sync.Pool)
	plan, ok := pool.Get().(*fourier.FFT)
	if !ok {
		plan = fourier.NewFFT(size)
	}
	defer pool.Put(plan)
	centred, half := make([]float64, size), len(x)/2
	copy(centred, x[half:])
	copy(centred[size-half:], x[:half])
	return plan.Coefficients(nil, centred)
}

func magnitudes(spectrum []complex128) []float64 {
	m := make([]float64, len(spectrum))
	for i, z := range spectrum {
		m[i] = cmplx.Abs(z)
	}
	return m
}

// The rates searched, in Hz, reach past those that count as vibrato, so that
// what lies outside is seen to.
const slowestSearched, fastestSearched = 2.0, 12.5

// strongestRate finds the frequency and amplitude of the strongest swing of a
// contour sampled at sampleRate, on a DFT of at least size points.
func strongestRate(x []float64, sampleRate float64, size int) (rate, amplitude float64) {
	size = dsp.PowerOfTwoFrom(max(size, len(x)))
	spectrum, bin := magnitudes(fft(dsp.Tapered(x), size)), sampleRate/float64(size)
	low, high := int(slowestSearched/bin), int(fastestSearched/bin)
	peak := dsp.ExtremumAt(spectrum, low+floats.MaxIdx(spectrum[low:high+1]))
	return peak.At * bin, peak.Value
}
