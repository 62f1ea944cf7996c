package pitchshift

import (
	"math"

	"github.com/vibfx/vibfx/internal/dsp"
)

const (
	peakSeconds = 0.004 // between looks at the energy, at least
	peakPull    = 0.5   // share of the distance to the peak that a mark moves at one look
	peakStep    = 0.12  // and no more than this share of a period
	peakFlat    = 0.15  // with energy less bunched than this, there is hardly a peak to move to
)

// A peakFinder keeps the grains' centres on each period's energy peak, so that
// the crossfades fall where there is least to smear. Marks are pulled there and
// not set there: one that hopped between two peaks would be heard as roughness.
type peakFinder struct{ wait float64 }

// nudge returns how many frames later than a period after mark the next mark should be.
func (p *peakFinder) nudge(tapes []*dsp.Tape[float32], mark int64, period, rate float64) float64 {
	if p.wait -= period; p.wait > 0 || period < 8 {
		return 0
	}
	p.wait = peakSeconds * rate
	var quarters [4]float64 // of the period before the mark
	for _, t := range tapes {
		x := t.From(mark - int64(period))
		for q := range quarters {
			part := x[int(float64(q)*period/4):int(float64(q+1)*period/4)]
			quarters[q] += float64(dsp.Dot(part, part)) / float64(len(part))
		}
	}
	total := quarters[0] + quarters[1] + quarters[2] + quarters[3]
	if !(total > 0) {
		return 0
	}
	// The energy's first Fourier coefficient points at the peak.
	cos := (quarters[0] - quarters[1] - quarters[2] + quarters[3]) / total
	sin := (quarters[0] + quarters[1] - quarters[2] - quarters[3]) / total
	bunched := cos*cos + sin*sin
	turns := math.Atan2(sin, cos) / (2 * math.Pi)
	return period * dsp.Clamp(peakPull*turns, -peakStep, peakStep) * bunched / (bunched + peakFlat*peakFlat)
}
