package expression

import (
	"math"
	"slices"
	"sort"

	"github.com/vibfx/vibfx/internal/study/analysis"
)

const (
	// faintestExtent is the paper's limit of 30 cents, whose E runs from peak to peak.
	faintestExtent = 15
	// fewestPeaks make a cycle and a half, the least that is heard as a vibrato.
	fewestPeaks = 3
	// easeCycles is the time from the note's pitch to the first peak, and back from the last.
	easeCycles = 0.35
	// lastPeaks are averaged to extend a vibrato, since the very last is often dying away.
	lastPeaks = 6
)

// A Peak is one crest or trough of a vibrato.
type Peak struct {
	Rate   float64 `json:"rate_hz"`
	Extent float64 `json:"extent_cents"`
}

// A Vibrato is a rate and an extent for each peak (section 3.1).
type Vibrato struct {
	Rising bool   `json:"rising"` // the first peak is a crest
	Peaks  []Peak `json:"peaks"`
}

// evenTurns returns the longest run of turning points whose cycles are near a
// vibrato's rate, and so leaves out the jitter or the ornament beside it.
func evenTurns(turns []analysis.Turn, rate float64) (longest []analysis.Turn) {
	const mostRatio = 1.5
	from := 0
	for i := 2; i < len(turns); i++ {
		if cycles := rate * (turns[i].Time - turns[i-2].Time); cycles > mostRatio || cycles < 1/mostRatio {
			from = i - 1
		} else if i+1-from > len(longest) {
			longest = turns[from : i+1]
		}
	}
	return longest
}

// trimTurns drops an outer turning point that is only where the vibrato leaves
// the note's pitch or comes back to it, and so has half the swing of the next.
func trimTurns(turns []analysis.Turn) []analysis.Turn {
	const leastShare = 0.7
	slight := func(outer, next, inner analysis.Turn) bool {
		return math.Abs(outer.Cents-next.Cents) < leastShare*math.Abs(next.Cents-inner.Cents)
	}
	if len(turns) >= 3 && slight(turns[0], turns[1], turns[2]) {
		turns = turns[1:]
	}
	if n := len(turns); n >= 3 && slight(turns[n-1], turns[n-2], turns[n-3]) {
		turns = turns[:n-1]
	}
	return turns
}

// transcribeVibrato applies the paper's formulas to four or more turning
// points. The first and the last, which the paper leaves out, take their
// neighbours' values, so that the vibrato keeps its length.
func transcribeVibrato(turns []analysis.Turn) *Vibrato {
	peaks := make([]Peak, len(turns))
	for i := 1; i < len(turns)-1; i++ {
		a, b, c := turns[i-1], turns[i], turns[i+1]
		rate := 1 / (c.Time - a.Time)
		peaks[i] = Peak{round(rate, 2), round(math.Abs((c.Cents-a.Cents)*(b.Time-a.Time)*rate+a.Cents-b.Cents)/2, 1)}
	}
	peaks[0], peaks[len(peaks)-1] = peaks[1], peaks[len(peaks)-2]
	return &Vibrato{turns[0].Peak, peaks}
}

// Mean is the mean rate and extent.
func (v *Vibrato) Mean() Peak { return meanPeak(v.Peaks) }

func meanPeak(peaks []Peak) (mean Peak) {
	for _, p := range peaks {
		mean.Rate += p.Rate / float64(len(peaks))
		mean.Extent += p.Extent / float64(len(peaks))
	}
	return mean
}

func (p Peak) leadIn() float64 { return easeCycles / p.Rate }

// halfCycle is the time between two neighbouring peaks.
func halfCycle(a, b Peak) float64 { return (1/a.Rate + 1/b.Rate) / 4 }

// fitted returns the vibrato trimmed, or extended at its last rate, to end
// within a length of time; nil if too little of it is left.
func (v *Vibrato) fitted(length float64) *Vibrato {
	further := meanPeak(v.Peaks[max(0, len(v.Peaks)-lastPeaks):])
	var peaks []Peak
	for t := v.Peaks[0].leadIn(); ; {
		p := further
		if len(peaks) < len(v.Peaks) {
			p = v.Peaks[len(peaks)]
		}
		if len(peaks) > 0 {
			t += halfCycle(peaks[len(peaks)-1], p)
		}
		if t+p.leadIn() > length {
			break
		}
		peaks = append(peaks, p)
	}
	if len(peaks) < fewestPeaks {
		return nil
	}
	return &Vibrato{v.Rising, slices.Clip(peaks)}
}

// shape joins the peaks by half cosines.
func (v *Vibrato) shape() shape {
	points, sign := []Point{{}}, -1.0
	if v.Rising {
		sign = 1
	}
	t := v.Peaks[0].leadIn()
	for i, p := range v.Peaks {
		if i > 0 {
			t += halfCycle(v.Peaks[i-1], p)
		}
		points, sign = append(points, Point{t, sign * p.Extent}), -sign
	}
	t += v.Peaks[len(v.Peaks)-1].leadIn()
	points = append(points, Point{Time: t})
	return shape{t, func(t float64) float64 { return ease(between(points, t)) }}
}

// ease goes from a to b by half a cosine as u goes from 0 to 1.
func ease(a, b Point, u float64) float64 {
	return a.Cents + (b.Cents-a.Cents)*(1-math.Cos(math.Pi*u))/2
}

// between finds the points on either side of a time, and how far it lies from one to the other.
func between(points []Point, t float64) (a, b Point, u float64) {
	i := sort.Search(len(points)-2, func(i int) bool { return points[i+1].Time > t })
	if a, b = points[i], points[i+1]; b.Time <= a.Time {
		return a, b, 1
	}
	return a, b, min(max((t-a.Time)/(b.Time-a.Time), 0), 1)
}
