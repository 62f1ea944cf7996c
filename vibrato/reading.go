package vibrato

import (
	"math"

	"github.com/vibfx/vibfx/internal/dsp"
)

// Time constants, in seconds, that keep a change of mind from being heard as a bump.
const (
	reviseSeconds = 0.009 // for a new fit to take over
	trustRise     = 0.019 // for confidence, without hindsight
	trustFall     = 0.12
	guessSmooth   = 0.0079
	levelSmooth   = 0.02 // for the level's swing to come and go
)

// The swing removed is at most this many extents and cents, whatever the tracker says.
const (
	limitExtents = 2.0
	limitCents   = 25.0
)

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

// A reader holds what carries over from one reading to the next.
type reader struct {
	now      float64 // the time last read
	trust    float64 // the confidence, smoothed
	revision float64 // what is left of the jumps that new fits made
	guessed  float64
	level    float64 // share of the level's swing that counts
}

// absorb takes up the jump by which a new fit has moved the present reading, to let it out slowly.
func (r *reader) absorb(jump float64) {
	if !math.IsNaN(jump) {
		r.revision += jump
	}
}

// follow moves x towards a target for dt seconds, with a time constant of lag. It comes to rest at 0.
func follow(x, target, dt, lag float64) float64 {
	if x += (target - x) * dt / (dt + lag); target == 0 && math.Abs(x) < 1e-4 {
		return 0
	}
	return x
}

// Read returns the reading at a time. Times rise by a few ms from call to call,
// but may stand still or fall back a little.
func (f *Follower) Read(t float64) Reading {
	state, r := &f.reader, f.contour.at(t)
	dt := dsp.Clamp(t-state.now, 0, 0.1)
	if math.IsNaN(r.cents) {
		*state = reader{now: t}
		return Reading{Cents: math.NaN()}
	}
	state.now, state.revision = t, follow(state.revision, 0, dt, reviseSeconds)
	limit := limitExtents*r.extent + limitCents
	swing := dsp.Clamp(f.swingIn(&r, t)+state.revision, -limit, limit)

	out := Reading{Cents: r.cents, Rate: r.rate, Extent: r.extent}
	if f.hindsight {
		state.trust = follow(state.trust, r.confidence, dt, rowSeconds/4)
		if !r.apart {
			out.Ongoing = state.trust
		}
	} else {
		lag := trustFall
		if r.confidence > state.trust {
			lag = trustRise
		}
		state.trust = follow(state.trust, r.confidence, dt, lag)
		out.Cents, out.Ongoing, r.levelDB = f.pitch.at(t), state.trust, f.level.at(t)
		state.guessed = follow(state.guessed, f.guess.swing(out.Cents), dt, guessSmooth)
	}
	out.Cents -= f.contour.shiftAt(t)
	out.Swing = state.trust*swing + (1-state.trust)*state.guessed
	out.Confidence, out.Held = state.trust, state.trust*r.held
	state.level = follow(state.level, out.Held, dt, levelSmooth)
	out.SwingDB = state.level * dsp.Clamp(r.levelDB-r.midDB, -r.reachDB, r.reachDB)
	return out
}

// Peek returns the follower's present opinion of a time between the last
// reading and the last frame, without SwingDB or Ongoing. Later frames may change it.
func (f *Follower) Peek(t float64) Reading {
	r := f.contour.at(t)
	return Reading{
		Cents: r.cents - f.contour.shiftAt(t), Swing: r.confidence * r.swing,
		Confidence: r.confidence, Held: r.confidence * r.held, Rate: r.rate, Extent: r.extent,
	}
}

// swing is the vibrato at a time, if what the detector suspects there is one.
func (f *Follower) swing(t float64) float64 {
	r := f.contour.at(t)
	return f.swingIn(&r, t)
}

func (f *Follower) swingIn(r *row, t float64) float64 {
	if f.hindsight || r.held == 0 {
		return r.swing
	}
	// The tracker's window takes a little off the extent, which is put back.
	omega := 2 * math.Pi * r.rate
	predicted := (f.pitch.at(t)-r.cents+r.swing)*(1+omega*omega*r.blur/2) + f.pitch.missed(t, 1/r.rate, f.contour)
	return r.swing + r.held*(predicted-r.swing)
}
