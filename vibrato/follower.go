// Package vibrato splits a pitch contour into a melody and its vibrato, and
// makes a new vibrato to put in its place. Pitch is in cents above any fixed
// reference, and time in seconds. It handles no audio.
//
// The melody is the line halfway between the contour's maxima and minima
// (Rossignol et al., 1999). A [Follower] predicts that line with a small recurrent
// network, whose weights `make fit` writes to weights.go.
package vibrato

import (
	"github.com/vibfx/vibfx/internal/dsp"
	"github.com/vibfx/vibfx/internal/pitch/midline"
)

// Between these probabilities a vibrato comes to count as going on. The network
// gives the first to a straight note on which one may be about to begin.
const doubted, sure = 0.4, 0.8

// A Frame is one measurement of a performance.
type Frame struct {
	Time    float64 // of the middle of what was measured
	Cents   float64 // NaN if there is no pitch
	LevelDB float64
	Noise   float64 // share of the power that is not periodic, 0 to 1
	Blur    float64 // variance in s² of the window that Cents averages over; 0 if unknown
}

// A Reading is what a [Follower] makes of the performance at one time.
type Reading struct {
	Cents   float64 // as performed; NaN if there is no pitch
	Swing   float64 // the part of Cents that is vibrato; the rest is the midline
	SwingDB float64 // the part of the level that is

	Confidence float64 // that there is vibrato here, 0 to 1
	Ongoing    float64 // the same, but 0 where only the run-up to it or its tail is in Swing
	Held       float64 // the same, but 0 while the note changes too
	Rate       float64 // in Hz; this and Extent mean something only with Confidence
	Extent     float64 // in cents, half of peak to peak
}

// A Follower finds the vibrato in a stream of frames. It acts on what it has
// seen so far, in proportion to its confidence, and the further the frames run
// ahead of the readings the better it does. It allocates nothing after
// [NewFollower], and is for one goroutine at a time.
type Follower struct {
	midline midline.Follower
	tremolo tremolo
	latest  midline.Reading
}

// NewFollower returns a follower whose frames will run about lookAhead seconds
// ahead of its readings. Nothing is gained beyond a second.
func NewFollower(lookAhead float64) *Follower {
	if lookAhead = min(lookAhead, 1); !(lookAhead > 0) {
		lookAhead = 0
	}
	return &Follower{midline: midline.NewFollower(causalWeights[:], smootherWeights[:], lookAhead)}
}

// Reset forgets the performance and the performer.
func (f *Follower) Reset() {
	f.midline.Reset()
	f.tremolo = tremolo{}
}

// Push adds a frame. Frames come at most 10 ms apart, from about time 0 on.
func (f *Follower) Push(frame Frame) { f.midline.Push(midline.Frame(frame)) }

// Read returns the reading at a time. Times rise by a few ms from call to call,
// but may stand still or fall back a little.
func (f *Follower) Read(t float64) Reading {
	var r Reading
	f.read(t, &r)
	r.SwingDB, r.Ongoing = f.tremolo.next(t, &f.latest), dsp.Ramp(r.Confidence, doubted, sure)
	return r
}

// Peek returns the follower's present opinion of a time between the last
// reading and the last frame, without SwingDB or Ongoing. Later frames may change it.
func (f *Follower) Peek(t float64) Reading {
	var r Reading
	f.read(t, &r)
	return r
}

func (f *Follower) read(t float64, r *Reading) {
	m := &f.latest
	f.midline.Read(t, m)
	r.Cents, r.Swing, r.Confidence, r.Held, r.Rate, r.Extent = m.Cents, m.Swing, m.Present, min(m.Held, m.Present), m.Rate, m.Extent
}
