package midline

import (
	"math"

	"github.com/vibfx/vibfx/internal/dsp"
)

// SmootherNetwork is the shape of the network that [Smoother] runs.
var SmootherNetwork = []Shape{{Rectified, Inputs, 48}, {Forward, 48, 64}, {Backward, 64, 48}, {Rectified, 48, 32}, {Linear, 32, 16}}

const (
	backwardLayer = 2

	pastSteps    = 70         // that the line is fitted over before the reading: four cycles
	rejudged     = 6          // of which these get new weights, since a reading looks a little behind itself
	revisions    = 3          // of each step, at least, between its coming and its reading
	reviseShare  = 0.6        // of a revision's jump at the reading that is kept up from one step to the next
	doubt, trust = 0.15, 0.45 // probabilities of a vibrato nearby: under the first, the sound is left exactly as it is

	nearbySteps = 6 // a third of a cycle, by which a swing outlasts the verdict
)

// A result is the latest opinion of a step.
type result struct {
	swing float64
	Verdict
}

// A Smoother follows a performance with look-ahead. Every few steps it runs its
// backward layer from the latest step to the one being read, and fits the line again.
type Smoother struct {
	contour *Contour
	layers  []layer
	line    *Line

	sums    *dsp.Tape[float32] // of the backward layer, for each step
	knots   *dsp.Tape[Knot]
	results *dsp.Tape[result]

	lookAhead    float64
	ahead, every int64 // steps: the look-ahead, and those between revisions
	revised      int64 // steps at the last
}

// NewSmoother returns a follower whose frames run about lookAhead seconds ahead of its readings.
func NewSmoother(weights []float32, lookAhead float64) *Smoother {
	ahead := int(lookAhead/StepSeconds) + 1
	keep, width := 2*ahead+rejudged+pastSteps, SmootherNetwork[backwardLayer].Width()
	return &Smoother{
		contour: NewContour(lookAhead), layers: newLayers(SmootherNetwork, weights), line: NewLine(keep),
		sums: dsp.NewTape[float32]((ahead+rejudged)*width, width), knots: dsp.NewTape[Knot](keep, 1), results: dsp.NewTape[result](keep, 1),
		lookAhead: lookAhead, ahead: int64(ahead), every: int64(max(1, ahead/revisions)),
	}
}

// Reset forgets the performance and the performer.
func (s *Smoother) Reset() {
	s.contour.Reset()
	for i := range s.layers {
		clear(s.layers[i].out)
	}
	s.sums.Reset()
	s.knots.Reset()
	s.results.Reset()
	s.revised = 0
}

// Push adds a frame.
func (s *Smoother) Push(f Frame) { s.contour.Push(f, s.step) }

func (s *Smoother) step(step *Step) {
	back := &s.layers[backwardLayer]
	back.input.Times(s.sums.Grow(back.Width()), run(s.layers[:backwardLayer], step.Features[:]))
	s.knots.Add(Knot{Cents: step.Cents, Pitched: step.Pitched})
	s.results.Add(result{})
	if end := s.knots.End(); end-s.revised >= s.every || s.contour.extractor.rest == restSteps {
		reading := s.contour.ticks.At(s.contour.nearest(step.Time - s.lookAhead)).step
		s.revise(max(0, reading, end-s.ahead), end)
	}
}

// revise decides afresh on the steps from a little before the one being read to the end.
func (s *Smoother) revise(reading, end int64) {
	back, first := &s.layers[backwardLayer], max(0, reading-rejudged)
	clear(back.out)
	for i := end - 1; i >= first; i-- {
		out := run(s.layers[backwardLayer+1:], back.finish(s.sums.From(i*int64(back.Width()))))
		r := s.results.At(i)
		r.Verdict = NewVerdict(out)
		s.knots.At(i).Weigh(out, r.Rate)
	}

	from := max(0, reading-pastSteps)
	swing, results := s.line.Fit(s.knots.From(from)), s.results.From(from)
	jump := 0.0
	for i := int(first - from); i < len(results); i++ {
		nearby := 0.0
		for j := max(0, i-nearbySteps); j < min(len(results), i+nearbySteps+1); j += nearbySteps / 2 {
			if p := results[j].Present; p > nearby {
				nearby = p
			}
		}
		fitted := dsp.Ramp(nearby, doubt, trust) * dsp.Clamp(swing[i], -MostSwing, MostSwing)
		if step := from + int64(i); step <= reading && step < s.revised { // it is being heard
			jump = results[i].swing - fitted
		} else if jump *= reviseShare; math.Abs(jump) < 0.01 {
			jump = 0
		}
		results[i].swing = fitted + jump
	}
	s.revised = end
}

// Read sets r to the reading at a time between the last frame's and that less the look-ahead.
func (s *Smoother) Read(t float64, r *Reading) {
	c := s.contour
	i := c.nearest(t)
	now := c.ticks.At(i)
	if now.run == 0 {
		*r = Reading{Cents: math.NaN()}
		return
	}
	last := i
	if i+1 < c.ticks.End() && c.ticks.At(i+1).run > 0 {
		last++
	}
	before, after, share := c.around(t, last)
	r.Cents, r.LevelDB, r.Swing, r.Verdict = before.cents+share*(after.cents-before.cents)-now.shift, now.levelDB, 0, Verdict{}

	// The step on tick 3n is made with tick 3n+1, so tick 3n+2 is the first to know of it.
	whole := math.Floor(dsp.Clamp(t*(1/tickSeconds), float64(i)-0.5, float64(i)+0.5) / ticksPerStep)
	u, knowing := dsp.Clamp(t*(1/StepSeconds)-whole, 0, 1), min(ticksPerStep*int64(whole)+2, c.ticks.End()-1)
	step := min(c.ticks.At(knowing).step, s.revised-1)
	if step < max(0, s.knots.End()-2*s.ahead-pastSteps) {
		return
	}
	var y [4]float64
	pitched := 0
	for j := range y {
		at := min(step+int64(j)-1, s.revised-1)
		if y[j] = s.results.At(at).swing; s.knots.At(at).Pitched && at == step+int64(j)-1 {
			pitched |= 1 << j
		}
	}
	switch {
	case pitched == 0b1111: // a cubic, sharpened by as much as the tracker and the steps blur a swing
		sharpen := (now.blur*(1/(StepSeconds*StepSeconds)) + 1.0/10) / 2
		r.Swing = y[1] + u*(y[2]-y[1]) - (1-u)*(u*(2-u)/6+sharpen)*(y[0]-2*y[1]+y[2]) - u*((1-u*u)/6+sharpen)*(y[1]-2*y[2]+y[3])
	case pitched&0b0110 == 0b0110:
		r.Swing = y[1] + u*(y[2]-y[1])
	case pitched&0b0010 != 0:
		r.Swing = y[1]
	case pitched&0b0100 != 0:
		r.Swing, step = y[2], step+1
	}
	r.Swing, r.Verdict = dsp.Clamp(r.Swing, -MostSwing, MostSwing), s.results.At(step).Verdict
}
