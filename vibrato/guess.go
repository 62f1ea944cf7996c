package vibrato

import (
	"math"

	"github.com/vibfx/vibfx/internal/dsp"
)

const (
	guessCents = 12.0 // the most that is held back on a stranger's note
	guessShare = 0.5  // and this share of the extent of a performer who is known

	guessFollow = 0.25 // s: slower movement is intonation, and passes
	guessLeave  = 2.5  // bands from the centre at which the pitch has left the note
	guessFade   = 0.03 // s

	// The pitch must have stayed on the note this long for the guess to begin, and to be full.
	guessWait, guessSettled = 0.06, 0.2
)

// A guess stands in for the detector before a vibrato's first turns. Once a
// note has settled, it takes any small departure for a vibrato beginning. When
// that is wrong, a change of note starts a few ms late and nothing else is heard.
type guess struct {
	time, centre float64
	since        float64 // when the pitch came to this note
	band         float64 // in cents
}

func (g *guess) update(f Frame, m *memory) {
	dt := f.Time - g.time
	g.time = f.Time
	full := guessCents + guessShare*m.strength*m.extent
	if dt > hiccupRows*rowSeconds {
		g.centre, g.since, g.band = f.Cents, f.Time, 0
		return
	}
	away := f.Cents - g.centre
	if math.Abs(away) > guessLeave*full || f.Noise > noisy {
		g.centre += away - dsp.Clamp(away, -guessLeave*full, guessLeave*full)
		g.since = f.Time
	}
	age := f.Time - g.since
	g.centre += (f.Cents - g.centre) * dt / (dt + min(guessFade+age/2, guessFollow))
	if g.band += (full*dsp.Ramp(age, guessWait, guessSettled) - g.band) * dt / (dt + guessFade); g.band < 1e-3 {
		g.band = 0
	}
}

func (g *guess) swing(cents float64) float64 { return dsp.Clamp(cents-g.centre, -g.band, g.band) }
