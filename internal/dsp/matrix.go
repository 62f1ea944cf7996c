package dsp

import "math"

// A Matrix holds a network's weights to about three digits, so that two fit
// in a word. A product with it takes as long as reading it from the cache does.
type Matrix struct {
	width, height int
	rows          []float32
	pairs         []uint32 // for AVX-512: each is an even row's weight, and its lower half the upper half of the next row's
}

// NewMatrix takes an even number of rows, whose width is a multiple of 16.
func NewMatrix(weights []float32, width int) Matrix {
	m := Matrix{width: width, height: len(weights) / width, rows: make([]float32, len(weights)), pairs: make([]uint32, len(weights)/2)}
	for i := range m.pairs {
		const half, upper = 1 << 15, 0xFFFF0000
		at := i/width*2*width + i%width
		low, even := (math.Float32bits(weights[at+width])+half)>>16, math.Float32bits(weights[at])
		if even&^(1<<31) < 1<<24 { // what is added to it must not make a subnormal number
			even = 1 << 29
		}
		m.pairs[i] = (even+half-low)&upper | low
		m.rows[at], m.rows[at+width] = math.Float32frombits(m.pairs[i]), math.Float32frombits(low<<16)
	}
	return m
}

// Times sets dst to the sum of the rows, each times its element of v.
func (m *Matrix) Times(dst, v []float32) {
	dst, v = dst[:m.width], v[:m.height]
	if wide {
		pairsWide(&dst[0], &m.pairs[0], &v[0], m.width, len(v))
		return
	}
	MatVec(dst, m.rows, v, m.width)
}
