package vibrato

import (
	"math"

	"github.com/vibfx/vibfx/internal/dsp"
)

const (
	guessCents = 6.5  // the most that is held back on a stranger's note,
	guessShare = 0.72 // plus this share of the extent of a performer who is known

	// A departure that comes back through the centre in a swing's time lets the next be this much wider.
	guessGrowth                 = 1.9
	guessLeast                  = 2.5 // cents: a smaller one tells nothing
	guessMost                   = 130.0
	shortestSwing, longestSwing = 0.045, 0.18 // s

	guessLeave = 1.8 // bands from the centre at which the pitch has left the note

	// A departure of more cents than this that has not come back in this many seconds is another note.
	guessStep    = 47.0
	overdueSwing = 0.093

	// The centre follows the pitch with this time constant in seconds, and the
	// second more on a long note. What is slower is intonation, and passes.
	guessCatch, guessFollow = 0.046, 0.014

	// The pitch must have stayed on the note this long for the guess to begin, and to be full.
	guessWait, guessSettled = 0.021, 0.52
)

// A guess stands in for the detector before a vibrato's first turns. Once a
// note has settled, it takes any small departure for a vibrato beginning, and
// a wider one after each that came back. When that is wrong, a change of note
// starts a few ms late and nothing else is heard.
type guess struct {
	time, centre float64
	since        float64 // when the pitch came to this note
	band         float64 // the most to hold back, in cents

	crossed float64 // when the pitch left the centre
	far     float64 // the furthest that it has gone since, with its sign
	earned  float64 // the band that the last departure earned
}

// update takes a pitched frame. moving is whether the detector knows the melody to be on the move.
func (g *guess) update(f Frame, m *memory, moving bool) {
	dt := f.Time - g.time
	if dt > hiccupRows*rowSeconds {
		*g = guess{time: f.Time, centre: f.Cents, since: f.Time, crossed: f.Time}
		return
	}
	g.time = f.Time
	away := f.Cents - g.centre
	g.watch(away)
	full := max(guessCents+guessShare*m.strength*m.extent, g.earned)
	if moving || g.time-g.crossed > overdueSwing && math.Abs(away) > guessStep {
		g.centre, g.since, g.earned, g.crossed = f.Cents, f.Time, 0, f.Time
	} else if leave := guessLeave * full; math.Abs(away) > leave || f.Noise > noisy {
		g.centre += away - dsp.Clamp(away, -leave, leave)
		g.since, g.earned = f.Time, 0
	}
	age := f.Time - g.since
	g.centre += (f.Cents - g.centre) * dt / (dt + guessCatch + guessFollow*dsp.Ramp(age, 0, 2*guessSettled))
	g.band = full * dsp.Ramp(age, guessWait, guessSettled)
}

// watch follows the departures from the centre.
func (g *guess) watch(away float64) {
	lasted := g.time - g.crossed
	switch {
	case math.Abs(g.far) < guessLeast:
		g.far = away
		if math.Abs(away) < guessLeast/2 {
			g.crossed = g.time
		}
	case away*g.far < 0:
		if lasted > shortestSwing && lasted < longestSwing && g.crossed >= g.since { // a step from another note earns nothing
			g.earned = min(guessMost, guessGrowth*math.Abs(g.far))
		}
		g.crossed, g.far = g.time, away
	case math.Abs(away) > math.Abs(g.far):
		g.far = away
	}
	if lasted > longestSwing {
		g.earned = 0
	}
}

func (g *guess) swing(cents float64) float64 { return dsp.Clamp(cents-g.centre, -g.band, g.band) }
