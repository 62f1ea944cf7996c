package expression

import (
	"math"

	"github.com/vibfx/vibfx/internal/study/analysis"
)

// FoldEdges mends the first and last moments of each voiced run where a tracker
// has them an octave out. An analysis would drop them, and a glide's depth with them.
func FoldEdges(cents []float64) {
	const longest, slack = 0.1, 100 // seconds, and cents from an exact octave
	fold := func(piece []float64, leap float64) {
		if math.Abs(math.Abs(leap)-1200) < slack {
			for i := range piece {
				piece[i] += math.Copysign(1200, leap)
			}
		}
	}
	for from, to := range analysis.Voiced(cents) {
		for n := min(frameAt(longest), (to-from-1)/2); n > 0; n-- {
			fold(cents[from:from+n], cents[from+n]-cents[from+n-1])
			fold(cents[to-n:to], cents[to-n-1]-cents[to-n])
		}
	}
}

// Unbridge takes out of an analysis the pitch that it drew across the consonants
// of a contour. That suits a vibrato, but would pass for a kobushi or a glide.
func Unbridge(r *analysis.Result, raw []float64) {
	const longestSlip = 0.02
	last := 0
	for from, to := range analysis.Voiced(raw) {
		for i := last; i < from && timeOf(from-last) > longestSlip; i++ {
			r.Cents[i], r.Midline[i] = math.NaN(), math.NaN()
		}
		last = to
	}
}
