package dsp

import (
	"math"
	"slices"
)

// The operations here are put together from the kernels in kernels.go, or written
// as plain loops. With AVX-512 or AVX2, each is a single kernel that is tested against that.

// Slope multiplies x[i] by start + (first+i)·step. first+len(x) is at most LongestRun.
func Slope(x []float32, start, step float32, first int) {
	counts := counting[first:][:len(x)]
	switch {
	case wide && len(x) > 0:
		slopeWide(&x[0], &counts[0], len(x), start, step)
	case avx2 && len(x) > 0:
		slopeAVX2(&x[0], &counts[0], len(x), start, step)
	default:
		for i, n := range counts {
			x[i] *= start + n*step
		}
	}
}

// Decimate sets dst[i] to the sum of k[j]*x[(i+1)*factor-1+j]. scratch has room for
// the Padded length of factor times dst, and x the capacity to fill it.
func Decimate(dst, x, k, scratch []float32, factor int) {
	x = x[:len(dst)*factor+len(k)-1]
	switch {
	case wide && factor == 2 && len(k)%2 == 0:
		halveWide(&dst[0], &x[1], &k[0], len(dst), len(k))
	case avx2 && factor == 2 && len(k)%2 == 0 && len(dst) >= 2*lanes:
		halveAVX2(&dst[0], &x[1], &k[0], len(dst), len(k))
	case factor > 4:
		for i := range dst {
			dst[i] = Dot(k, x[(i+1)*factor-1:])
		}
	default: // filtering every sample in one call is quicker than a call for each one kept
		Correlate(scratch[:Padded(len(dst)*factor)], x, k)
		for i := range dst {
			dst[i] = scratch[(i+1)*factor-1]
		}
	}
}

// A Match compares a signal x with y, y[1:] and y[2:], under a window.
type Match struct {
	Products, Energies [3]float32 // the sums of w·x·y and of w·y·y
	Power              float32    // that of w·x·x
	_                  float32    // fills a vector
}

// Measure fills in the match. The length of w must be Padded and not 0, and scratch must be 2 longer.
func (m *Match) Measure(w, x, y, scratch []float32) {
	x, y = x[:len(w)], y[:len(w)+2]
	switch {
	case wide:
		matchWide(m, &w[0], &x[0], &y[0], len(w))
	case avx2 && len(w)%lanes == 0:
		matchAVX2(m, &w[0], &x[0], &y[0], len(w))
	default:
		Mul(scratch[:len(w)], w, x)
		m.Power, m.Products = Dot(scratch[:len(w)], x), Dot3(scratch[:len(w)], y)
		Mul(scratch[:len(y)], y, y)
		m.Energies = Dot3(w, scratch)
	}
}

// Harmonics sets sums[k] to the sum of x[i]·(cos[i]+j·sin[i])^(k+1), for phasors
// of unit length. It uses up x, whose length must be Padded and not 0, and as much of scratch.
func Harmonics(sums []complex64, x, scratch, cos, sin []float32) {
	im, cos, sin := scratch[:len(x)], cos[:len(x)], sin[:len(x)]
	clear(im)
	for wide && len(sums) > 0 {
		var next [12]complex64
		harmonicsWide(&next, &x[0], &im[0], &cos[0], &sin[0], len(x))
		sums = sums[copy(sums, next[:]):]
	}
	for avx2 && len(sums) > 0 && len(x)%lanes == 0 {
		var next [4]complex64
		harmonicsAVX2(&next, &x[0], &im[0], &cos[0], &sin[0], len(x))
		sums = sums[copy(sums, next[:]):]
	}
	for k := range sums {
		sums[k] = Turn(x, im, cos, sin, 0)
	}
}

