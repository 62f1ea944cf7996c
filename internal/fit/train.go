package main

import (
	"fmt"
	"io"
	"math/rand/v2"
	"time"

	"github.com/vibfx/vibfx/internal/pitch/midline"
)

// A model is one of the two networks, and how it is judged.
type model struct {
	name   string
	shapes []midline.Shape
	causal bool
	start  func(bias []float32)
	judge  func(*lane) tally
}

var models = [...]model{
	{"causal", midline.CausalNetwork, true, startCausal, judgeCausal},
	{"smoother", midline.SmootherNetwork, false, startSmoother, judgeSmoother},
}

// A tally holds the parts of a loss.
type tally struct{ left, harm, verdict float64 }

func (t *tally) add(u tally) {
	t.left, t.harm, t.verdict = t.left+u.left, t.harm+u.harm, t.verdict+u.verdict
}

// A lane plays one episode after another into a batch.
type lane struct {
	number  int
	outputs *layer
	episode episode
	at      int // the episode's step at the batch's start

	decision midline.Decision
	lines    [batchSteps / windowSteps]*midline.Line
}

func (l *lane) row(buffer []float32, step int) []float32 {
	width := len(buffer) / batchRows
	return buffer[(step*lanes+l.number)*width:][:width]
}

func (l *lane) out(step int) []float32  { return l.row(l.outputs.out, step) }
func (l *lane) dOut(step int) []float32 { return l.row(l.outputs.dOut, step) }

// A trainer holds a fit in progress.
type trainer struct {
	model
	material *material
	chance   chance
	network  *network
	lanes    [lanes]lane
	inputs   []float32
}

func newTrainer(m model, from *material, seed uint64) *trainer {
	t := &trainer{model: m, material: from, chance: chance{rand.New(rand.NewPCG(seed, 0))}, inputs: make([]float32, batchRows*midline.Inputs)}
	t.network = newNetwork(m.shapes, t.chance.Rand)
	_, bias, _ := t.network.last().Split(t.network.last().weights)
	m.start(bias)
	for i := range t.lanes {
		t.lanes[i] = lane{number: i, outputs: t.network.last()}
		for w := range t.lanes[i].lines {
			t.lanes[i].lines[w] = midline.NewLine(windowSteps)
		}
	}
	return t
}

// load moves on to the next batch.
func (t *trainer) load() {
	for i := range t.lanes {
		l := &t.lanes[i]
		if l.at += batchSteps; l.at >= len(l.episode.steps) {
			t.material.draw(&l.episode, t.chance, t.causal)
			t.network.forget(i)
			l.at, l.decision = 0, midline.Decision{}
		}
		for step := range batchSteps {
			copy(l.row(t.inputs, step), l.episode.steps[l.at+step].Features[:])
		}
	}
}

// run returns the batch's loss, and leaves its gradient in the network.
func (t *trainer) run() (sum tally) {
	t.network.forward(t.inputs)
	for i := range t.lanes {
		sum.add(t.judge(&t.lanes[i]))
	}
	t.network.backward()
	return sum
}

// train makes so many updates, and returns the weights.
func (t *trainer) train(updates int, progress io.Writer) []float32 {
	const reports = 10
	o, began := newOptimizer(t.network), time.Now()
	for report, done := 1, 0; report <= reports; report++ {
		var sum tally
		rows := 1e-9
		for ; done < updates*report/reports; done, rows = done+1, rows+batchRows {
			t.load()
			sum.add(t.run())
			o.update((float64(done) + 0.5) / float64(updates))
		}
		fmt.Fprintf(progress, "%-8s %3d %%, %4.0f s: loss %.4f for vibrato left, %.4f for harm, %.4f for verdicts\n",
			t.name, 100*report/reports, time.Since(began).Seconds(), sum.left/rows, sum.harm/rows, sum.verdict/rows)
	}
	return t.network.weights
}
