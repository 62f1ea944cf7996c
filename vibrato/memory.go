package vibrato

import (
	"math"

	"github.com/vibfx/vibfx/internal/dsp"
)

const (
	usualRate = 5.6 // Hz, before anything is known of the performer

	learning      = 0.08 // share taken from each sight of a sure vibrato
	forgetSeconds = 20.0 // of pitched sound

	// Differences, over the sum, at which two vibratos begin to look unlike, and are.
	likeRate, unlikeRate     = 0.08, 0.25
	likeExtent, unlikeExtent = 0.3, 0.75
)

// A memory is what earlier notes told of this performer's vibrato.
type memory struct {
	rate, extent float64
	strength     float64 // 0 to 1
}

func (m *memory) learn(rate, extent, sure float64) {
	m.strength += learning * sure * (1 - m.strength)
	share := learning * sure / m.strength
	m.rate += share * (rate - m.rate)
	m.extent += share * (extent - m.extent)
}

// pass lets the memory fade over some seconds of pitched sound.
func (m *memory) pass(seconds float64) {
	if m.strength *= 1 - seconds/forgetSeconds; m.strength < 1e-3 {
		m.strength = 0
	}
}

// alike is how much a section resembles a vibrato of this rate and extent, from 0 to 1.
func alike(s *section, rate, extent float64) float64 {
	return dsp.Ramp(math.Abs(s.rate-rate)/(s.rate+rate), unlikeRate, likeRate) *
		dsp.Ramp(math.Abs(s.extent-extent)/(s.extent+extent), unlikeExtent, likeExtent)
}
