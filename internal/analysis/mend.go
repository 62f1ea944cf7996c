package analysis

import (
	"math"
	"slices"
)

const (
	// slipCents is more than a voice or string moves in one frame.
	slipCents = 150
	// longestSlip is the longest gap or stray stretch, in seconds, that is
	// bridged: a third of a fast cycle, and shorter than most consonants.
	longestSlip = 0.04
	// longestOctaveSlip is how long, in seconds, a sudden leap of an octave and
	// back is put down to the tracker and not to the performer.
	longestOctaveSlip = 0.1
)

// mend returns the contour without a tracker's brief errors. A leap that stays
// is parted by a NaN, so that every voiced run is continuous.
func mend(raw []float64) []float64 {
	cents := slices.Clone(raw)
	var pieces [][2]int
	for from, to := range Voiced(cents) {
		for i := from + 1; i <= to; i++ {
			if i == to || math.Abs(cents[i]-cents[i-1]) > slipCents {
				pieces, from = append(pieces, [2]int{from, i}), i
			}
		}
	}
	last := -1 // the latest frame that is trusted
	for _, piece := range pieces {
		from, to := piece[0], piece[1]
		if last >= 0 && from-last <= frames(longestSlip) && to-from <= frames(longestOctaveSlip) && to < len(cents) {
			foldOctave(cents[from:to], cents[last], cents[to])
		}
		joins := last >= 0 && from-last-1 <= frames(longestSlip) && math.Abs(cents[from]-cents[last]) <= slipCents
		switch {
		case joins && (from == last+1 || to-from > 2):
			bridge(cents, last, from)
		case to-from <= frames(longestSlip):
			for i := from; i < to; i++ {
				cents[i] = math.NaN()
			}
			continue
		case from == last+1 && last >= 0:
			cents[last] = math.NaN()
		}
		last = to - 1
	}
	return cents
}

// foldOctave moves a piece by an octave if that joins it to both its neighbours.
func foldOctave(piece []float64, before, after float64) {
	for _, shift := range []float64{-1200, 1200} {
		if math.Abs(piece[0]+shift-before) <= slipCents && math.Abs(piece[len(piece)-1]+shift-after) <= slipCents {
			for i := range piece {
				piece[i] += shift
			}
		}
	}
}
