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

	// While the performer's own vibrato goes on through a change, so does the
	// new one. Live, that may be known only when theirs comes back, within this long.
	carriedConfidence = 0.35
	carriedSeconds    = 0.45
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
}

func (n *notes) reset() { *n = notes{carriedWithin: n.carriedWithin, rest: restSeconds} }

// next takes a reading dt after the last.
func (n *notes) next(r *vibrato.Reading, pitched bool, dt float64, o *vibrato.Oscillator) {
	if !pitched {
		if n.rest += dt; n.rest >= restSeconds {
			o.Restart()
		}
		return
	}
	midline, rested, carried := r.Cents-r.Swing, n.rest >= restSeconds, r.Ongoing > carriedConfidence
	n.rest, n.age, n.straight = 0, n.age+dt, n.straight+dt
	if rested {
		n.count, n.centre, n.age, n.away, n.straight = n.count+1, midline, 0, 0, carriedSeconds
		o.Restart()
		return
	}
	if carried {
		if n.straight > dt && n.straight < n.carriedWithin {
			o.Resume()
		}
		n.straight = 0
	}
	if off := midline - n.centre; math.Abs(off) < changeCents {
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
	n.centre, n.age, n.away = midline, 0, 0
	switch {
	case carried:
	case n.straight < n.carriedWithin:
		o.Pause()
	default:
		o.Restart()
	}
}
