package effect

import (
	"math"

	"github.com/vibfx/vibfx/internal/dsp"
	"github.com/vibfx/vibfx/pitchshift"
)

const (
	// The detuning that takes up the lag is what does it in realignSeconds, but
	// within these cents: about what a vibrato's crest is, and as brief.
	realignSeconds          = 0.1
	leastDetune, mostDetune = 30.0, 70.0

	easePeriods    = 3.0    // over which the detuning comes in: a step would put a corner in a low note
	inPhase        = 0.03   // of a period: a crossfade from here loses nothing of the first harmonics
	inPhaseSeconds = 1.5e-4 // nor, on a low note, of the first formants
	realignTimeout = 0.3    // s: a sound that never comes into phase has no period to speak of
)

// A realigner hands over from the shifted sound to the dry one in mid-note.
//
// The shifted sound lags by some part of a period, and a crossfade would cancel
// it against the dry one. So it is first detuned a little, until it lags by whole periods.
type realigner struct {
	elapsed, detune float64 // in seconds and cents; 0 before it begins
	done            bool
}

// next returns the shift for a hop of dt seconds, on a pitch of hz that lags by so many seconds.
func (r *realigner) next(hz, lag, dt float64) pitchshift.Shift {
	const centsPerNeper = 1200 / math.Ln2
	late := math.Remainder(lag*hz, 1) // periods
	r.elapsed += dt
	if r.done = r.done || hz == 0 || math.Abs(late) < min(inPhase, inPhaseSeconds*hz) || r.elapsed > realignTimeout; r.done {
		return pitchshift.Shift{}
	}
	if r.detune == 0 {
		r.detune = dsp.Clamp(centsPerNeper*math.Abs(late)/(hz*realignSeconds), leastDetune, mostDetune)
	}
	// A shift acts for a hop and a period before it can be changed, so the last of the way is taken slower.
	most := r.detune * min(1, r.elapsed*hz/easePeriods)
	cents := dsp.Clamp(centsPerNeper*late/(2*(1+hz*dt)), -most, most)
	return pitchshift.Shift{PitchHz: hz, Cents: cents, FormantCents: cents}
}
