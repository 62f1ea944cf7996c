package main

import (
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/vibfx/vibfx/internal/dsp"
)

func smallMaterial() *material {
	m := &material{synthetic: make([]take, 4)}
	parallel(len(m.synthetic), 3, func(i int, c chance) { m.synthetic[i] = synthesize(c) })
	return m
}

func TestTiledProductMatchesThePlainOne(t *testing.T) {
	r := rand.New(rand.NewPCG(1, 2))
	random := func(n int) []float32 {
		x := make([]float32, n)
		for i := range x {
			x[i] = r.Float32() - 0.5
		}
		return x
	}
	b := newMatrix(random(200*32), 32)
	for _, a := range []matrix{newMatrix(random(8*200), 200), newMatrix(random(8*200), 8).transposed(), newMatrix(random(12*200), 200)} {
		got := random(a.rows * 32)
		want := slices.Clone(got)
		addProduct(got, a, b)
		addProductByRows(want, a, b)
		for i := range got {
			if math.Abs(float64(got[i]-want[i])) > 1e-4 {
				t.Fatalf("element %d is %v, want %v", i, got[i], want[i])
			}
		}
	}
}

func TestGradientsAreThoseOfTheLoss(t *testing.T) {
	from := smallMaterial()
	for _, m := range models {
		tr := newTrainer(m, from, 1)
		tr.load()
		total := func() float64 {
			for i := range tr.lanes {
				tr.network.forget(i)
				tr.lanes[i].decision.Chosen = 0
			}
			sum := tr.run()
			return sum.left + sum.harm + sum.verdict
		}
		for i, l := range tr.network.layers {
			total()
			along, weights := slices.Clone(l.gradient), slices.Clone(l.weights)
			norm := math.Sqrt(float64(dsp.Dot(along, along)))
			at := func(step float64) float64 {
				for j, g := range along {
					l.weights[j] = weights[j] + float32(step/norm)*g
				}
				defer copy(l.weights, weights)
				return total()
			}
			if slope := (at(1e-3) - at(-1e-3)) / 2e-3; !(math.Abs(slope/norm-1) < 0.01) {
				t.Errorf("%s, layer %d: the loss's slope is %g, and the gradient says %g", m.name, i, slope, norm)
			}
		}
	}
}
