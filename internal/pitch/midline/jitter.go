package midline

import (
	"math"

	"github.com/vibfx/vibfx/internal/dsp"
)

// Shares of a reading's surprise that go into the swing and into its slope. They
// pass what is under 20 Hz, and halve the rest.
const swingShare, slopeShare = 0.45, 0.12

// FilteredShare is how much of a [JitterFilter]'s change to take, on frames of some Blur. It is all
// up to 245 Hz, and a tenth from 280 Hz, where jitter no longer fills the gaps between the harmonics.
func FilteredShare(blur float64) float64 { return 0.1 + 0.9*dsp.Ramp(blur, 1.05e-6, 1.4e-6) }

// A JitterFilter smooths the swings that [Causal] gives, read 300 times a second.
// They have the performer's jitter in them, too late to cancel it, and a small jump at
// each step, and both would roughen the tone. It is an alpha-beta filter that expects
// a sine, so it delays no vibrato, and the network is fitted with it in place.
type JitterFilter struct {
	begun        bool
	swing, slope float64 // in cents, and cents a reading
}

// Next returns the next swing, smoothed. A note's first is left as it is, and so is no swing at all.
func (f *JitterFilter) Next(swing float64, pitched bool) float64 {
	const faint = 0.05 // cents
	if !pitched || !f.begun || swing == 0 && math.Abs(f.swing) < faint {
		*f = JitterFilter{begun: pitched, swing: swing}
		return swing
	}
	return f.Linear(swing)
}

// Linear is Next without its exceptions.
func (f *JitterFilter) Linear(swing float64) float64 {
	const turn = 2 * math.Pi * UsualRate * tickSeconds
	f.slope -= turn * turn * f.swing
	surprise := swing - f.swing - f.slope
	f.swing, f.slope = f.swing+f.slope+swingShare*surprise, f.slope+slopeShare*surprise
	return f.swing
}
