package analysis

import (
	"math"
	"sort"

	"github.com/vibfx/vibfx/internal/dsp"
	"github.com/vibfx/vibfx/internal/pitch"
)

const (
	// smoothingHz parts vibrato from the jitter above it.
	smoothingHz = 14
	// faintestSwing, in cents from peak to trough, makes a turning point.
	faintestSwing = 3
	// A ripple is a kink in a slope or a dent in a crest: a swing of less than
	// rippleShare of those on both sides, that takes under rippleSeconds or is
	// both faint and far quicker than they are.
	rippleSeconds, rippleShare = 0.06, 0.25
)

var smoother = dsp.Butterworth(dsp.PassBelow, 4, smoothingHz/frameRate)

// Smoothed returns a contour that has no gaps without its jitter.
func Smoothed(x []float64) []float64 { return smoother.ZeroPhase(x, frames(0.15)) }

// findTurns lists the turning points of a smooth contour whose first frame is at start.
func findTurns(smooth []float64, start, faintest float64) []Turn {
	var turns []Turn
	for _, e := range dsp.Extrema(smooth, faintest) {
		turns = append(turns, Turn{start + e.At*pitch.Step, e.Value, e.Peak})
		if n := len(turns); n >= 4 {
			a, b, c, d := turns[n-4], turns[n-3], turns[n-2], turns[n-1]
			if isRipple(a, b, c, d, faintest) {
				turns = append(turns[:n-3], d)
			}
		}
	}
	return turns
}

// isRipple judges the swing from b to c.
func isRipple(a, b, c, d Turn, faintest float64) bool {
	size, length := swing(b, c), c.Time-b.Time
	around := min(swing(a, b), swing(c, d))
	if length < rippleSeconds && size < rippleShare*around {
		return true
	}
	return size < min(2*faintest, 0.6*around) && length < 0.6*min(b.Time-a.Time, d.Time-c.Time)
}

// swing is the distance in cents between two turning points.
func swing(a, b Turn) float64 { return math.Abs(b.Cents - a.Cents) }

// turnsWithin returns the turning points that lie in a span.
func turnsWithin(turns []Turn, s Span) []Turn {
	from := sort.Search(len(turns), func(i int) bool { return turns[i].Time >= s.Start })
	to := sort.Search(len(turns), func(i int) bool { return turns[i].Time > s.End })
	return turns[from:max(from, to):max(from, to)]
}

// cycleAround measures the cycle whose middle is turns[i].
func cycleAround(turns []Turn, i int) Cycle {
	a, b, c := turns[i-1], turns[i], turns[i+1]
	return Cycle{Span{a.Time, c.Time}, 1 / (c.Time - a.Time), (swing(a, b) + swing(b, c)) / 4}
}

// cyclesOf lists the whole cycles between the turning points of x, with the
// extent that the smoothing took from their crests given back.
func cyclesOf(turns []Turn, x excerpt) []Cycle {
	if len(turns) < 3 {
		return nil
	}
	whole, smooth := meanShape(x.values(), x.turns()).extents(fromTurns(turns).Rate)
	var cycles []Cycle
	for i := 1; i < len(turns)-1; i += 2 {
		c := cycleAround(turns, i)
		c.Extent *= whole / smooth
		cycles = append(cycles, c)
	}
	return cycles
}

// regularity is as in [Section], and 0 for too few turning points to tell.
func regularity(turns []Turn) float64 {
	var sum float64
	for i := 3; i < len(turns); i++ {
		// Cycles half a cycle apart share a half, so they differ half as much as neighbours.
		a, b := cycleAround(turns, i-2), cycleAround(turns, i-1)
		sum += contrast(a.Rate, b.Rate) + contrast(a.Extent, b.Extent)
	}
	if len(turns) < 4 {
		return 0
	}
	return share(1 - 2*sum/float64(len(turns)-3))
}
