package expression

import (
	"math"
	"slices"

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
	// nearNote, in cents, counts as back on a note whose pitch drifts.
	nearNote = 50
	// flankRipple, in cents, is a kink on the way down from the main peak that is no second peak.
	flankRipple = 50
	// shortestFlank, in seconds, keeps out the spike that a consonant makes.
	shortestFlank = 0.04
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
	low, near, crossing := top, -1, -1
	for i := top + direction; inside(i) && x[i] < x[low]+flankRipple; i += direction {
		if crossing >= 0 && x[i] > x[low]+backslide {
			break
		}
		if x[i] < x[low] {
			low = i
		}
		if near < 0 && x[i] <= nearNote {
			near = i
		}
		if crossing < 0 && x[i] <= leastValley {
			crossing = i
		}
	}
	if crossing < 0 {
		crossing = near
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

// transcribeKobushi measures each point from the line between the first and the
// last, as the paper does, and then moves the points to where the resynthesis is
// nearest to the contour. The result starts some seconds after the first frame.
func transcribeKobushi(x []float64, frames [5]int) (k Kobushi, start float64) {
	first, last := frames[0], frames[4]
	above := make([]float64, last-first+1)
	for i := range above {
		above[i] = x[first+i] - x[first] - (x[last]-x[first])*float64(i)/float64(last-first)
	}
	for _, at := range frames {
		k = append(k, Point{timeOf(at - first), above[at-first]})
	}
	k = k.refined(above)
	start = k[0].Time
	for i, p := range k {
		k[i] = Point{round(p.Time-start, 3), round(p.Cents, 1)}
	}
	return k, start
}

// refined nudges one point at a time for as long as that brings the shape nearer to x.
func (k Kobushi) refined(x []float64) Kobushi {
	miss := func(k Kobushi) (sum float64) {
		for i, p := range k[1:] {
			absent := i == 0 && p == k[0] || i == 3 && p == k[3]
			if !absent && p.Time < k[i].Time+pitch.Step/2 {
				return math.Inf(1)
			}
		}
		if k[0].Time < -pitch.Step/4 || k[4].Time > timeOf(len(x)-1)+pitch.Step/4 || k[1].Cents > 0 || k[3].Cents > 0 {
			return math.Inf(1)
		}
		for i, v := range x {
			d := v - k.at(timeOf(i))
			sum += d * d
		}
		return sum
	}
	for least, improved := miss(k), true; improved; {
		improved = false
		for i := range k {
			for _, nudge := range [...]Point{{-pitch.Step / 2, 0}, {pitch.Step / 2, 0}, {0, -1}, {0, 1}} {
				if k[i].Cents == 0 && nudge.Cents != 0 {
					continue
				}
				moved := slices.Clone(k)
				for j, p := range k {
					if p == k[i] { // an absent sub-peak moves with its end
						moved[j] = Point{p.Time + nudge.Time, p.Cents + nudge.Cents}
					}
				}
				if m := miss(moved); m < least-1 {
					k, least, improved = moved, m, true
				}
			}
		}
	}
	return k
}

// at is level at each peak, and slopes where it meets the note's pitch.
func (k Kobushi) at(t float64) float64 {
	if t <= k[0].Time || t >= k[4].Time {
		return 0
	}
	a, b, u := between(k, t)
	switch {
	case a.Time == k[0].Time:
		return b.Cents * math.Sin(math.Pi/2*u)
	case b.Time == k[4].Time:
		return a.Cents * math.Cos(math.Pi/2*u)
	}
	return ease(a, b, u)
}
