package dsp

import "math"

// A Matrix holds a network's weights to about three digits, so that two fit
// in a word. A product with it takes as long as reading it from the cache does.
type Matrix struct {
	width, height int
	rows          []float32
	pairs         []uint32 // in their place for AVX-512 and AVX2: each is an even row's weight, and its lower half the upper half of the next row's
}

// NewMatrix takes an even number of rows, whose width is a multiple of 16.
func NewMatrix(weights []float32, width int) Matrix {
	m := Matrix{width: width, height: len(weights) / width}
	if wide || avx2 {
		m.pairs = make([]uint32, len(weights)/2)
	} else {
		m.rows = make([]float32, len(weights))
	}
	for row := 0; row < m.height; row += 2 {
		for column := range width {
			at := row*width + column
			if pair := pack(weights[at], weights[at+width]); m.pairs != nil {
				m.pairs[row/2*width+column] = pair
			} else {
				m.rows[at], m.rows[at+width] = math.Float32frombits(pair), math.Float32frombits(pair<<16)
			}
		}
	}
	return m
}

// pack returns the word that is nearest to one weight, and is nearest to another when shifted up by half.
func pack(first, second float32) uint32 {
	const half, upper = 1 << 15, 0xFFFF0000
	low, bits := (math.Float32bits(second)+half)>>16, math.Float32bits(first)
	if bits&^(1<<31) < 1<<24 { // what is added to it must not make a subnormal number
		bits = 1 << 29
	}
	return (bits+half-low)&upper | low
}

// Times sets dst to the sum of the rows, each times its element of v.
func (m *Matrix) Times(dst, v []float32) {
	dst, v = dst[:m.width], v[:m.height]
	switch {
	case wide:
		pairsWide(&dst[0], &m.pairs[0], &v[0], m.width, len(v))
	case avx2:
		pairsAVX2(&dst[0], &m.pairs[0], &v[0], m.width, len(v))
	default:
		MatVec(dst, m.rows, v, m.width)
	}
}
