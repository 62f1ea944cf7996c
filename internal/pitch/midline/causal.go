package midline

import (
	"math"

	"github.com/vibfx/vibfx/internal/dsp"
)

// CausalNetwork is the shape of the network that [Causal] runs.
var CausalNetwork = []Shape{{Rectified, Inputs, 48}, {Forward, 48, 48}, {Rectified, 48, 48}, {Linear, 48, causalOutputs}}

// Its outputs, after the verdict's.
const (
	OutShare      = verdictOutputs           // log odds: of the way from the centre, how much to remove
	OutCentres    = OutShare + 1             // log weights of the step's centres, and of the last step's choice
	OutTerms      = OutCentres + Centres + 1 // weights of a View's terms
	OutLeans      = OutTerms + Terms         // weights of the step's leans
	causalOutputs = OutLeans + Leans
)

const (
	// Terms is the number of terms from which the pitch is extrapolated.
	Terms = 2*len(slopes{}) + 1

	// CausalSeconds is the most look-ahead that the causal network makes use of.
	CausalSeconds = 0.05

	// PredictedSeconds is the look-ahead under which the pitch to be read has not been measured yet. The
	// network is fitted there to frames of the latest periods, as well as to smoother and older ones.
	PredictedSeconds = 0.015

	usualAge        = 0.01  // by which the last frame falls short of the look-ahead
	beyondSeconds   = 0.007 // where there are frames after the time asked for, those this far on are used
	furthestSeconds = 0.04  // no extrapolation reaches further: a quarter of a cycle

	// A sigmoid never gets to 0 or 1. Under the first share the sound is left exactly as it is, and from the second all the swing goes.
	leastShare, fullShare = 0.08, 0.98
)

// A View is what is known of the pitch at a time. An estimate is always some ms
// old, and a correction that is 10 ms late leaves a third of the vibrato.
type View struct {
	Cents   float64 // the estimate to go on from
	Reach   float64 // steps from it to the time
	Slopes  slopes  // up to it
	Stepped bool    // the network has seen this run of pitch
	tick    *tick
}

// View returns false if there is no pitch at a time.
func (c *Contour) View(t float64, v *View) bool {
	i := c.nearest(t)
	if c.ticks.At(i).run == 0 || t > c.last.Time && math.IsNaN(c.last.Cents) {
		return false
	}
	v.tick = c.ticks.At(i)
	for last := c.nearest(t + beyondSeconds + tickSeconds/2); i < last && c.ticks.At(i+1).run > 0; {
		i++
	}
	from := min(t+beyondSeconds, float64(i)*tickSeconds)
	if i+1 == c.ticks.End() && t+beyondSeconds > c.last.Time && !math.IsNaN(c.last.Cents) {
		from, v.Cents, v.Slopes = c.last.Time, c.last.Cents, c.slopes
	} else {
		before, after, share := c.around(from, i)
		v.Cents = before.cents + share*(after.cents-before.cents)
		v.Slopes.between(&before.slopes, &after.slopes, share)
	}
	v.Reach = dsp.Clamp(t-from, -beyondSeconds, furthestSeconds) * (1 / StepSeconds)
	v.Stepped = c.extractor.run > 0 || i+1 < c.ticks.End()
	return true
}

// Terms lists what the network's weights multiply, for a vibrato about a centre.
func (v *View) Terms(centre float64) (terms [Terms]float64) {
	for k, slope := range v.Slopes {
		terms[2*k], terms[2*k+1] = slope/4, slope*v.Reach/2
	}
	terms[Terms-1] = v.Bend() * dsp.Clamp(centre-v.Cents, -MostSwing, MostSwing)
	return terms
}

// Bend is the share of the way to its centre by which a usual vibrato curves over the reach.
func (v *View) Bend() float64 {
	const omega = 2 * math.Pi / usualCycle
	return omega * omega / 2 * v.Reach * v.Reach
}

// A Decision is what the causal network makes of a step.
type Decision struct {
	Chosen        float64              // a mean of the step's centres and the last choice,
	Weights       [Centres + 1]float64 // by these
	Centre, Share float64              // Centre is Chosen with the leans
	terms         [Terms]float64
}

