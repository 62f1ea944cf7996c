package effect

import (
	"math"

	"github.com/vibfx/vibfx/internal/dsp"
)

const (
	maxBendCents = 1200.0

	// The shifter keeps time from the first of these bends until it falls under
	// the second. A narrower one is a vibrato's, and keeps all its breath.
	wideCents, narrowCents = 100.0, 30.0

	// The tracker finds a note up to this many hops after its attack, and may lose it for a moment near its end.
	attackHops, releaseHops = 9, 3
)

// A bender plays a [Config.Bend].
type bender struct {
	curve func(seconds float64) (cents float64)
	wide  bool
}

// next returns the bend for a period that leaves at a time, after one shifted by
// last cents, and the pitch of the note that it belongs to. It is 0 outside notes.
//
// A glide is at its widest at a note's edges, so it must not wait for the
// tracker there. It keeps the output's time, for the shifter's lag would make it stumble.
func (b *bender) next(t, last float64, a *analyzer) (cents, hz float64) {
	if b.curve == nil {
		return 0, 0
	}
	if hz = a.nearestHz(); hz > 0 {
		if cents = b.curve(t + 0.5/(hz*dsp.Ratio(last))); math.IsNaN(cents) {
			cents = 0
		}
	}
	b.wide = math.Abs(cents) > wideCents || b.wide && math.Abs(cents) > narrowCents
	return dsp.Clamp(cents, -maxBendCents, maxBendCents), hz
}
