package dsp

import (
	"math"
	"math/bits"
	"math/cmplx"
)

// Tapered returns x under a Hann window that is centred on x[len(x)/2] and
// scaled so that a sine of amplitude 1 has a spectral peak of 1.
func Tapered(x []float64) []float64 {
	n := float64(len(x))
	y := make([]float64, len(x))
	turn := cmplx.Rect(1, 2*math.Pi/n)
	z := cmplx.Rect(1, -2*math.Pi*float64(len(x)/2)/n)
	for i, v := range x {
		y[i] = v * (1 + real(z)) * 2 / n
		z *= turn
	}
	return y
}

// Transform is the Fourier transform of x at one frequency, in cycles per
// sample, with x[len(x)/2] at time 0.
func Transform(x []float64, frequency float64) complex128 {
	var sum complex128
	turn := cmplx.Rect(1, -2*math.Pi*frequency)
	z := cmplx.Rect(1, 2*math.Pi*frequency*float64(len(x)/2))
	for _, v := range x {
		sum += complex(v*real(z), v*imag(z))
		z *= turn
	}
	return sum
}

// PowerOfTwoFrom is the least power of two that is n or more.
func PowerOfTwoFrom(n int) int { return 1 << bits.Len(uint(max(n, 1)-1)) }
