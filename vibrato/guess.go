package vibrato

import (
	"math"

	"github.com/vibfx/vibfx/internal/dsp"
)

const (
	guessCents = 9.0  // the most that is held back on a stranger's note,
	guessShare = 0.72 // plus this share of the extent of a performer who is known

	// A departure that comes back through the centre in a swing's time lets the next be this much wider.
	guessGrowth                 = 2.1
	guessLeast                  = 1.8 // cents: a smaller one tells nothing
	guessMost                   = 130.0
	shortestSwing, longestSwing = 0.045, 0.18 // s

	guessFollow = 0.029  // s: slower movement is intonation, and passes
	guessLeave  = 1.6    // bands from the centre at which the pitch has left the note
	guessFade   = 0.0014 // s
	guessCatch  = 0.052  // s: how closely the centre follows a pitch that is on the move

	// The pitch must have stayed on the note this long for the guess to begin, and to be full.
	guessWait, guessSettled = 0.021, 0.5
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
	if band := full * dsp.Ramp(age, guessWait, guessSettled); band > g.band {
		g.band = band
	} else if g.band += (band - g.band) * dt / (dt + guessFade); g.band < 1e-3 {
		g.band = 0
	}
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
