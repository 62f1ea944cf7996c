package main

import (
	"math"
	"math/rand/v2"
	"slices"

	"github.com/vibfx/vibfx/internal/dsp"
	"github.com/vibfx/vibfx/internal/pitch/midline"
)

// A batch holds this many performances side by side, and this many steps of each.
// Its rows go by step, then by lane.
const (
	lanes, batchSteps = 16, 384
	batchRows         = lanes * batchSteps

	// A backward layer starts afresh this often, so that it meets every look-ahead up to that.
	windowSteps = 128
)

// A network is one of midline's, run on a whole batch and differentiated by backpropagation through time.
type network struct {
	weights, gradient []float32
	layers            []*layer
}

type layer struct {
	midline.Shape
	weights, gradient []float32

	in, out, dOut []float32
	sums          []float32 // or a recurrent layer's gates; on the way back, their gradient
	fedBack       []float32 // likewise
	before        []float32 // the state that each row began with
	carried       []float32 // the state that the next batch begins with
	scratch       []float32
}

func newNetwork(shapes []midline.Shape, r *rand.Rand) *network {
	size := 0
	for _, s := range shapes {
		size += s.Size()
	}
	n := &network{weights: make([]float32, size), gradient: make([]float32, size)}
	at := 0
	for _, s := range shapes {
		rows := func(width int) []float32 { return make([]float32, batchRows*width) }
		l := &layer{
			Shape: s, weights: n.weights[at:][:s.Size()], gradient: n.gradient[at:][:s.Size()],
			out: rows(s.Out), dOut: rows(s.Out), sums: rows(s.Width()), scratch: make([]float32, s.Size()),
		}
		if s.Recurrent() {
			l.fedBack, l.before, l.carried = rows(s.Width()), rows(s.Out), make([]float32, lanes*s.Out)
		}
		l.randomize(r)
		n.layers, at = append(n.layers, l), at+s.Size()
	}
	return n
}

func (l *layer) randomize(r *rand.Rand) {
	input, bias, state := l.Split(l.weights)
	gain := map[midline.Kind]float64{midline.Linear: 0.1, midline.Rectified: 1.4, midline.Forward: 0.7, midline.Backward: 0.7}[l.Kind]
	for i := range input {
		input[i] = float32(gain * r.NormFloat64() / math.Sqrt(float64(l.In)))
	}
	for i := range state {
		state[i] = float32(gain * r.NormFloat64() / math.Sqrt(float64(l.Out)))
	}
	if l.Recurrent() { // memories from one step to a few hundred (Tallec and Ollivier, 2018)
		for i := range l.Out {
			bias[l.Out+i] = float32(3.3*math.Pow(float64(i)/float64(l.Out), 2) - 0.5)
		}
	}
}

func (n *network) last() *layer { return n.layers[len(n.layers)-1] }

// forget starts a lane afresh.
func (n *network) forget(lane int) {
	for _, l := range n.layers {
		if l.Recurrent() {
			clear(l.carried[lane*l.Out:][:l.Out])
		}
	}
}

// forward leaves the outputs in the last layer, with their gradient at 0.
func (n *network) forward(x []float32) {
	for _, l := range n.layers {
		input, bias, _ := l.Split(l.weights)
		l.in, x = x, l.out
		clear(l.dOut)
		if l.Recurrent() {
			clear(l.sums)
			addProduct(l.sums, newMatrix(l.in, l.In), newMatrix(input, l.Width()))
			l.recur()
			continue
		}
		clear(l.out)
		addProduct(l.out, newMatrix(l.in, l.In), newMatrix(input, l.Out))
		for row := range slices.Chunk(l.out, l.Out) {
			dsp.Offset(row, row, bias, l.Kind == midline.Rectified)
		}
	}
}

// step returns the rows of a buffer that the layer comes to i-th, and whether its state starts afresh there.
func (l *layer) step(buffer []float32, i int) (rows []float32, fresh bool) {
	if l.Kind == midline.Backward {
		i, fresh = batchSteps-1-i, i%windowSteps == 0
	}
	size := len(buffer) / batchSteps
	return buffer[i*size:][:size], fresh
}

