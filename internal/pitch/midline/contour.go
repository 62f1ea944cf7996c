// Package midline finds the melody under a vibrato, in a stream of pitch frames.
//
// The melody is the line halfway between the maxima and the minima (Rossignol et
// al., 1999). That can be drawn only after the event, and only on an even vibrato,
// so two small recurrent networks (Cho et al., 2014) are fitted to predict it;
// internal/fit does the fitting. Neither gives a pitch itself. With little look-ahead,
// [Causal] weighs several running estimates of the centre, and the last cycle's shape.
// With more, [Smoother] sets the stiffness of a line that is then fitted by least squares.
//
// Pitch is in cents above any fixed reference, and time in seconds.
package midline

import (
	"math"

	"github.com/vibfx/vibfx/internal/dsp"
)

const (
	// StepSeconds is the time between two steps of a network.
	StepSeconds = 0.01

	ticksPerStep = 3 // the tracker's own rate
	tickSeconds  = StepSeconds / ticksPerStep

	restSteps = 25 // into a rest, the networks stop, so that they keep what they know of the performer

	leapCents   = 250.0 // no glide is this fast, from one frame to the next
	slipCents   = 70.0  // a leap this near a multiple of the period may be the tracker's slip
	slipSeconds = 0.03  // any other leap is a dropout until it has lasted this long
	wildCents   = 1e6   // beyond this, a number is no pitch
)

// A Frame is one measurement of a performance.
type Frame struct {
	Time    float64 // of the middle of what was measured
	Cents   float64 // NaN if there is no pitch
	LevelDB float64
	Noise   float64 // share of the power that is not periodic, 0 to 1
	Blur    float64 // variance in s² of the window that Cents averages over; 0 if unknown
}

// A tick is the frames, resampled. In a rest it keeps the last pitched values.
type tick struct {
	cents                float64 // with shift added
	shift                float64 // undoes the tracker's slips, and so keeps the contour in one piece
	levelDB, noise, blur float64
	slopes               slopes
	run                  int64 // ticks for which there has been a pitch, this one included
	step                 int64 // the latest when this tick was made
}

// A Contour resamples frames evenly, and turns them into the networks' steps.
type Contour struct {
	ticks *dsp.Tape[tick]
	keep  int64

	last      Frame   // with shift added
	slopes    slopes  // at its time
	pitched   Frame   // the last that had a pitch
	shift     float64 // the present tick.shift
	steps     int64
	extractor extractor
}

// NewContour returns a contour that can be read lookAhead seconds before its last frame.
func NewContour(lookAhead float64) *Contour {
	keep := int(lookAhead/tickSeconds) + 20*ticksPerStep
	c := &Contour{ticks: dsp.NewTape[tick](keep, 1), keep: int64(keep)}
	c.Reset()
	return c
}

// Reset forgets all frames.
func (c *Contour) Reset() {
	c.ticks.Reset()
	*c = Contour{ticks: c.ticks, keep: c.keep, last: Frame{Time: -tickSeconds, Cents: math.NaN()}, pitched: Frame{Time: math.Inf(-1)}}
	c.extractor.rest = restSteps
}

// Push adds a frame, unless it is out of order, and hands each step that it completes to take.
func (c *Contour) Push(f Frame, take func(*Step)) {
	if !(f.Time > c.last.Time) || math.IsInf(f.Time, 0) {
		return
	}
	f.Cents = c.unslip(f)
	joined, perSecond := math.Abs(f.Cents-c.last.Cents) < leapCents, 1/(f.Time-c.last.Time)
	before := c.slopes
	if c.slopes.next(f.Cents-c.last.Cents, f.Time-c.last.Time); !joined {
		c.slopes = slopes{}
	}
	for i := c.ticks.End(); float64(i)*tickSeconds <= f.Time; i++ {
		t := &c.ticks.Grow(1)[0]
		*t = *c.ticks.At(i - 1)
		if t.run, t.step = t.run+1, c.steps-1; joined {
			back := (f.Time - float64(i)*tickSeconds) * perSecond
			t.cents, t.levelDB = f.Cents+back*(c.last.Cents-f.Cents), f.LevelDB+back*(c.last.LevelDB-f.LevelDB)
			t.shift, t.noise, t.blur = c.shift, f.Noise, f.Blur
			t.slopes.between(&c.slopes, &before, back)
		} else {
			t.run = 0
		}
		if i%ticksPerStep == 1 && c.extractor.next(c.ticks.Last(ticksPerStep)) { // the middle one of them is on the step
			c.steps++
			c.extractor.step.Time = float64(i-1) * tickSeconds
			take(&c.extractor.step)
		}
	}
	if c.last = f; !math.IsNaN(f.Cents) {
		c.pitched = f
	}
}

// unslip returns a frame's pitch with the tracker's slips undone, or NaN.
func (c *Contour) unslip(f Frame) float64 {
	if !(math.Abs(f.Cents)+math.Abs(f.LevelDB)+math.Abs(f.Noise)+math.Abs(f.Blur) < wildCents) {
		return math.NaN()
	}
	if f.Time-c.pitched.Time > slipSeconds {
		c.shift = 0
	} else if gap := c.pitched.Cents - f.Cents; math.Abs(gap-c.shift) > leapCents {
		const twelfth, seventeenth = 1901.96, 2786.31 // three and five periods
		for _, shift := range [...]float64{c.shift + 1200*math.Round((gap-c.shift)/1200), 0, 1200, twelfth, 2400, seventeenth} {
			if math.Abs(gap-shift) <= slipCents {
				c.shift = shift
				return f.Cents + shift
			}
		}
		return math.NaN()
	}
	return f.Cents + c.shift
}

// nearest returns the number of the tick nearest to a time, of those that are kept with their past.
func (c *Contour) nearest(t float64) int64 {
	const past = 10 * ticksPerStep
	end := c.ticks.End()
	if i := math.Floor(t*(1/tickSeconds) + 0.5); i < float64(end) {
		return int64(max(i, float64(end-c.keep+past)))
	}
	return end - 1
}

// around returns the ticks on each side of a time and the share of the way from one to the other, within
// the run that tick i is in and up to that tick. Beyond its ends, both are the nearer end.
func (c *Contour) around(t float64, i int64) (before, after *tick, share float64) {
	first, at := max(i+1-c.ticks.At(i).run, c.ticks.End()-c.keep), t*(1/tickSeconds)
	switch {
	case !(at > float64(first)):
		i = first
	case at < float64(i):
		i = int64(at)
		return c.ticks.At(i), c.ticks.At(i + 1), at - float64(i)
	}
	return c.ticks.At(i), c.ticks.At(i), 0
}
