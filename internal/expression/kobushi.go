package expression

import (
	"math"

	"github.com/vibfx/vibfx/internal/pitch"
)

// The paper's limits.
const (
	mainPeakCents = 150
	leastGradient = 1000 // cents a second, between the peaks
)

const (
	// leastValley, in cents, tells a sub-peak from a wobble about the note.
	leastValley = 20
	// shortestFlank, in seconds, is as quick as a larynx moves 150 cents.
	shortestFlank = 0.03
	// longestReturn is how long a sub-peak may take to reach the note's pitch again.
	longestReturn = 0.1
)

// A Point is a pitch against the note's, a time after an expression's start.
type Point struct {
	Time  float64 `json:"time_s"`
	Cents float64 `json:"cents"`
}

// A Kobushi is five points: its start, the left sub-peak, the main peak, the
// right sub-peak and its end (section 3.3). A sub-peak that does not exist has
// 0 cents, and the time of the start or the end.
type Kobushi []Point

// A flank is one side of a kobushi, as frames.
type flank struct{ valley, edge int }

// findKobushi reads a kobushi around the peak at x[top], where x is one note
// against its own pitch. It returns the frames of the five points.
func findKobushi(x []float64, top int) (frames [5]int, ok bool) {
	left, leftOK := findFlank(x, top, -1)
	right, rightOK := findFlank(x, top, 1)
	return [5]int{left.edge, left.valley, top, right.valley, right.edge}, x[top] > mainPeakCents && leftOK && rightOK
}

// findFlank follows the pitch down from a peak in one direction to the note's
// pitch, and on through a small valley if one comes back to it.
func findFlank(x []float64, top, direction int) (flank, bool) {
	inside := func(i int) bool { return i >= 0 && i < len(x) && !math.IsNaN(x[i]) }
	seconds := func(a, b int) float64 { return math.Abs(timeOf(a - b)) }
	low, crossing := top, -1
	for i := top + direction; inside(i) && x[i] < x[low]+backslide; i += direction {
		if x[i] < x[low] {
			low = i
		}
		if crossing < 0 && x[i] <= leastValley {
			crossing = i
		}
	}
	if crossing < 0 {
		return flank{}, false
	}
	f := flank{crossing, crossing}
	if -mainPeakCents < x[low] && x[low] < -leastValley && (x[top]-x[low])/seconds(top, low) > leastGradient {
		edge := low
		for i := low + direction; inside(i) && x[edge] < 0 && x[i] > x[edge] && seconds(i, low) <= longestReturn; i += direction {
			edge = i
		}
		if x[edge]-x[low] > leastValley {
			f = flank{low, edge}
		}
	}
	length := seconds(top, f.valley)
	return f, length >= shortestFlank && (x[top]-x[f.valley])/length > leastGradient
}

// transcribeKobushi measures each point from the line between the first and the last.
func transcribeKobushi(x []float64, frames [5]int) Kobushi {
	first, last := frames[0], frames[4]
	k := make(Kobushi, len(frames))
	for i, at := range frames {
		line := x[first] + (x[last]-x[first])*float64(at-first)/float64(last-first)
		k[i] = Point{round(float64(at-first)*pitch.Step, 3), round(x[at]-line, 1)}
	}
	return k
}

// shape is level at each peak, and slopes where it meets the note's pitch.
func (k Kobushi) shape() shape {
	return shape{k[4].Time, func(t float64) float64 {
		a, b, u := between(k, t)
		switch {
		case a.Time == 0:
			return b.Cents * crest(u)
		case b.Time == k[4].Time:
			return a.Cents * crest(1-u)
		}
		return a.Cents + (b.Cents-a.Cents)*(1-math.Cos(math.Pi*u))/2
	}}
}

// crest rises from 0 to a level 1: halfway between a quarter sine and a half cosine.
func crest(u float64) float64 {
	s := math.Sin(math.Pi / 2 * u)
	return (s + s*s) / 2
}