// Next moves on by a step, given the network's outputs for it.
func (d *Decision) Next(s *Step, out []float32) {
	sum, centre := 0.0, 0.0
	for i := range d.Weights {
		d.Weights[i] = exp(out[OutCentres+i])
		sum += d.Weights[i]
	}
	for i, c := range s.Centres {
		d.Weights[i] /= sum
		centre += d.Weights[i] * float64(c)
	}
	d.Weights[Centres] /= sum
	d.Chosen = s.Cents + centre + d.Weights[Centres]*d.Last(s)
	d.Centre = d.Chosen + float64(dsp.Dot(s.Leans[:], out[OutLeans:]))
	d.Share = Sigmoid(out[OutShare])
	for i := range d.terms {
		d.terms[i] = float64(out[OutTerms+i])
	}
}

// Last is the centre that was chosen before a step, in cents from its pitch.
func (d *Decision) Last(s *Step) float64 { return dsp.Clamp(d.Chosen-s.Cents, -MostSwing, MostSwing) }

// Pitch extrapolates a view: it is the view's pitch, and its Terms times the network's weights.
func (d *Decision) Pitch(v *View) float64 {
	var still, reaching float64
	for k, slope := range &v.Slopes {
		still, reaching = still+d.terms[2*k]*slope, reaching+d.terms[2*k+1]*slope
	}
	return v.Cents + d.terms[Terms-1]*v.Bend()*dsp.Clamp(d.Centre-v.Cents, -MostSwing, MostSwing) + still/4 + reaching*v.Reach/2
}

// An opinion is all that the causal network has made of a step.
type opinion struct {
	Decision
	Verdict
}

// Causal follows a performance with little or no look-ahead. With more than it is
// fitted to, it reads by the opinions that it had that long after the reading.
type Causal struct {
	contour   *Contour
	layers    []layer
	lookAhead float64
	opinions  *dsp.Tape[opinion]
}

// NewCausal returns a follower whose frames run about lookAhead seconds ahead of its readings.
func NewCausal(weights []float32, lookAhead float64) *Causal {
	contour := NewContour(lookAhead)
	return &Causal{
		contour: contour, layers: newLayers(CausalNetwork, weights), lookAhead: lookAhead,
		opinions: dsp.NewTape[opinion](int(contour.keep)/ticksPerStep, 1),
	}
}

// Reset forgets the performance and the performer.
func (c *Causal) Reset() {
	c.contour.Reset()
	for i := range c.layers {
		clear(c.layers[i].out)
	}
	c.opinions.Reset()
}

// Push adds a frame.
func (c *Causal) Push(f Frame) { c.contour.Push(f, c.step) }

// Tell fills in the step's feature for the look-ahead, in seconds.
func (s *Step) Tell(lookAhead float64) { s.Features[Inputs-1] = float32(2 * lookAhead / CausalSeconds) }

func (c *Causal) step(s *Step) {
	s.Tell(min(c.lookAhead, CausalSeconds))
	out := run(c.layers, s.Features[:])
	c.opinions.Grow(1)
	o := c.opinions.Last(2)
	o[1].Chosen, o[1].Verdict = o[0].Chosen, NewVerdict(out)
	o[1].Next(s, out)
}

// Read sets r to the reading at a time near the last frame's, less the look-ahead.
func (c *Causal) Read(t float64, r *Reading) {
	var v View
	if !c.contour.View(t, &v) {
		*r = Reading{Cents: math.NaN()}
		return
	}
	r.Cents, r.LevelDB, r.Swing, r.Verdict = v.Cents-v.tick.shift, v.tick.levelDB, 0, Verdict{}
	if last := &c.contour.last; t > last.Time {
		r.LevelDB = last.LevelDB
	}
	if step := c.opinions.End() - 1; v.Stepped {
		if c.lookAhead > CausalSeconds {
			step = c.contour.ticks.At(c.contour.nearest(t + CausalSeconds - usualAge)).step
		}
		d := c.opinions.At(step)
		ahead := dsp.Clamp(d.Pitch(&v)-v.Cents, -MostSwing, MostSwing)
		share := dsp.Clamp((d.Share-leastShare)*(1/(fullShare-leastShare)), 0, 1)
		r.Cents, r.Swing, r.Verdict = r.Cents+ahead, share*dsp.Clamp(v.Cents+ahead-d.Centre, -MostSwing, MostSwing), d.Verdict
	}
}