func (l *layer) recur() {
	_, bias, state := l.Split(l.weights)
	n, width, last := l.Out, l.Width(), l.carried
	for i := range batchSteps {
		before, fresh := l.step(l.before, i)
		if copy(before, last); fresh {
			clear(before)
		}
		fedBack, _ := l.step(l.fedBack, i)
		gates, _ := l.step(l.sums, i)
		last, _ = l.step(l.out, i)
		clear(fedBack)
		addProduct(fedBack, newMatrix(before, n), newMatrix(state, width))
		for lane := range lanes {
			sums := gates[lane*width:][:width]
			dsp.Gate(last[lane*n:][:n], before[lane*n:][:n], sums, sums, bias, fedBack[lane*width:][:width])
		}
	}
	copy(l.carried, last)
}

// backward takes the last layer's dOut to the gradient of the weights.
func (n *network) backward() {
	clear(n.gradient)
	ones := make([]float32, batchRows)
	for i := range ones {
		ones[i] = 1
	}
	for i, l := range slices.Backward(n.layers) {
		input, _, _ := l.Split(l.weights)
		dInput, dBias, dState := l.Split(l.gradient)
		dSums := newMatrix(l.dOut, l.Out)
		if l.Recurrent() {
			l.unwind()
			dSums = newMatrix(l.sums, l.Width())
			addProduct(dState, newMatrix(l.before, l.Out).transposed(), newMatrix(l.fedBack, l.Width()))
		} else if l.Kind == midline.Rectified {
			for j, v := range l.out {
				l.dOut[j] = math.Float32frombits(math.Float32bits(l.dOut[j]) & uint32(-int32(math.Float32bits(v))>>31)) // 0 where v is
			}
		}
		addProduct(dInput, newMatrix(l.in, l.In).transposed(), dSums)
		dsp.MatVec(dBias, dSums.data, ones, l.Width())
		if i > 0 {
			addProduct(n.layers[i-1].dOut, dSums, newMatrix(input, l.Width()).transposed().packed(l.scratch))
		}
	}
}

// unwind turns the gates and what was fed back into the gradients of the two products.
func (l *layer) unwind() {
	_, _, state := l.Split(l.weights)
	n, width := l.Out, l.Width()
	back, dBefore := newMatrix(state, width).transposed().packed(l.scratch), make([]float32, lanes*n)
	for i := batchSteps - 1; i >= 0; i-- {
		before, fresh := l.step(l.before, i)
		fedBack, _ := l.step(l.fedBack, i)
		gates, _ := l.step(l.sums, i)
		dOut, _ := l.step(l.dOut, i)
		for lane := range lanes {
			unwindGate(dBefore[lane*n:][:n], dOut[lane*n:], before[lane*n:], gates[lane*width:], fedBack[lane*width:])
		}
		if addProduct(dBefore, newMatrix(fedBack, width), back); fresh {
			clear(dBefore)
		}
	}
}

// unwindGate differentiates [dsp.Gate]. dState comes with the gradient from the later steps, and leaves with that for the earlier.
func unwindGate(dState, dOut, state, gates, fedBack []float32) {
	n := len(dState)
	reset, update, proposal := gates[:n], gates[n:][:n], gates[2*n:][:n]
	fedReset, fedUpdate, fedProposal := fedBack[:n], fedBack[n:][:n], fedBack[2*n:][:n]
	dOut, state = dOut[:n], state[:n]
	for i := range dState {
		d, r, z, p := dState[i]+dOut[i], reset[i], update[i], proposal[i]
		dProposal := d * (0.5 - 0.5*z) * (1 - p*p)
		dReset, dUpdate := 0.5*dProposal*fedProposal[i]*(1-r*r), 0.5*d*(state[i]-p)*(1-z*z)
		reset[i], update[i], proposal[i] = dReset, dUpdate, dProposal
		fedReset[i], fedUpdate[i], fedProposal[i] = dReset, dUpdate, dProposal*(0.5+0.5*r)
		dState[i] = d * (0.5 + 0.5*z)
	}
}
