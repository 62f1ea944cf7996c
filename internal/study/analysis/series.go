package analysis

import (
	"iter"
	"math"
	"math/cmplx"
	"slices"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/stat"

	"github.com/vibfx/vibfx/internal/dsp"
	"github.com/vibfx/vibfx/internal/pitch"
)

// frameRate is that of a contour, in Hz.
const frameRate = 1 / pitch.Step

// frames is the number of frames in a length of time.
func frames(seconds float64) int { return int(math.Round(seconds * frameRate)) }

// runs yields the bounds of each run of the indices below n for which holds is true.
func runs(n int, holds func(i int) bool) iter.Seq2[int, int] {
	return func(yield func(from, to int) bool) {
		for from := 0; from < n; from++ {
			to := from
			for to < n && holds(to) {
				to++
			}
			if to > from && !yield(from, to) {
				return
			}
			from = to
		}
	}
}

// Voiced yields the bounds of each run of frames that have a pitch.
func Voiced(cents []float64) iter.Seq2[int, int] {
	return runs(len(cents), func(i int) bool { return !math.IsNaN(cents[i]) })
}

// Median is the median of the values that are not NaN, or NaN if there are none.
func Median(x []float64) float64 {
	known := slices.DeleteFunc(slices.Clone(x), math.IsNaN)
	if len(known) == 0 {
		return math.NaN()
	}
	slices.Sort(known)
	return (known[(len(known)-1)/2] + known[len(known)/2]) / 2
}

// bridge draws a straight line between x[from] and x[to].
func bridge(x []float64, from, to int) {
	for i := from + 1; i < to; i++ {
		x[i] = x[from] + (x[to]-x[from])*float64(i-from)/float64(to-from)
	}
}

// Levelled returns x less the straight line that fits it best.
func Levelled(x []float64) []float64 {
	y := make([]float64, len(x))
	for i := range y {
		y[i] = float64(i)
	}
	offset, slope := stat.LinearRegression(y, x, nil, false)
	for i, v := range x {
		y[i] = v - offset - slope*float64(i)
	}
	return y
}

// share limits v to the range 0 to 1, and takes a NaN for 0.
func share(v float64) float64 {
	if v > 0 {
		return min(v, 1)
	}
	return 0
}

// contrast is the difference between two positive values as a share of their mean.
func contrast(a, b float64) float64 { return 2 * math.Abs(a-b) / (a + b) }

// centred returns x less its mean.
func centred(x []float64) []float64 {
	y := slices.Clone(x)
	floats.AddConst(-stat.Mean(x, nil), y)
	return y
}

var driftFilter = dsp.Butterworth(dsp.PassBelow, 4, 1.8/frameRate)

// swingOf returns x less its slope and its drift, which is whatever is slower than vibrato.
func swingOf(x []float64) []float64 {
	y := Levelled(x)
	// A point reflection would pin the drift to the last value, which may be a crest.
	pad := min(frames(0.5), len(y))
	padded := slices.Concat(y[:pad], y, y[len(y)-pad:])
	slices.Reverse(padded[:pad])
	slices.Reverse(padded[pad+len(y):])
	padded[0] = 0
	floats.Sub(y, driftFilter.ZeroPhase(append(padded, 0), 0)[pad:][:len(y)])
	return y
}

// Lead is the phase, in radians from -π to π, by which the swing of one contour
// leads that of another at a rate. It is read from their spectra, a second at a
// time, so that a rate that wanders does not blur it.
func Lead(of, over []float64, rate float64) float64 {
	size := min(frames(1), len(of))
	var cross complex128
	for i := 0; i+size <= len(of); i += max(1, size/4) {
		at := func(x []float64) complex128 {
			return dsp.Transform(dsp.Tapered(Levelled(x[i:i+size])), rate/frameRate)
		}
		cross += at(of) * cmplx.Conj(at(over))
	}
	return cmplx.Phase(cross)
}
