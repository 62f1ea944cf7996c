package effect

import (
	"math"

	"github.com/vibfx/vibfx/vibrato"
)

const (
	meterConfidence = 0.5 // from which the meter shows a vibrato

	// A swing that stays under these shares of the expected extent or cycle is jitter about the midline.
	leastCrest, leastHalf = 0.3, 0.25
)

// A gauge times and sizes the performer's cycles for the meter. The follower's own
// rate and extent are guesses, good to a tenth, and stand in for the first cycles.
type gauge struct {
	rate, extent float64 // as last measured; 0 until then

	halves  [4]halfCycle // the latest first
	ended   int          // half cycles in a row, of which the first was joined late
	now     halfCycle
	below   bool    // the side of the midline that it is on
	reached bool    // it has gone far enough to count
	swing   float64 // the last one
}

// A halfCycle goes from the midline back to it.
type halfCycle struct{ seconds, crestCents float64 }

// next takes a pitched reading, dt after the last, and returns what to show.
func (g *gauge) next(r *vibrato.Reading, dt float64) (rate, extent float64) {
	if r.Ongoing <= meterConfidence {
		*g = gauge{}
		return 0, 0
	}
	if r.Held <= meterConfidence { // a change of note is no part of a cycle
		g.ended = 0
	}
	g.now.seconds += dt
	if below := r.Swing < 0; below != g.below && (g.reached || g.ended == 0) {
		late := dt * r.Swing / (r.Swing - g.swing)
		g.now.seconds -= late
		g.endHalf()
		g.now, g.below, g.reached = halfCycle{late, r.Cents}, below, false
	} else if below == g.below {
		g.reached = g.reached || math.Abs(r.Swing) > leastCrest*r.Extent && g.now.seconds*r.Rate > leastHalf
		if r.Cents < g.now.crestCents == below {
			g.now.crestCents = r.Cents
		}
	}
	if g.swing = r.Swing; g.rate == 0 {
		return r.Rate, r.Extent
	}
	return g.rate, g.extent
}

// interrupt is for a moment without pitch, which may have ended the note.
func (g *gauge) interrupt(noteOver bool) {
	if g.ended = 0; noteOver {
		*g = gauge{}
	}
}

// endHalf measures the last two cycles, if there are two.
func (g *gauge) endHalf() {
	h := &g.halves
	copy(h[1:], h[:])
	if h[0], g.ended = g.now, g.ended+1; g.ended > len(h) {
		g.rate = 2 / (h[0].seconds + h[1].seconds + h[2].seconds + h[3].seconds)
		// These weights leave out a steady drift.
		g.extent = math.Abs(h[0].crestCents-3*h[1].crestCents+3*h[2].crestCents-h[3].crestCents) / 8
	}
}
