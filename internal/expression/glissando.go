package expression

import (
	"math"

	"github.com/vibfx/vibfx/internal/pitch"
)

const (
	leastGlide = 200 // cents: the paper's F_least
	// backslide, in cents, is the jitter that does not end a monotonic run.
	backslide = 12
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
// of x, which runs from a phrase's edge inwards, towards a note. It returns the
// frames of the lowest and of the highest point.
func findGlide(x []float64, note, least float64) (low, high int, ok bool) {
	for i := 0; i < len(x) && timeOf(i) <= edgeSeconds && !math.IsNaN(x[i]); i++ {
		if x[i] < x[low] {
			low = i
		}
	}
	high = low
	for i := low + 1; i < len(x) && x[i] > x[high]-backslide && x[high] < note; i++ {
		if x[i] > x[high] {
			high = i
		}
	}
	return low, high, timeOf(high-low) >= shortestGlide && x[high]-x[low] > least
}

// fitGlissando fits a parabola that ends on the last value of x. The paper draws
// it through the first value too; least squares follows the whole glide better.
func fitGlissando(x []float64) (best Glissando) {
	top, most := x[len(x)-1], 0.0
	for frames := 2; frames < len(x); frames++ {
		unit := Glissando{float64(frames) * pitch.Step, 1}
		var xy, xx float64
		for i, v := range x[:frames] {
			u := unit.at(timeOf(i))
			xy, xx = xy+u*(v-top), xx+u*u
		}
		if xy*xy/xx > most {
			best, most = Glissando{round(unit.Length, 3), round(xy/xx, 1)}, xy*xy/xx
		}
	}
	return best
}
