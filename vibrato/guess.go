package vibrato

import (
	"math"

	"github.com/vibfx/vibfx/internal/dsp"
)

const (
	guessCents = 5.5 // the most that is held back on a stranger's note,
	guessShare = 0.8 // plus this share of the extent of a performer who is known

	// A departure that comes back through the centre in a swing's time lets the next be this much wider.
	guessGrowth                 = 1.4
	guessLeast                  = 2.8 // cents: a smaller one tells nothing
	guessMost                   = 130.0
	shortestSwing, longestSwing = 0.045, 0.18 // s

	guessLeave = 1.4 // bands from the centre at which the pitch has left the note

	// The centre follows the pitch with this time constant in seconds, and the
	// second more on a long note. What is slower is intonation, and passes.
	guessCatch, guessFollow = 0.064, 0.052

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

func (g *guess) update(f Frame, m *memory, trill bool) {
	dt := f.Time - g.time
	if dt > hiccupRows*rowSeconds {
		*g = guess{time: f.Time, centre: f.Cents, since: f.Time}
		return
	}
	g.time = f.Time
	away := f.Cents - g.centre
	g.watch(away)
	full := max(guessCents+guessShare*m.strength*m.extent, g.earned)
	if leave := guessLeave * full; math.Abs(away) > leave || f.Noise > noisy || trill {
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
		if lasted > shortestSwing && lasted < longestSwing {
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
