package effect

import (
	"math"

	"github.com/vibfx/vibfx/internal/dsp"
	"github.com/vibfx/vibfx/internal/pitch"
)

const (
	// Share of the power that is not periodic, over some time, up to which a sound
	// is taken for one voice, and from which for a chord or a mix.
	soloNoise, mixNoise = 0.1, 0.2
	soloSeconds         = 0.3
	soloFade            = 0.02 // s
)

// solo tells one voice, which can be given a vibrato, from a chord or a mix,
// which overlap-add would only roughen.
type solo struct{ power, noise, share float64 }

// next returns how far the sound is one voice, from 0 to 1.
func (s *solo) next(e *pitch.Estimate, dt float64) float64 {
	if e.Clarity > 0.3 {
		// By amplitude, so that a quiet note after a loud one is soon judged on its own.
		weight := math.Sqrt(e.Power)
		s.power += (weight - s.power) * dt / soloSeconds
		s.noise += (weight*(1-e.Clarity) - s.noise) * dt / soloSeconds
	}
	target := 0.0
	if e.Hz > 0 {
		target = dsp.Ramp(s.noise/s.power, mixNoise, soloNoise)
	}
	s.share = approach(s.share, target, dt/soloFade, 1e-3)
	return s.share
}
