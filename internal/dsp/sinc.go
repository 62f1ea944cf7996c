package dsp

import (
	"math"
	"sync"
)

// A Position is a place in a signal, in samples, with 32 bits after the point.
// Unlike a float, it adds up exactly.
type Position int64

// OneSample is the step that reads a signal at its own speed.
const OneSample Position = 1 << 32

// PositionOf converts a number of samples.
func PositionOf(samples float64) Position { return Position(samples * float64(OneSample)) }

// Whole returns the sample at or before p.
func (p Position) Whole() int { return int(p >> 32) }

// Samples returns p as a number of samples.
func (p Position) Samples() float64 { return float64(p) / float64(OneSample) }

const (
	// SincTaps samples go into each interpolated one: flat to three eighths of
	// the sample rate, for eight samples of look-ahead.
	SincTaps = 16

	sincRowBits  = 7 // the assembly relies on this and on SincTaps
	sincRestBits = 32 - sincRowBits
	sincBeta     = 6.5 // Kaiser's: errors 70 dB down
)

// A sincTable holds the kernel at evenly spaced fractions, each with its change
// for one unit of Position.
type sincTable [1 << sincRowBits]struct{ base, slope [SincTaps]float32 }

func (t *sincTable) kernel(k *[SincTaps]float32, pos Position) {
	row, rest := &t[uint32(pos)>>sincRestBits], float32(pos&(1<<sincRestBits-1))
	for i := range k {
		k[i] = row.base[i] + rest*row.slope[i]
	}
}

// sincTerms hold the first half of the same kernel as polynomials (Farrow, 1988), which suit AVX-512 better
// than the table. The other half is its mirror image. With u for the fraction less a half, the kernel
// draws a straight line between two samples, and adds ¼-u² times these polynomials in u, constant term first.
type sincTerms [SincTaps / 2][4]float32

// newSincTerms interpolates at Chebyshev's points, by Lagrange's formula.
func newSincTerms() *sincTerms {
	const n = len(sincTerms{}[0])
	point := func(i int) float64 { return math.Cos(math.Pi*float64(i+1)/float64(n+1)) / 2 }
	terms := new(sincTerms)
	for i := range n {
		u := point(i)
		basis := [n]float64{1 / (0.25 - u*u)}
		for j := range n {
			for power, lower := 0, 0.0; j != i && power < n; power++ {
				basis[power], lower = (lower-point(j)*basis[power])/(u-point(j)), basis[power]
			}
		}
		curve := sincKernel(u + 0.5)
		curve[len(terms)-1] -= 0.5 - u
		for tap := range terms {
			for power, b := range basis {
				terms[tap][power] += float32(b * curve[tap])
			}
		}
	}
	return terms
}

// Sinc reads a signal between its samples.
type Sinc struct {
	table *sincTable
	terms *sincTerms
}

// NewSinc returns the interpolator, which all callers share.
var NewSinc = sync.OnceValue(func() Sinc {
	t := new(sincTable)
	next := sincKernel(0)
	for r := range t {
		this := next
		next = sincKernel(float64(r+1) / float64(len(t)))
		for i := range this {
			t[r].base[i] = float32(this[i])
			t[r].slope[i] = float32((next[i] - this[i]) / (1 << sincRestBits))
		}
	}
	return Sinc{t, newSincTerms()}
})

func sincKernel(fraction float64) (k [SincTaps]float64) {
	KaiserSinc(k[:], SincTaps/2-1+fraction, SincTaps/2, 0.5, sincBeta)
	return k
}

// Read sets dst[i] to the signal at pos+i·step, for a positive step. It uses x from SincTaps/2-1
// before the first position to SincTaps/2 after the last. A call may overwrite
// dst up to its Padded length, and read as much further in x, so both need that capacity.
func (s Sinc) Read(dst, x []float32, pos, step Position) {
	if len(dst) == 0 {
		return
	}
	pos -= (SincTaps/2 - 1) * OneSample
	if step == OneSample {
		var k [SincTaps]float32
		s.table.kernel(&k, pos)
		Correlate(dst[:Padded(len(dst))], x[pos.Whole():], k[:])
		return
	}
	_, _ = x[pos.Whole()], x[(pos+Position(len(dst)-1)*step).Whole()+SincTaps-1]
	switch {
	case wide:
		run := min(wideLanes, 1+int((wideLanes-1)*OneSample/step)) // outputs that lie among one vector's samples
		resampleWide(&dst[0], &x[0], s.terms, &counting[0], len(dst), run, pos, step)
	case vector:
		resampleVec(&dst[0], &x[0], s.table, len(dst), pos, step)
	default:
		resampleGo(dst, x, s.table, pos, step)
	}
}

// KaiserSinc fills k with a low-pass filter of unit gain, centred on a
// fractional index and reaching as far to each side. The cutoff is in cycles a sample.
func KaiserSinc(k []float64, centre, reach, cutoff, beta float64) {
	sum := 0.0
	for i := range k {
		t := float64(i) - centre
		k[i] = besselI0(beta * math.Sqrt(max(0, 1-t*t/(reach*reach))))
		if x := 2 * math.Pi * cutoff * t; x != 0 {
			k[i] *= math.Sin(x) / x
		}
		sum += k[i]
	}
	for i := range k {
		k[i] /= sum
	}
}

func besselI0(x float64) float64 {
	sum, term := 1.0, 1.0
	for k := 1.0; term > 1e-10; k++ {
		term *= x * x / (4 * k * k)
		sum += term
	}
	return sum
}
