package main

import (
	"math"

	"github.com/vibfx/vibfx/internal/dsp"
)

const (
	peakRate    = 0.012
	weightDecay = 0.1  // with less, the real takes are learnt by heart
	warmUp      = 0.02 // of the updates
	momentum    = 0.9
	squareShare = 0.01 // of each gradient's square, in the mean that scales a bias's update
	mostNorm    = 2    // times the usual gradient's: one wild batch must not undo the rest
)

// An optimizer moves each matrix along its orthogonalised momentum (Muon; Jordan
// et al., 2024), and each bias as Adam does (Kingma and Ba, 2015).
type optimizer struct {
	network          *network
	velocity, square []float32
	usualNorm        float64
}

func newOptimizer(n *network) *optimizer {
	return &optimizer{network: n, velocity: make([]float32, len(n.weights)), square: make([]float32, len(n.weights))}
}

// update takes one step, some share of the way through the fit.
func (o *optimizer) update(progress float64) {
	gradient := o.network.gradient
	norm := math.Sqrt(float64(dsp.Dot(gradient, gradient)))
	if !(norm > 0 && norm < math.MaxFloat32) {
		return
	}
	if o.usualNorm == 0 {
		o.usualNorm = norm
	}
	scale := float32(min(1, mostNorm*o.usualNorm/norm))
	o.usualNorm += squareShare * (float64(scale)*norm - o.usualNorm)
	for i, g := range gradient {
		g *= scale
		o.velocity[i] += (1 - momentum) * (g - o.velocity[i])
		o.square[i] += squareShare * (g*g - o.square[i])
		gradient[i] = momentum*o.velocity[i] + (1-momentum)*g
	}

	rate, square := float32(peakRate*min(progress/warmUp, 1-progress)), o.square
	for _, l := range o.network.layers {
		input, bias, state := l.Split(l.gradient)
		_, biasSquare, _ := l.Split(square)
		orthogonalize(newMatrix(input, l.Width()))
		orthogonalize(newMatrix(state, l.Width()))
		for i, s := range biasSquare {
			bias[i] /= float32(math.Sqrt(float64(s))) + 1e-12
		}
		for i, g := range l.gradient {
			l.weights[i] -= rate * g
		}
		input, _, state = l.Split(l.weights)
		for _, m := range [][]float32{input, state} {
			for i := range m {
				m[i] *= 1 - rate*weightDecay
			}
		}
		square = square[l.Size():]
	}
}

// orthogonalize brings a matrix's singular values near to one another by five
// Newton-Schulz steps, and its elements to the size of an Adam update's.
func orthogonalize(x matrix) {
	if x.rows == 0 {
		return
	}
	const a, b, c, size = 3.4445, -4.7750, 2.0315, 0.2
	scale := func(v []float32, by float64) {
		for i := range v {
			v[i] *= float32(by)
		}
	}
	scale(x.data, 1/(math.Sqrt(float64(dsp.Dot(x.data, x.data)))+1e-20))
	n := x.rows
	gram, polynomial, old := make([]float32, n*n), make([]float32, n*n), make([]float32, len(x.data))
	for range 5 {
		clear(gram)
		addProduct(gram, x, x.transposed().packed(old))
		copy(polynomial, gram)
		scale(polynomial, b/c)
		addProduct(polynomial, newMatrix(gram, n), newMatrix(gram, n))
		scale(polynomial, c)
		copy(old, x.data)
		scale(x.data, a)
		addProduct(x.data, newMatrix(polynomial, n), newMatrix(old, x.columns))
	}
	scale(x.data, size*math.Sqrt(float64(max(x.rows, x.columns))))
}
