package dsp

// This file states what each vector kernel computes, as plain Go. The assembly
// in *.s is tested against it, and it runs where there is none.
//
// Every kernel gives an element the same value wherever it falls in a call, so
// that the engine's output does not depend on the size of its blocks.

// The numbers of elements that the assembly takes at a time, and that it does with AVX-512.
const lanes, wideLanes = 8, 16

// Dot returns the sum of a[i]*b[i]. b must be at least as long as a.
func Dot(a, b []float32) float32 {
	b = b[:len(a)]
	if wide && len(a) > 0 {
		return dotWide(&a[0], &b[0], len(a))
	}
	if !vector || len(a) < lanes {
		return dotGo(a, b)
	}
	n := len(a) &^ (lanes - 1)
	return dotVec(&a[0], &b[0], n) + dotGo(a[n:], b[n:])
}

func dotGo(a, b []float32) (sum float32) {
	for i, x := range a {
		sum += x * b[i]
	}
	return sum
}

// Dot3 returns the dot products of a with b, b[1:] and b[2:]. The length of a must be Padded.
func Dot3(a, b []float32) (sums [3]float32) {
	b = b[:len(a)+2]
	if !vector || len(a) == 0 || len(a)%lanes != 0 {
		correlateGo(sums[:], b, a)
	} else {
		sums[0], sums[1], sums[2] = dot3Vec(&a[0], &b[0], len(a))
	}
	return sums
}

// Mul sets dst[i] to a[i]*b[i]. dst may be a or b.
func Mul(dst, a, b []float32) {
	a, b = a[:len(dst)], b[:len(dst)]
	if wide && len(dst) > 0 {
		mulWide(&dst[0], &a[0], &b[0], len(dst))
		return
	}
	n := 0
	if vector && len(dst) >= lanes {
		n = len(dst) &^ (lanes - 1)
		mulVec(&dst[0], &a[0], &b[0], n)
	}
	mulGo(dst[n:], a[n:], b[n:])
}

func mulGo(dst, a, b []float32) {
	for i := range dst {
		dst[i] = a[i] * b[i]
	}
}

// Padded rounds a length up to what the kernels that ask for it accept.
func Padded(n int) int { return (n + lanes - 1) &^ (lanes - 1) }

// Correlate sets dst[i] to the sum of k[j]*x[i+j]. The length of dst must be
// Padded, k must not be empty, and dst must not overlap x.
func Correlate(dst, x, k []float32) {
	x = x[:len(dst)+len(k)-1]
	switch {
	case !vector || len(dst) == 0 || len(dst)%lanes != 0:
		correlateGo(dst, x, k)
	case wide:
		correlateWide(&dst[0], &x[0], &k[0], len(dst), len(k))
	default:
		correlateVec(&dst[0], &x[0], &k[0], len(dst), len(k), 1)
	}
}

func correlateGo(dst, x, k []float32) {
	for i := range dst {
		dst[i] = dotGo(k, x[i:])
	}
}

// MatVec sets dst to the sum of a matrix's rows, each times its element of v. The
// rows begin stride elements apart. The length of dst must be Padded, v must not
// be empty, and dst must overlap neither.
func MatVec(dst, matrix, v []float32, stride int) {
	matrix = matrix[:len(dst)+(len(v)-1)*stride]
	switch {
	case !vector || len(dst) == 0 || len(dst)%lanes != 0:
		matVecGo(dst, matrix, v, stride)
	case wide:
		matVecWide(&dst[0], &matrix[0], &v[0], len(dst), len(v), stride)
	default:
		correlateVec(&dst[0], &matrix[0], &v[0], len(dst), len(v), stride)
	}
}

func matVecGo(dst, matrix, v []float32, stride int) {
	clear(dst)
	for j, weight := range v {
		for i, x := range matrix[j*stride:][:len(dst)] {
			dst[i] += weight * x
		}
	}
}

// tanhTerms are the bounds within which the [7/6] Padé approximant of tanh stays under 1, and its coefficients.
var tanhTerms = [8]float32{-4.97, 4.97, 378, 17325, 135135, 28, 3150, 62370}

