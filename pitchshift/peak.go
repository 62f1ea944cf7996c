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
)

// A peakFinder keeps the grains' centres on each period's energy peak, so that
// the crossfades fall where there is least to smear. Marks are pulled there and
// not set there: one that hopped between two peaks would be heard as roughness.
type peakFinder struct{ wait float64 }

// nudge returns how many frames later than a period after mark the next mark should be.
func (p *peakFinder) nudge(tapes []*dsp.Tape[float32], mark int64, period, rate float64) float64 {
	if p.wait -= period; p.wait > 0 || period < 16 {
		return 0
	}
	p.wait = peakSeconds * rate
	// The first Fourier coefficient of the last period's energy points at its peak.
	var cos, sin, total float64
	for _, t := range tapes {
		x := t.From(mark - int64(period))
		for i, towards := range eighths {
			part := x[int(float64(i)*period/8):int(float64(i+1)*period/8)]
			energy := float64(dsp.Dot(part, part)) / float64(len(part))
			cos, sin, total = cos+energy*real(towards), sin+energy*imag(towards), total+energy
		}
	}
	if !(total > 0) {
		return 0
	}
	bunched := (cos*cos + sin*sin) / (total * total)
	turns := math.Atan2(sin, cos) / (2 * math.Pi)
	turns -= dsp.Clamp(turns, -peakNear, peakNear)
	return period * dsp.Clamp(peakPull*turns, -peakStep, peakStep) * bunched / (bunched + peakFlat*peakFlat)
}

// eighths are the directions of the middles of a turn's eight parts.
var eighths = [8]complex128{
	0.924 + 0.383i, 0.383 + 0.924i, -0.383 + 0.924i, -0.924 + 0.383i,
	-0.924 - 0.383i, -0.383 - 0.924i, 0.383 - 0.924i, 0.924 - 0.383i,
}
