package pitch

import (
	"math"

	"github.com/vibfx/vibfx/internal/dsp"
)

// The latest periods are those that fit in this time, or one. They are believed only so far
// from the whole window's, which is 40 cents, and only in a sound this clear.
const (
	latestSeconds, latestShare = 0.0035, 0.023
	latestBlurred, latestClear = 0.7, 0.9

	latestAboveHz = 70 // under it, one period is too long to tell of one moment in a vibrato
)

// Latest is how the last period or few differ from an [Estimate]. They are some
// ms younger and rather noisier, which suits a follower that has no look-ahead.
type Latest struct{ Cents, Age, Window float64 }

// Scale keeps a share of the difference.
func (l *Latest) Scale(share float64) {
	l.Cents, l.Age, l.Window = share*l.Cents, share*l.Age, share*l.Window
}

// measureLatest goes over the end of a match again, under no window, and returns how many samples that is.
func (r *refiner) measureLatest(sums *dsp.Match, period float64, x, earlier []float32) int {
	n := min(len(x), dsp.Padded(int(period*max(1, math.Floor(latestSeconds*r.rate/period)))-3))
	sums.Measure(r.flat[:n], x[len(x)-n:], earlier[len(x)-n:], r.weighted)
	return n
}

// latest compares those sums with the match. Both were taken offset samples short of the lag that it found.
func (r *refiner) latest(m *match, sums *dsp.Match, n int, lag, offset float64) Latest {
	less, at, more := likeness(sums)
	latest, _ := vertex(less, at, more)
	if bend, tilt := 2*at-less-more, (more-less)/2; 0 < bend && bend <= math.Abs(tilt) { // a long period may move by several samples
		latest = tilt / bend
	}
	trust, seconds := dsp.Ramp(m.clarity, latestBlurred, latestClear), float64(n)/r.rate
	return Latest{
		Cents:  -trust * (1200 / math.Ln2) * dsp.Clamp((latest-offset)/lag, -latestShare, latestShare),
		Age:    trust * (seconds - float64(r.lengths[r.chosen])/r.rate) / 2,
		Window: trust * (seconds*seconds*(1.0/12) - m.variance),
	}
}
