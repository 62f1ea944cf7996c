package partials

import (
	"math"
	"math/cmplx"
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/vibfx/vibfx/internal/pitch"
	"github.com/vibfx/vibfx/internal/study/analysis"
)

// The band-pass is a Hann window of a whole number of periods, whose zeros
// fall on the other harmonics.
const (
	fewestPeriods  = 3
	shortestWindow = 0.012 // seconds; any shorter would let in more noise and show no more
	highestShare   = 0.47  // of the sample rate
)

// Track gives the analytic signal of each harmonic at each frame of a span, as
// amplitude and frequency, in the heterodyne form of the paper's section 2.2.
//
// The paper's bands are fixed, and under a vibrato of a semitone the ninth
// harmonic would leave its own. Here the carrier follows the pitch, and the
// frequency is the carrier's plus the slope of the phase that is left.
func Track(sound *analysis.Sound, cents []float64, s analysis.Span, count int) []Partial {
	const margin = 20 // frames; half the longest window and more
	from, to := s.Frames(len(cents))
	first := max(0, from-margin)
	carrier := carrierOf(cents[first:min(len(cents), to+margin)])
	if carrier == nil || to <= from {
		return nil
	}
	rate := float64(sound.SampleRate)
	all := make([]Partial, min(count, int(highestShare*rate/floats.Max(carrier[from-first:to-first]))))
	for h := range all {
		all[h] = Partial{Number: h + 1, Amplitude: make([]float64, to-from), Hz: make([]float64, to-from)}
	}
	signal, slope := make([]complex128, len(all)), make([]complex128, len(all))
	var samples []float64
	for frame := from; frame < to; frame++ {
		hz := carrier[frame-first]
		periods := max(fewestPeriods, math.Ceil(shortestWindow*hz))
		size := 2 * int(0.6*periods/hz*rate) // with room for a pitch that falls within the window
		samples = slices.Grow(samples[:0], size)[:size]
		sound.Window(samples, float64(frame)*pitch.Step)
		clear(signal)
		clear(slope)
		for _, direction := range [...]int{1, -1} {
			// The window is laid over the carrier's cycles, and not over time, to keep its zeros in place.
			cycles := 0.0
			for i := size / 2; 0 <= i && i < size && math.Abs(cycles) < periods/2; i += direction {
				step := at(carrier, float64(frame-first)+(float64(i-size/2)+0.5*float64(direction))/rate/pitch.Step) / rate
				if direction > 0 || i < size/2 {
					sin, cos := math.Sincos(2 * math.Pi * cycles / periods)
					turn, z := cmplx.Rect(1, -2*math.Pi*cycles), complex(2*samples[i]*step/periods, 0)
					for h := range all {
						z *= turn
						signal[h] += complex((1+cos)*real(z), (1+cos)*imag(z))
						slope[h] += complex(sin*real(z), sin*imag(z))
					}
				}
				cycles += float64(direction) * step
			}
		}
		for h, z := range signal {
			off := 0.0 // in harmonics; past a half it is the neighbour's
			if z != 0 {
				off = min(max(imag(slope[h]/z)/periods, -0.5), 0.5)
			}
			all[h].Amplitude[frame-from], all[h].Hz[frame-from] = cmplx.Abs(z), hz*(float64(h+1)+off)
		}
	}
	return all
}

// carrierOf is a contour in Hz, smoothed and held through its gaps, or nil if it has no pitch.
func carrierOf(cents []float64) []float64 {
	i := slices.IndexFunc(cents, func(v float64) bool { return !math.IsNaN(v) })
	if i < 0 {
		return nil
	}
	held, last := make([]float64, len(cents)), cents[i]
	for i, v := range cents {
		if !math.IsNaN(v) {
			last = v
		}
		held[i] = last
	}
	carrier := analysis.Smoothed(held)
	for i, v := range carrier {
		carrier[i] = pitch.Hz(v)
	}
	return carrier
}

// at reads x between its samples, and holds its ends.
func at(x []float64, position float64) float64 {
	position = min(max(position, 0), float64(len(x)-1))
	i := int(position)
	return x[i] + (position-float64(i))*(x[min(i+1, len(x)-1)]-x[i])
}
