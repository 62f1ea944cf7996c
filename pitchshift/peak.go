package pitchshift

import (
	"math"

	"github.com/vibfx/vibfx/internal/dsp"
)

const (
	peakSeconds = 0.008 // between looks at the energy, at least
	peakPull    = 0.5   // share of the distance to the peak that a mark moves at one look
	peakStep    = 0.12  // and no more than this share of a period
	peakNear    = 0.065 // of a period: the peak is known no better, and to hunt for it would jitter the pitch
	peakFlat    = 0.15  // with energy less bunched than this, there is hardly a peak to move to

	shortestPeriod = 16 // frames, in which a peak can be found

	// An attack has this many times the power, this much later.
	attackRatio, attackSeconds = 10, 0.015
)

// A peakFinder keeps the grains' centres on each period's energy peak, so that
// the crossfades fall where there is least to smear. Marks are pulled there and
// not set there: one that hopped between two peaks would be heard as roughness.
type peakFinder struct{ wait float64 }

// nudge returns how many frames later than a period after mark the next mark should be.
func (p *peakFinder) nudge(tapes []*dsp.Tape[float32], mark int64, period, rate float64) float64 {
	if p.wait -= period; p.wait > 0 || period < shortestPeriod {
		return 0
	}
	p.wait = peakSeconds * rate
	turns, bunched := peak(tapes, mark-int64(period), period)
	turns -= dsp.Clamp(turns, -peakNear, peakNear)
	return period * dsp.Clamp(peakPull*turns, -peakStep, peakStep) * bunched / (bunched + peakFlat*peakFlat)
}

// attack is nudge for a mark that comes just before a much louder sound, which
// it meets in one move, since nothing is heard of that yet. The tapes go on for room frames after the mark.
func (p *peakFinder) attack(tapes []*dsp.Tape[float32], mark int64, period, rate, room float64) (frames float64, ok bool) {
	if period < shortestPeriod {
		return 0, false
	}
	later := mark + int64(period*min(math.Ceil(attackSeconds*rate/period), math.Floor(room/period)-1))
	var now, then float32
	for _, t := range tapes {
		a, b := t.From(mark)[:int(period)], t.From(later)[:int(period)]
		now, then = now+dsp.Dot(a, a), then+dsp.Dot(b, b)
	}
	if then <= attackRatio*now {
		return 0, false
	}
	turns, _ := peak(tapes, later, period)
	return turns * period, true
}

// peak returns where the energy of the period that begins at a frame has its
// peak, within half a turn of that frame, and how bunched it is there, from 0 to 1.
func peak(tapes []*dsp.Tape[float32], frame int64, period float64) (turns, bunched float64) {
	// The first Fourier coefficient of the energy points at the peak.
	var cos, sin, total float64
	for _, t := range tapes {
		x := t.From(frame)
		for i, towards := range &eighths {
			part := x[int(float64(i)*period/8):int(float64(i+1)*period/8)]
			energy := float64(dsp.Dot(part, part)) / float64(len(part))
			cos, sin, total = cos+energy*real(towards), sin+energy*imag(towards), total+energy
		}
	}
	if !(cos*cos+sin*sin > 0) {
		return 0, 0
	}
	return dsp.Angle(cos, sin), (cos*cos + sin*sin) / (total * total)
}

// eighths are the directions of the middles of a turn's eight parts.
var eighths = [8]complex128{
	0.924 + 0.383i, 0.383 + 0.924i, -0.383 + 0.924i, -0.924 + 0.383i,
	-0.924 - 0.383i, -0.383 - 0.924i, 0.383 - 0.924i, 0.924 - 0.383i,
}
