package analysis

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/vibfx/vibfx/internal/pitch"
)

const (
	noteGrid = 20 // cents between the pitches tried for a note
	// farthestMiss, in cents, caps what one frame costs, so that a wide glide
	// does not pay for a note of its own.
	farthestMiss = 150
	// changeCost, in cent-seconds, lets a semitone's neighbour note of 0.09 s pay
	// for its two changes.
	changeCost       = 4.5
	smallestInterval = 60   // cents; pitches closer than this are one note that drifts
	shortestNote     = 0.06 // seconds
	// A note holds its pitch within heldCents for at least heldSeconds; anything
	// else is a glide.
	heldCents, heldSeconds = 25, 0.06
)

// findNotes segments the voiced run midline[from:to].
func findNotes(midline []float64, from, to int) []Note {
	if to-from < frames(shortestNote) {
		return nil
	}
	var notes []Note
	start := from
	for _, step := range fitSteps(midline[from:to]) {
		a, b := from+step[0], from+step[1]
		cents := Median(midline[a:b])
		if held(midline[a:b], cents) < heldSeconds {
			continue // a glide belongs to the note that it leads to
		}
		if n := len(notes) - 1; n >= 0 && math.Abs(cents-notes[n].Cents) < smallestInterval {
			weight := float64(b-a) * pitch.Step
			notes[n].Cents += (cents - notes[n].Cents) * weight / (weight + notes[n].Duration())
			notes[n].End = spanOf(a, b).End
		} else {
			notes = append(notes, Note{spanOf(start, b), cents})
		}
		start = b
	}
	if notes == nil {
		notes = []Note{{Span: spanOf(from, to)}}
	}
	notes[len(notes)-1].End = spanOf(from, to).End
	for i, note := range notes {
		a, b := note.Frames(len(midline))
		notes[i].Cents = Median(midline[a:b])
	}
	return notes
}

// held is the time for which a midline stays near a pitch.
func held(midline []float64, cents float64) float64 {
	return pitch.Step * float64(floats.Count(func(v float64) bool { return math.Abs(v-cents) <= heldCents }, midline))
}

// fitSteps gives the bounds of the steps of the staircase that fits x at the
// least cost, found by dynamic programming over a grid of pitches.
func fitSteps(x []float64) [][2]int {
	low := floats.Min(x)
	cost := make([]float64, int((floats.Max(x)-low)/noteGrid)+2)
	began := make([]int, len(cost))
	bestBegan := make([]int, len(x)) // where the last step of the best fit up to each frame starts
	best := 0.0
	for i, v := range x {
		changed := best + changeCost*frameRate
		best = math.Inf(1)
		for k := range cost {
			if changed < cost[k] {
				cost[k], began[k] = changed, i
			}
			cost[k] += min(math.Abs(v-low-float64(k)*noteGrid), farthestMiss)
			if cost[k] < best {
				best, bestBegan[i] = cost[k], began[k]
			}
		}
	}
	var steps [][2]int
	for end := len(x); end > 0; end = bestBegan[end-1] {
		steps = append(steps, [2]int{bestBegan[end-1], end})
	}
	slices.Reverse(steps)
	return steps
}
