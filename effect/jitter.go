package effect

import (
	"math"

	"github.com/vibfx/vibfx/vibrato"
)

// Shares of a hop's surprise that go into the swing and into its slope. They
// pass what is under 20 Hz, and halve the rest.
const swingShare, slopeShare = 0.5, 0.16

// A jitterFilter smooths a swing that was predicted without look-ahead. Such a
// swing has the performer's jitter in it, too late to cancel it, and would roughen
// the tone. It is an alpha-beta filter that expects a sine, so it delays no vibrato.
type jitterFilter struct {
	begun        bool
	swing, slope float64 // in cents, and cents a hop
}

// next returns the smoothed swing of a reading, dt after the last.
func (f *jitterFilter) next(r *vibrato.Reading, pitched bool, dt float64) float64 {
	if !pitched || !f.begun || r.Swing == 0 && math.Abs(f.swing) < faintCents {
		*f = jitterFilter{begun: pitched, swing: r.Swing}
		return r.Swing
	}
	turn := 2 * math.Pi * r.Rate * dt
	f.slope -= turn * turn * f.swing * r.Held
	surprise := r.Swing - f.swing - f.slope
	f.swing, f.slope = f.swing+f.slope+swingShare*surprise, f.slope+slopeShare*surprise
	return f.swing
}
