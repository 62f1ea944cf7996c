package expression

import (
	"math"

	"gonum.org/v1/gonum/stat"
)

const (
	leastGlide = 200 // cents: the paper's F_least
	// backslide, in cents, is the jitter that does not end a monotonic run.
	backslide = 8
	// These shares of the least glide must lie under the note, and under the troughs of its vibrato.
	belowNote, belowTroughs = 0.75, 0.5
	// edgeSeconds is how far from a phrase's edge its lowest point may lie: a consonant first throws the pitch about.
	edgeSeconds = 0.06
	// shortestGlide, in seconds, is as quick as a larynx moves 200 cents; anything quicker is the tracker's.
	shortestGlide = 0.04
)

// A Glissando is half a parabola whose vertex lies on the note (section 3.2).
// The paper's coefficient A is Length / √(2 Depth).
type Glissando struct {
	Length float64 `json:"length_s"`
	Depth  float64 `json:"depth_cents"`
}

// at is the pitch against the note's, a time from the phrase's edge inwards.
func (g Glissando) at(t float64) float64 {
	u := 1 - min(max(t/g.Length, 0), 1)
	return -g.Depth * u * u
}

// findGlide looks for a monotonic rise of more than least cents from the start
// of x, which runs from a phrase's edge inwards, to a note with a vibrato of
// some extent. It returns the frames
// where the rise begins and ends.
func findGlide(x []float64, note, extent, least float64) (low, high int, ok bool) {
	for i := 0; i < len(x) && timeOf(i) <= edgeSeconds && !math.IsNaN(x[i]); i++ {
		if x[i] < x[low] {
			low = i
		}
	}
	high = low
	for i := low + 1; i < len(x) && x[i] > x[high]-backslide; i++ {
		if x[i] > x[high] {
			high = i
		}
	}
	// The last swing of a vibrato may be as long, but ends no lower than the others.
	ok = x[high]-x[low] > least && note-x[low] > max(belowNote*least, extent+belowTroughs*least)
	for floor := x[low] + backslide; low < high && x[low+1] < floor; {
		low++ // a pitch that is held is not gliding yet
	}
	return low, high, ok && timeOf(high-low) >= shortestGlide
}

// fitGlissando fits half a parabola to x, and returns it with the pitch of its
// vertex. The paper draws it through the two ends; least squares follows the
// whole glide better.
func fitGlissando(x []float64) (best Glissando, vertex float64) {
	unit, most := make([]float64, len(x)), 0.0
	for frames := 2; frames < len(x); frames++ {
		for i := range unit {
			unit[i] = Glissando{timeOf(frames), 1}.at(timeOf(i))
		}
		if fit := stat.Correlation(unit, x, nil); fit > most {
			top, depth := stat.LinearRegression(unit, x, nil, false)
			best, vertex, most = Glissando{round(timeOf(frames), 3), round(depth, 1)}, top, fit
		}
	}
	return best, vertex
}
