package midline

import (
	"math"

	"github.com/vibfx/vibfx/internal/dsp"
)

// A Kind is what a layer does after its matrix.
type Kind int

// The kinds of layer.
const (
	Linear    Kind = iota
	Rectified      // keeps what is above 0
	Forward        // a gated recurrent unit
	Backward       // the same, run from the latest step to the earliest
)

// A Shape describes a layer.
type Shape struct {
	Kind    Kind
	In, Out int
}

// Recurrent is whether the layer has a state.
func (s Shape) Recurrent() bool { return s.Kind >= Forward }

// Width is the number of sums that the layer forms: a recurrent one has a reset gate, an update gate and a proposal for each unit.
func (s Shape) Width() int {
	if s.Recurrent() {
		return 3 * s.Out
	}
	return s.Out
}

// Size is the number of the layer's weights.
func (s Shape) Size() int {
	if s.Recurrent() {
		return (s.In + 1 + s.Out) * s.Width()
	}
	return (s.In + 1) * s.Width()
}

// Split parts a layer's weights: a row of Width for each input, one for the bias, and one for each unit of the state.
func (s Shape) Split(weights []float32) (input, bias, state []float32) {
	return weights[:s.In*s.Width()], weights[s.In*s.Width():][:s.Width()], weights[(s.In+1)*s.Width() : s.Size()]
}

// A layer runs one step at a time.
type layer struct {
	Shape
	input, bias, state []float32
	sums, fedBack, out []float32
}

func newLayers(shapes []Shape, weights []float32) []layer {
	layers := make([]layer, len(shapes))
	for i, s := range shapes {
		l := &layers[i]
		l.Shape, l.sums, l.fedBack, l.out = s, make([]float32, s.Width()), make([]float32, s.Width()), make([]float32, s.Out)
		l.input, l.bias, l.state = s.Split(weights)
		weights = weights[s.Size():]
	}
	return layers
}

// run takes x through the layers.
func run(layers []layer, x []float32) []float32 {
	for i := range layers {
		l := &layers[i]
		dsp.MatVec(l.sums, l.input, x, len(l.sums))
		x = l.finish(l.sums)
	}
	return x
}

// finish returns the layer's output, given the product of its input and its matrix.
func (l *layer) finish(sums []float32) []float32 {
	if l.Recurrent() {
		dsp.MatVec(l.fedBack, l.state, l.out, len(l.fedBack))
		Gate(l.out, l.out, l.sums, sums, l.bias, l.fedBack)
		return l.out
	}
	sums, bias := sums[:len(l.out)], l.bias[:len(l.out)]
	for i := range l.out {
		if l.out[i] = sums[i] + bias[i]; l.Kind == Rectified {
			l.out[i] = Rectify(l.out[i])
		}
	}
	return l.out
}

// Rectify is x or 0, whichever is more, with no branch to mispredict.
func Rectify(x float32) float32 {
	bits := math.Float32bits(x)
	return math.Float32frombits(bits &^ uint32(int32(bits)>>31))
}

// Gate takes a recurrent layer from one state to the next, given the products of
// its two matrices. It leaves in gates, which may be sums, the tanh of the reset
// gate, of the update gate and of the proposal.
func Gate(next, state, gates, sums, bias, fedBack []float32) {
	n := len(state)
	both := gates[:2*n]
	for i, v := range fedBack[:len(both)] {
		both[i] = v + sums[i] + bias[i]
	}
	dsp.Tanh(both)
	reset, update, proposal := gates[:n], gates[n:][:n], gates[2*n:][:n]
	sums, bias, fedBack, next = sums[2*n:][:n], bias[2*n:][:n], fedBack[2*n:][:n], next[:n]
	for i, r := range reset {
		proposal[i] = sums[i] + bias[i] + (0.5+0.5*r)*fedBack[i]
	}
	dsp.Tanh(proposal)
	for i, p := range proposal {
		next[i] = p + (0.5+0.5*update[i])*(state[i]-p)
	}
}
