package analysis

import (
	"context"
	"math"

	"github.com/vibfx/vibfx/internal/pitch"
	"github.com/vibfx/vibfx/vibrato"
)

// followed returns the stretches in which the effect's own follower is sure of
// a vibrato, so that what a render would strip is also reported. cents is the
// contour c, repaired. It stops early if ctx is cancelled.
func followed(ctx context.Context, cents []float64, c pitch.Contour) (found []sineRun) {
	const (
		lookAhead  = 0.9 // seconds, as in a studio render
		leastShare = 0.75

		// A straight note may waver by these cents as it settles, but not for so many cycles.
		waverCents, waverCycles = 18.0, 3.5
	)
	follower, pushed := vibrato.NewFollower(lookAhead), 0
	from, rates, swings := 0, 0.0, 0.0 // the present stretch's first frame, and the sums of its rates and of its swing's squares
	for i := 0; i <= len(cents) && ctx.Err() == nil; i++ {
		for ; pushed < i+frames(lookAhead); pushed++ {
			follower.Push(frameOf(cents, c, pushed))
		}
		if r := follower.Read(float64(i) * pitch.Step); i < len(cents) && !math.IsNaN(cents[i]) && r.Ongoing > leastShare {
			rates, swings = rates+r.Rate, swings+r.Swing*r.Swing
			continue
		}
		wide := 2*swings > waverCents*waverCents*float64(i-from)
		if cycles := rates * pitch.Step; cycles >= waverCycles || wide && cycles >= leastCycles {
			found = append(found, sineRun{spanOf(from, i), Estimate{Rate: rates / float64(i-from)}})
		}
		from, rates, swings = i+1, 0, 0
	}
	return found
}

func frameOf(cents []float64, c pitch.Contour, i int) vibrato.Frame {
	frame := vibrato.Frame{Time: float64(i) * pitch.Step, Cents: math.NaN()}
	if i < len(cents) {
		frame.Cents, frame.LevelDB = cents[i], c.LevelDB[i]
	}
	if i < len(c.Clarity) {
		frame.Noise = 1 - c.Clarity[i]
	}
	return frame
}
