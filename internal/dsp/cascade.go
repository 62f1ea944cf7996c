package dsp

import (
	"math"
	"math/cmplx"
	"slices"
)

// A Cascade is a recursive filter for whole signals, as second-order stages.
// It holds no state, so goroutines may share one. Its frequencies are in
// cycles per sample.
type Cascade []cascadeStage

type cascadeStage struct{ b0, b1, b2, a1, a2 float64 }

// A Pass says which side of its edge a filter keeps.
type Pass bool

// The two kinds of filter.
const (
	PassBelow Pass = false
	PassAbove Pass = true
)

// Butterworth designs a filter of even order that is 3 dB down at edge.
func Butterworth(pass Pass, order int, edge float64) Cascade {
	c := make(Cascade, order/2)
	for k := range c {
		sin, cos := math.Sincos(math.Pi * float64(2*k+1) / float64(2*order))
		c[k] = bilinearStage(pass, edge, complex(-sin, cos), 0)
	}
	return c
}

// Chebyshev2 designs a type II Chebyshev filter of even order, whose stop band
// begins at edge and lies stopDB down.
func Chebyshev2(pass Pass, order int, edge, stopDB float64) Cascade {
	mu := math.Asinh(math.Sqrt(math.Pow(10, stopDB/10)-1)) / float64(order)
	c := make(Cascade, order/2)
	for k := range c {
		sin, cos := math.Sincos(math.Pi * float64(2*k+1) / float64(2*order))
		c[k] = bilinearStage(pass, edge, 1/complex(-math.Sinh(mu)*sin, math.Cosh(mu)*cos), cos)
	}
	return c
}

// bilinearStage maps a pair of poles of a low-pass prototype, and its zeros at
// ±i/inverseZero, to a digital stage of unit gain in the pass band.
func bilinearStage(pass Pass, edge float64, pole complex128, inverseZero float64) cascadeStage {
	warp := math.Tan(math.Pi * edge)
	inversePole := 1 / (real(pole)*real(pole) + imag(pole)*imag(pole))
	digital := func(s2, s1 float64) (z0, z1, z2 float64) { // of s2·s² + s1·s + 1
		s0 := 1.0
		if pass == PassAbove {
			s2, s0 = s0, s2
		}
		s1, s0 = s1*warp, s0*warp*warp
		return s2 + s1 + s0, 2 * (s0 - s2), s2 - s1 + s0
	}
	b0, b1, b2 := digital(inverseZero*inverseZero, 0)
	a0, a1, a2 := digital(inversePole, -2*real(pole)*inversePole)
	return cascadeStage{b0 / a0, b1 / a0, b2 / a0, a1 / a0, a2 / a0}
}

// ZeroPhaseGain is the gain of [Cascade.ZeroPhase] at a frequency.
func (c Cascade) ZeroPhaseGain(frequency float64) float64 {
	z, gain := cmplx.Rect(1, -2*math.Pi*frequency), 1.0
	for _, s := range c {
		gain *= cmplx.Abs((complex(s.b0, 0) + z*(complex(s.b1, 0)+z*complex(s.b2, 0))) /
			(1 + z*(complex(s.a1, 0)+z*complex(s.a2, 0))))
	}
	return gain * gain
}

// ZeroPhase returns x filtered forwards and then backwards. Each end is first
// continued by up to pad samples of its own point reflection, which keeps its slope.
func (c Cascade) ZeroPhase(x []float64, pad int) []float64 {
	n := len(x)
	if n == 0 {
		return nil
	}
	pad = min(pad, n-1)
	y := make([]float64, n+2*pad)
	copy(y[pad:], x)
	for i := 1; i <= pad; i++ {
		y[pad-i] = 2*x[0] - x[i]
		y[pad+n-1+i] = 2*x[n-1] - x[n-1-i]
	}
	for range 2 {
		for _, s := range c {
			s.run(y)
		}
		slices.Reverse(y)
	}
	return y[pad : pad+n]
}

// run filters y in place, as though its first value had always been there.
func (s cascadeStage) run(y []float64) {
	settled := y[0] * (s.b0 + s.b1 + s.b2) / (1 + s.a1 + s.a2)
	z2 := s.b2*y[0] - s.a2*settled
	z1 := s.b1*y[0] - s.a1*settled + z2
	for i, in := range y {
		out := s.b0*in + z1
		z1, z2 = s.b1*in-s.a1*out+z2, s.b2*in-s.a2*out
		y[i] = out
	}
}
