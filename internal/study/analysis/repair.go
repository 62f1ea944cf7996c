package analysis

import (
	"math"
	"slices"

	"github.com/vibfx/vibfx/internal/pitch"
)

const (
	// slipCents is more than a voice or string moves in one frame.
	slipCents = 150
	// longestSlip is the longest gap or stray stretch, in seconds, that is
	// bridged: a third of a fast cycle, and shorter than most consonants.
	longestSlip = 0.04
	// longestLapse is the longest gap, in seconds, that is bridged if the level
	// holds within lapseDB, as it does not in a consonant. Trackers lose a low
	// voice on the steep part of a wide vibrato.
	longestLapse, lapseDB = 0.08, 1.5
	// longestOctaveSlip is how long, in seconds, a sudden leap of an octave and
	// back is put down to the tracker and not to the performer.
	longestOctaveSlip = 0.1
)

// repair returns the contour without a tracker's brief errors. A leap that stays
// is parted by a NaN, so that every voiced run is continuous.
func repair(c pitch.Contour) []float64 {
	cents := slices.Clone(c.Cents)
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
		switch {
		case last >= 0 && joins(cents, c.LevelDB, last, from) && (from == last+1 || to-from > 2):
			curveAcross(cents[:to], last, from)
		case to-from <= frames(longestSlip):
			erase(cents[from:to])
			continue
		case from == last+1 && last >= 0:
			cents[last] = math.NaN()
		}
		last = to - 1
	}
	dropNoisePitches(cents, c.LevelDB)
	return cents
}

// dropNoisePitches removes the scraps of pitch that a tracker finds in a room's noise.
func dropNoisePitches(cents, levels []float64) {
	const longest, around, belowDB = 0.25, 3, 28 // seconds, seconds, and dB under the loudest around
	for from, to := range Voiced(cents) {
		near := levels[max(0, from-frames(around)):min(len(levels), to+frames(around))]
		if to-from < frames(longest) && slices.Max(levels[from:to]) < slices.Max(near)-belowDB {
			erase(cents[from:to])
		}
	}
}

func erase(cents []float64) {
	for i := range cents {
		cents[i] = math.NaN()
	}
}

// joins reports whether the pitch ran on from frame a to frame b.
func joins(cents, levels []float64, a, b int) bool {
	const steepest = 25 // cents in a frame: 150 cents at 5 Hz
	gap := b - a - 1
	if gap > frames(longestLapse) || math.Abs(cents[b]-cents[a]) > min(slipCents+steepest*float64(gap), 2*slipCents) {
		return false
	}
	return gap <= frames(longestSlip) || slices.Min(levels[a:b]) > min(levels[a], levels[b])-lapseDB
}

// curveAcross fills the frames between a and b with a cubic that keeps the
// slope on each side, so that a crest in the gap is not cut off.
func curveAcross(cents []float64, a, b int) {
	const reach, steepest = 4, 25.0 // frames, and cents in a frame
	slope := func(i, j int) float64 {
		if i < 0 || j >= len(cents) || math.IsNaN(cents[j]-cents[i]) {
			return 0
		}
		return min(max((cents[j]-cents[i])/reach, -steepest), steepest)
	}
	length := float64(b - a)
	rise := cents[b] - cents[a]
	leave, arrive := slope(a-reach, a)*length-rise, slope(b, b+reach)*length-rise
	for i := a + 1; i < b; i++ {
		u := float64(i-a) / length
		cents[i] = cents[a] + u*rise + u*(1-u)*((1-u)*leave-u*arrive)
	}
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
