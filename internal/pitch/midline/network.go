package midline

import "github.com/vibfx/vibfx/internal/dsp"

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
	input, state             dsp.Matrix
	bias, sums, fedBack, out []float32
}

func newLayers(shapes []Shape, weights []float32) []layer {
	layers := make([]layer, len(shapes))
	for i, s := range shapes {
		l := &layers[i]
		l.Shape, l.sums, l.fedBack, l.out = s, make([]float32, s.Width()), make([]float32, s.Width()), make([]float32, s.Out)
		input, bias, state := s.Split(weights)
		l.input, l.bias, l.state = dsp.NewMatrix(input, s.Width()), bias, dsp.NewMatrix(state, s.Width())
		weights = weights[s.Size():]
	}
	return layers
}

// run takes x through the layers.
func run(layers []layer, x []float32) []float32 {
	for i := range layers {
		l := &layers[i]
		l.input.Times(l.sums, x)
		x = l.finish(l.sums)
	}
	return x
}

// finish returns the layer's output, given the product of its input and its matrix.
func (l *layer) finish(sums []float32) []float32 {
	if l.Recurrent() {
		l.state.Times(l.fedBack, l.out)
		dsp.Gate(l.out, l.out, l.sums, sums, l.bias, l.fedBack)
	} else {
		dsp.Offset(l.out, sums, l.bias, l.Kind == Rectified)
	}
	return l.out
}