// Tanh replaces each element by its hyperbolic tangent, to four digits. The length of x must be Padded.
func Tanh(x []float32) {
	if !vector || len(x) == 0 || len(x)%lanes != 0 {
		tanhGo(x)
		return
	}
	tanhVec(&x[0], &tanhTerms[0], len(x))
}

func tanhGo(x []float32) {
	c := &tanhTerms
	for i, v := range x {
		v = min(max(v, c[0]), c[1])
		s := v * v
		x[i] = v * (((s+c[2])*s+c[3])*s + c[4]) / (((c[5]*s+c[6])*s+c[7])*s + c[4])
	}
}

// BankSize is the number of resonators in a [Bank].
const BankSize = 16

// A Bank is a set of two-pole band-pass filters. Each has the feedback of its last
// two states, a Gain that grows by Step each sample, and those states. The kernels rely on this order.
type Bank struct{ First, Second, Gain, Step, Last, Before [BankSize]float32 }

// Resonate drives the bank with x, and adds to x each resonator's change over two samples, times its gain.
func (b *Bank) Resonate(x []float32) {
	switch {
	case !vector || len(x) == 0:
		b.resonateGo(x)
	case wide:
		resonateWide(&x[0], b, len(x))
	default:
		resonateVec(&x[0], &b.First[0], len(x))
	}
}

func (b *Bank) resonateGo(x []float32) {
	for i, v := range x {
		for k := range BankSize {
			y := v + b.Second[k]*b.Before[k] + b.First[k]*b.Last[k]
			b.Gain[k] += b.Step[k]
			x[i] += b.Gain[k] * (y - b.Before[k])
			b.Last[k], b.Before[k] = y, b.Last[k]
		}
	}
}

// Turn replaces each complex number re[i]+j·im[i] by its sum with c, times
// cos[i]+j·sin[i], and returns the sum of the results. Called once a harmonic,
// it is both a Fourier analysis and Horner's rule for the synthesis. The
// length of re must be Padded.
func Turn(re, im, cos, sin []float32, c complex64) complex64 {
	im, cos, sin = im[:len(re)], cos[:len(re)], sin[:len(re)]
	if !vector || len(re) == 0 || len(re)%lanes != 0 {
		return turnGo(re, im, cos, sin, c)
	}
	return complex(turnVec(&re[0], &im[0], &cos[0], &sin[0], len(re), real(c), imag(c)))
}

func turnGo(re, im, cos, sin []float32, c complex64) complex64 {
	var sumRe, sumIm float32
	for i := range re {
		x, y := re[i]+real(c), im[i]+imag(c)
		re[i], im[i] = x*cos[i]-y*sin[i], x*sin[i]+y*cos[i]
		sumRe += re[i]
		sumIm += im[i]
	}
	return complex(sumRe, sumIm)
}

// Crossfade moves a towards b along Ramp's curve, which is frames long and has
// reached frame first at a[0]. It must not run out before the end of a. Both may
// be used up to their Padded length, and need that capacity.
func Crossfade(a, b []float32, first, frames int) {
	n := Padded(len(a))
	a, b = a[:n], b[:n]
	if step := 1 / float32(frames); vector && n > 0 {
		crossfadeVec(&a[0], &b[0], &counting[:n][0], n, float32(first), step)
	} else {
		crossfadeGo(a, b, float32(first), step)
	}
}

func crossfadeGo(a, b []float32, first, step float32) {
	for i := range a {
		u := (first + float32(i)) * step
		a[i] += u * u * (3 - 2*u) * (b[i] - a[i])
	}
}

// resampleGo sets dst[i] to the dot product of SincTaps samples of x, from the
// whole part of pos+i·step on, with the kernel for its fractional part.
func resampleGo(dst, x []float32, table *sincTable, pos, step Position) {
	var k [SincTaps]float32
	for i := range dst {
		table.kernel(&k, pos)
		dst[i] = dotGo(k[:], x[pos.Whole():])
		pos += step
	}
}
