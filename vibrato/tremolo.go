package vibrato

import (
	"math"

	"github.com/vibfx/vibfx/internal/dsp"
	"github.com/vibfx/vibfx/internal/pitch/midline"
)

const (
	// Two high-passes with this time constant drop a crescendo, and at a vibrato's rate
	// run ahead by about as much as a measurement of the level is late.
	trendSeconds = 0.25

	// A wide tremolo moves the level by 100 dB a second, and a consonant or a bow stroke by 300.
	articulationSlope = 180.0
	slopeSeconds      = 0.005 // over which that slope is smoothed
	releaseSeconds    = 0.008 // in which what was taken from such a move is given back
	recoverSeconds    = 0.03  // that the level takes to count again afterwards

	// A tremolo changes sides every half cycle. A level that has kept to one for these cycles is
	// swelling or dying away, and what it does beyond these dB is given back in releaseSeconds.
	swellCycles, swellDB = 0.7, 1.5

	// The level's swing is at most this many times that which goes with the pitch's, and these dB more.
	unevenRatio, unevenDB = 2.5, 0.8
	lockSeconds           = 0.25      // that the correlation remembers: a cycle and a half
	leastHeld, sureHeld   = 0.15, 0.5 // probabilities of a held vibrato, between which the swing comes to count
	leastPower            = 4.0       // cents² of swing, under which it is jitter
)

// A tremolo finds the level's swing. It sums the level's changes, apart from those
// as quick as articulation. A lock-in amplifier bounds the sum by how much of it
// goes with the pitch's swing, in step or lagging.
type tremolo struct {
	pitched       bool
	time, levelDB float64
	slope, trust  float64
	departure     float64    // dB from the trend
	bias          float64    // its mean, which would change the note's level
	sided         float64    // cycles for which the level has been above that, or below it if negative
	lagging       float64    // the swing, through a low-pass whose corner is the vibrato's rate
	locked        complex128 // running mean of the departure times the swing's phasor
	power         float64    // and of that phasor's square
}

// next returns the level's swing in dB, at a reading's time.
func (m *tremolo) next(t float64, r *midline.Reading) float64 {
	dt, rise := dsp.Clamp(t-m.time, 1e-3, lockSeconds), r.LevelDB-m.levelDB
	if m.time, m.levelDB = t, r.LevelDB; math.IsNaN(r.Cents) || !m.pitched {
		m.pitched, m.slope, m.trust, m.departure, m.bias, m.lagging = !math.IsNaN(r.Cents), 0, 0, 0, 0, 0
		m.sided = 1 // a note begins with a swell
		return 0
	}
	const tiny = 1e-20 // keeps what fades out of the slow, subnormal numbers
	m.slope += (rise - m.slope*dt + tiny) / (dt + slopeSeconds)
	m.trust = min(m.trust+dt/recoverSeconds, dsp.Ramp(math.Abs(m.slope), 1.5*articulationSlope, articulationSlope/1.5))
	m.departure = (m.departure+m.trust*rise)/(1+dt/trendSeconds+(1-m.trust)*(1-m.trust)*dt/releaseSeconds) + tiny

	turn, share := 2*math.Pi*r.Rate*dt, dt/(dt+lockSeconds)
	m.lagging += turn/(1+turn)*(r.Swing-m.lagging) + tiny
	x, y := r.Swing, 2*m.lagging-r.Swing
	m.locked += complex(share*(m.departure*x-real(m.locked)+tiny), share*(m.departure*y-imag(m.locked)+tiny))
	m.power += share * (x*x + y*y + leastPower - m.power)
	size := 2 * math.Sqrt((real(m.locked)*real(m.locked)+imag(m.locked)*imag(m.locked))/m.power)
	most := unevenDB + unevenRatio*size
	swing := dsp.Ramp(r.Held, leastHeld, sureHeld) * dsp.Clamp(m.departure-m.bias, -most, most)
	off := m.departure - m.bias
	if m.sided += math.Copysign(r.Rate*dt, off); m.sided*off < 0 {
		m.sided = 0
	}
	m.departure -= (off - dsp.Clamp(off, -swellDB, swellDB)) * dsp.Ramp(math.Abs(m.sided), swellCycles, 1) * dt / (dt + releaseSeconds)
	m.bias += swing * dt / (dt + trendSeconds)
	return swing
}
