package effect

import (
	"math"

	"github.com/vibfx/vibfx/vibrato"
)

const (
	restSeconds = 0.06 // a shorter gap is a tracker's hiccup or a flick of the tongue

	// A note changes when the midline has been this far from its centre for this long.
	changeCents   = 70.0
	changeSeconds = 0.035
	centreSeconds = 0.3 // the centre follows slower drift than this
	settleSeconds = 0.1 // a glide that goes on changing within this is still one change

	// In a sound less clear than this, a leap this near to 2, 3 or 4 periods is the tracker's slip.
	slipClarity, slipCents = 0.95, 150.0

	// While the performer's own vibrato goes on through a change, so does the
	// new one. Live, that may be known only when theirs comes back, within this long.
	carriedConfidence = 0.35
	carriedSeconds    = 0.45
	trialSeconds      = 0.2 // and that theirs has stopped, only this long after the change
)

// notes tells where notes begin, and starts the new vibrato with them.
type notes struct {
	carriedWithin float64 // carriedSeconds, less the look-ahead

	count    int
	centre   float64 // cents
	age      float64 // seconds since the last change
	rest     float64 // seconds without pitch
	away     float64 // seconds off the centre
	straight float64 // seconds since the performer had a vibrato
	onTrial  bool    // the last change was taken to carry it
}

func (n *notes) reset() { *n = notes{carriedWithin: n.carriedWithin, rest: restSeconds} }

// next takes a reading dt after the last.
func (n *notes) next(r *vibrato.Reading, pitched bool, clarity, dt float64, o *vibrato.Oscillator) {
	if !pitched {
		if n.rest += dt; n.rest >= restSeconds {
			o.Restart()
		}
		return
	}
	midline, rested, carried := r.Cents-r.Swing, n.rest >= restSeconds, r.Ongoing > carriedConfidence
	n.rest, n.age, n.straight = 0, n.age+dt, n.straight+dt
	if rested {
		*n = notes{carriedWithin: n.carriedWithin, count: n.count + 1, centre: midline, straight: carriedSeconds}
		o.Restart()
		return
	}
	if carried {
		if n.straight > dt && n.straight < n.carriedWithin {
			n.onTrial = true // so soon after the change, the follower may only be expecting it
			o.Resume()
		}
		n.straight = 0
	}
	if !carried && n.onTrial && n.age < trialSeconds {
		n.onTrial = false
		o.Pause()
	}
	off := midline - n.centre
	if clarity < slipClarity && math.Abs(off) > 1000 {
		for _, slip := range [...]float64{1200, 1902, 2400} {
			if math.Abs(math.Abs(off)-slip) < slipCents {
				return
			}
		}
	}
	if math.Abs(off) < changeCents {
		n.centre += off * dt / min(centreSeconds, n.age+dt)
		n.away = 0
		return
	}
	if n.away += dt; n.away < changeSeconds || carried && r.Held < carriedConfidence {
		return
	}
	if n.age > settleSeconds+changeSeconds {
		n.count++
	}
	n.centre, n.age, n.away, n.onTrial = midline, 0, 0, carried
	switch {
	case carried:
	case n.straight < n.carriedWithin:
		o.Pause()
	default:
		o.Restart()
	}
}
