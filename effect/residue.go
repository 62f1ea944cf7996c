package effect

import (
	"math"

	"github.com/vibfx/vibfx/internal/dsp"
	"github.com/vibfx/vibfx/vibrato"
)

const (
	leastAlignedAttack = 0.1 // s: a quicker attack must start from the centre, or it would be a jump

	faintResidue, plainResidue = 4.0, 12.0 // cents
	leapCents                  = 40.0      // a hop: a change of note, or the tracker's slip
)

// A residue is what gets through of the old vibrato before the follower is sure
// of it. The new vibrato fades in in step with it, so that the two do not beat.
type residue struct {
	begun         bool
	last          float64 // cents
	slope, curved float64 // the pitch's slope, low-passed once and twice, in cents a radian
}

// align takes the stripped pitch, dt after the last, and the old vibrato's rate in Hz.
func (r *residue) align(o *vibrato.Oscillator, cents, rate, dt float64) {
	rise := cents - r.last
	if r.last = cents; !r.begun || rate == 0 || math.Abs(rise) > leapCents {
		*r = residue{begun: true, last: cents}
		return
	}
	// With its corner at the vibrato's rate, each low-pass lags by an eighth of a cycle. So two
	// turn the slope back into the swing, at half its size, and the first alone is 45° ahead.
	turn := 2 * math.Pi * rate * dt
	r.slope += (rise - turn*r.slope + 1e-20) / (1 + turn/2)
	r.curved += turn * (r.slope - r.curved) / (1 + turn/2)
	sin, cos := 2*r.curved, 2*(r.slope-r.curved)
	if size := sin*sin + cos*cos; size > faintResidue*faintResidue {
		o.Align(dsp.Angle(cos, sin), dsp.Ramp(math.Sqrt(size), faintResidue, plainResidue))
	}
}
