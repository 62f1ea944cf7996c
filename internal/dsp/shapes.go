package dsp

import "math"

// Ramp rises smoothly from 0, where x is from, to 1, where x is to, and is level
// beyond both. from may be the greater.
func Ramp(x, from, to float64) float64 {
	u := (x - from) / (to - from)
	if u >= 1 {
		return 1
	}
	if u > 0 {
		return u * u * (3 - 2*u)
	}
	return 0
}

// Clamp returns x, or the bound that it lies beyond. Unlike min and max it
// compiles to no test for NaN, which tells in the engine's inner loops.
func Clamp(x, low, high float64) float64 {
	if x < low {
		return low
	}
	if x > high {
		return high
	}
	return x
}

// Hann returns a raised-cosine window of n points that sum to 1.
func Hann(n int) []float32 {
	w := make([]float32, n)
	sin, cos := math.Sincos(math.Pi / float64(n))
	z := complex(cos, sin)
	turn := z * z
	for i := range w {
		w[i] = float32((1 - real(z)) / float64(n))
		z *= turn
	}
	return w
}