// Series sets dst[i] to the real part of the sum of terms[k]·(cos[i]+j·sin[i])^(k+1), for phasors
// of unit length. The length of dst must be Padded and not 0, and scratch as long.
func Series(dst, scratch, cos, sin []float32, terms []complex64) {
	im, cos, sin := scratch[:len(dst)], cos[:len(dst)], sin[:len(dst)]
	switch {
	case wide && len(terms) > 0:
		seriesWide(&dst[0], &cos[0], &sin[0], &terms[0], len(dst), len(terms))
	case avx2 && len(terms) > 0 && len(dst) >= 3*lanes:
		seriesAVX2(&dst[0], &cos[0], &sin[0], &terms[0], len(dst), len(terms))
	default:
		clear(dst)
		clear(im)
		for _, term := range slices.Backward(terms) {
			Turn(dst, im, cos, sin, term)
		}
	}
}

// Spiral sets re[i]+j·im[i] to first·turn^i.
func Spiral(re, im []float32, first, turn complex128) {
	im = im[:len(re)]
	if wide && len(re) > 0 {
		spiralWide(&re[0], &im[0], len(re), float32(real(first)), float32(imag(first)), float32(real(turn)), float32(imag(turn)))
		return
	}
	if avx2 && len(re) > 0 {
		spiralAVX2(&re[0], &im[0], len(re), float32(real(first)), float32(imag(first)), float32(real(turn)), float32(imag(turn)))
		return
	}
	z, twice, i := first, turn*turn, 0
	for ; i+1 < len(re); i, z = i+2, z*twice { // two at a time halves the chain of dependent operations
		between := z * turn
		re[i], im[i], re[i+1], im[i+1] = float32(real(z)), float32(imag(z)), float32(real(between)), float32(imag(between))
	}
	if i < len(re) {
		re[i], im[i] = float32(real(z)), float32(imag(z))
	}
}

// Offset sets dst[i] to x[i]+bias[i], or if rectified to 0 where that is negative. dst may be x.
func Offset(dst, x, bias []float32, rectified bool) {
	x, bias = x[:len(dst)], bias[:len(dst)]
	floor, sign := float32(-math.MaxFloat32), uint32(0)
	if rectified {
		floor, sign = 0, math.MaxUint32
	}
	done := 0
	if wide && len(dst) >= wideLanes {
		done = len(dst) &^ (wideLanes - 1)
		offsetWide(&dst[0], &x[0], &bias[0], done, floor)
	} else if avx2 && len(dst) >= lanes {
		done = len(dst) &^ (lanes - 1)
		offsetAVX2(&dst[0], &x[0], &bias[0], done, floor)
	}
	for i := done; i < len(dst); i++ {
		bits := math.Float32bits(x[i] + bias[i])
		dst[i] = math.Float32frombits(bits &^ (sign & uint32(int32(bits)>>31))) // no branch to mispredict
	}
}

// Gate takes a gated recurrent layer from one state to the next, given the products
// of its two matrices. It leaves in gates, which may be sums, the tanh of the reset
// gate, of the update gate and of the proposal.
func Gate(next, state, gates, sums, bias, fedBack []float32) {
	n := len(state)
	next, gates, sums, bias, fedBack = next[:n], gates[:3*n], sums[:3*n], bias[:3*n], fedBack[:3*n]
	if wide && n > 0 && n%wideLanes == 0 {
		gateWide(&next[0], &state[0], &gates[0], &sums[0], &bias[0], &fedBack[0], &tanhTerms[0], n)
		return
	}
	if avx2 && n > 0 && n%lanes == 0 {
		gateAVX2(&next[0], &state[0], &gates[0], &sums[0], &bias[0], &fedBack[0], &tanhTerms[0], n)
		return
	}
	both := gates[:2*n]
	for i, v := range fedBack[:len(both)] {
		both[i] = v + sums[i] + bias[i]
	}
	Tanh(both)
	reset, update, proposal := gates[:n], gates[n:][:n], gates[2*n:][:n]
	sums, bias, fedBack = sums[2*n:][:n], bias[2*n:][:n], fedBack[2*n:][:n]
	for i, r := range reset {
		proposal[i] = sums[i] + bias[i] + (0.5+0.5*r)*fedBack[i]
	}
	Tanh(proposal)
	for i, p := range proposal {
		next[i] = p + (0.5+0.5*update[i])*(state[i]-p)
	}
}
