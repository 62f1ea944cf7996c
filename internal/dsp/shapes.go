package dsp

import "math"

// Ramp rises smoothly from 0, where x is from, to 1, where x is to, and is level
// beyond both. from may be the greater.
func Ramp(x, from, to float64) float64 {
	u := (x - from) * (1 / (to - from)) // no division is left when the ends are constants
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

// Hann fills w with a raised-cosine window that sums to 1, and returns it.
func Hann(w []float32) []float32 {
	n := len(w)
	sin, cos := math.Sincos(math.Pi / float64(n))
	z := complex(cos, sin)
	turn, scale := z*z, 1/float64(n)
	for i := range w {
		w[i] = float32((1 - real(z)) * scale)
		z *= turn
	}
	return w
}

// LongestRun is the most elements that Crossfade takes at a call, and the furthest that Slope counts.
const LongestRun = 1536

// counting holds 0, 1, 2…, which is quicker to read than to convert or add up.
var counting = func() (c [LongestRun]float32) {
	for i := range c {
		c[i] = float32(i)
	}
	return c
}()

// Blend sets dst[i] to a[i] where w[i] is 0, b[i] where it is 1, and in proportion between.
func Blend(dst, a, b, w []float32) {
	a, b, w = a[:len(dst)], b[:len(dst)], w[:len(dst)]
	for i := range dst {
		dst[i] = a[i] + w[i]*(b[i]-a[i])
	}
}

// A sum with rounder has no bits after the point, and the nearest whole number in its lowest.
const rounder = 3 << 51

// Exp2 is 2 to the power x, to 9 digits and for x within ±1000, in a fraction of math.Exp2's time.
func Exp2(x float64) float64 {
	whole := x + rounder
	y := (x - (whole - rounder)) * math.Ln2
	s := y * y
	sum := 1 + y + s*(1.0/2+y*(1.0/6)) + s*s*(1.0/24+y*(1.0/120)+s*(1.0/720+y*(1.0/5040)+s*(1.0/40320)))
	return sum * math.Float64frombits((math.Float64bits(whole)+1023)<<52)
}

// Sine is the sine of an angle in turns, to 9 digits and in a fraction of math.Sin's time.
func Sine(turns float64) float64 {
	halves := 2*turns + rounder
	y := (2*turns - (halves - rounder)) * math.Pi
	s := y * y
	q := s * s
	sum := 1 - s*(1.0/6) + q*(1.0/120-s*(1.0/5040)) + q*q*(1.0/362880-s*(1.0/39916800)+q*(1.0/6227020800-s*(1.0/1307674368000)))
	return math.Float64frombits(math.Float64bits(y*sum) ^ math.Float64bits(halves)<<63)
}

// Phasor is the unit phasor at an angle in turns.
func Phasor(turns float64) complex128 { return complex(Sine(turns+0.25), Sine(turns)) }

// Angle is that of a phasor other than 0, in turns from -½ to ½, to 6 digits and in a fraction of math.Atan2's time.
func Angle(re, im float64) float64 {
	x, y := math.Abs(re), math.Abs(im)
	// Turned back by an eighth, and then halved, the angle lies within a sixteenth of a turn.
	z := (y - x) / (x + y + math.Sqrt(2*(x*x+y*y)))
	s := z * z
	q := s * s
	turns := 1.0/8 + z*(1/math.Pi)*(1-s*(1.0/3)+q*(1.0/5-s*(1.0/7))+q*q*(1.0/9-s*(1.0/11)))
	return math.Copysign(0.25-math.Copysign(0.25-turns, re), im)
}

// Ratio is the ratio of frequencies that a finite number of cents spans. Of cents above 1 Hz, it is the frequency.
func Ratio(cents float64) float64 { return Exp2(cents * (1.0 / 1200)) }

// Log2 is within 1e-8 of math.Log2 for a positive, normal x, in a fraction of its time.
func Log2(x float64) float64 {
	const root = 0x3fe6a09e667f3bcd // the bits of √½
	bits := math.Float64bits(x)
	whole := int64(bits-root) >> 52
	m := math.Float64frombits(bits - uint64(whole)<<52) // from √½ to √2
	z := (m - 1) / (m + 1)
	s := z * z
	return float64(whole) + z*(2/math.Ln2)*(1+s*(1.0/3)+s*s*(1.0/5+s*(1.0/7)+s*s*(1.0/9)))
}

// Peak returns the greatest magnitude among finite samples, or 0 if there are none.
func Peak(x []float32) float32 {
	var a, b uint32 // without its sign, a float's bits rise as it does
	for ; len(x) >= 2; x = x[2:] {
		a, b = max(a, math.Float32bits(x[0])<<1), max(b, math.Float32bits(x[1])<<1)
	}
	if len(x) > 0 {
		a = max(a, math.Float32bits(x[0])<<1)
	}
	return math.Float32frombits(max(a, b) >> 1)
}
