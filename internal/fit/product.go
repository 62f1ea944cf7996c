package main

import "github.com/vibfx/vibfx/internal/dsp"

// The rows of a product must be a multiple of tileRows, and its columns of tileColumns.
const tileRows, tileColumns = 4, 16

// deepest is how much of the inner dimension is taken at a time, so that it stays in the nearest cache.
const deepest = 96

// A matrix is a view of numbers: element (i, j) is at i*down + j*across.
type matrix struct {
	data          []float32
	rows, columns int
	down, across  int
}

func newMatrix(data []float32, columns int) matrix {
	return matrix{data, len(data) / columns, columns, columns, 1}
}

func (m matrix) transposed() matrix { return matrix{m.data, m.columns, m.rows, m.across, m.down} }

// packed copies m into store with its rows in one piece.
func (m matrix) packed(store []float32) matrix {
	for i := range m.rows {
		for j := range m.columns {
			store[i*m.columns+j] = m.data[i*m.down+j*m.across]
		}
	}
	return newMatrix(store[:m.rows*m.columns], m.columns)
}

// addProduct adds a times b to c. The rows of b and c must each be in one piece.
func addProduct(c []float32, a, b matrix) {
	c = c[:a.rows*b.columns]
	if !tiled || a.rows%tileRows != 0 || b.columns%tileColumns != 0 {
		addProductByRows(c, a, b)
		return
	}
	add, rows := addTiles, tileRows
	if tall && a.rows%(2*tileRows) == 0 {
		add, rows = addTallTiles, 2*tileRows
	}
	for k := 0; k < a.columns; k += deepest {
		for i := 0; i < a.rows; i += rows {
			add(&c[i*b.columns], &a.data[i*a.down+k*a.across], &b.data[k*b.down], a.down, a.across, b.columns, min(deepest, a.columns-k))
		}
	}
}

// addProductByRows is about half as fast, on the kernel that the engine has for every processor.
func addProductByRows(c []float32, a, b matrix) {
	row, sums := make([]float32, a.columns), make([]float32, b.columns)
	for i := range a.rows {
		for k := range row {
			row[k] = a.data[i*a.down+k*a.across]
		}
		dsp.MatVec(sums, b.data, row, b.down)
		for j, v := range sums {
			c[i*b.columns+j] += v
		}
	}
}
