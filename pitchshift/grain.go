package pitchshift

import (
	"math"

	"github.com/vibfx/vibfx/internal/dsp"
)

const (
	// Two periods are compared over this many periods, and seconds at least.
	alikePeriods, alikeSeconds = 3.0, 0.006
	alikeReach                 = 0.05 // of a period: how far the sound may differ from the pitch that was given
)

// A grain is the input at one lag, or a mix of that and its twin, a period away.
//
// A wide shift drops or repeats a period every few periods. Where the voice is
// changing, each is a step, and steps at that rate are heard as roughness.
// Mixing the two periods between which the grain should lie leaves no step.
type grain struct {
	lag   dsp.Position
	twin  dsp.Position // its lag less this one's
	share float32      // the twin's, up to a half
}

// centre is the lag that the grain sounds as if it had, in frames.
func (g grain) centre() float64 { return g.lag.Samples() + float64(g.share)*g.twin.Samples() }

// least is the lag of whichever of the two reads further ahead.
func (g grain) least() float64 { return (g.lag + min(g.twin, 0)).Samples() }

// between returns the grain that is in phase with one lag and has another as
// its centre, at a frame of the tapes.
func (p *planner) between(lag dsp.Position, centre, period float64, frame int64) grain {
	for {
		off := centre - lag.Samples()
		if math.Abs(off) < 1 {
			return grain{lag: lag}
		}
		apart := p.alike(frame-int64(lag.Whole()), math.Copysign(period, off))
		twin, share := dsp.PositionOf(apart), off/apart
		switch {
		case share <= 0.5:
			return grain{lag, twin, float32(share)}
		case share < 1:
			return grain{lag + twin, -twin, float32(1 - share)}
		}
		lag += twin
	}
}

func (p *planner) alikeFrames(period float64) int {
	return int(period * max(alikePeriods, math.Ceil(alikeSeconds*p.rate/period)))
}

// alike returns the further lag, near a guess, at which the sound around a frame is most like itself.
// A tracked pitch is a mean over many periods, and at an attack each differs from it.
func (p *planner) alike(frame int64, guess float64) float64 {
	period := math.Abs(guess)
	n := p.alikeFrames(period)
	likeness := func(lag int) float64 {
		var product, energy float64
		for _, t := range p.tapes {
			a, b := t.From(frame - int64(n/2))[:n], t.From(frame - int64(n/2+lag))[:n]
			product, energy = product+float64(dsp.Dot(a, b)), energy+float64(dsp.Dot(b, b))
		}
		return product / math.Sqrt(energy+1e-30)
	}
	lag := int(math.Round(guess))
	before, at, after := likeness(lag-1), likeness(lag), likeness(lag+1)
	for steps := int(alikeReach*period) + 1; steps > 0 && max(before, after) > at; steps-- {
		if before > after {
			lag--
			before, at, after = likeness(lag-1), before, at
		} else {
			lag++
			before, at, after = at, after, likeness(lag+1)
		}
	}
	if bend := before - 2*at + after; max(before, after) <= at && bend < 0 {
		return float64(lag) + (before-after)/(2*bend)
	}
	return guess
}
