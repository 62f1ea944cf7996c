package analysis

import (
	"slices"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/stat"
)

const (
	// decayRate, in dB a second, is quicker than a diminuendo and slower than the
	// tail of any room with under 4 s of reverberation.
	decayRate = 15
	// A note has died if its level goes on falling so for deadDB, and was last heard at fadedDB.
	deadDB, fadedDB = 8, 6
)

// trend is x averaged over one period of a rate, which cancels whatever swings at
// that rate or a multiple of it. It keeps its slope through the half period at each end.
func trend(x []float64, rate float64) []float64 {
	size := frames(1 / rate)
	if size >= len(x) || size < 2 {
		return slices.Repeat([]float64{stat.Mean(x, nil)}, len(x))
	}
	means := slide(x, slices.Repeat([]float64{1 / float64(size)}, size))
	out, reach, last := make([]float64, len(x)), min(size, len(means)-1), len(means)-1
	for i := range out {
		switch k := i - size/2; {
		case k < 0:
			out[i] = means[0] + float64(k)*(means[reach]-means[0])/float64(reach)
		case k > last:
			out[i] = means[last] + float64(k-last)*(means[last]-means[last-reach])/float64(reach)
		default:
			out[i] = means[k]
		}
	}
	return out
}

// AboutTrend returns what swings in x at a rate, without the swell or decay under it.
func AboutTrend(x []float64, rate float64) []float64 {
	y := trend(x, rate)
	return floats.SubTo(y, x, y)
}

// sounding returns the part of a span before the note dies away, which the room
// draws out and the tracker follows. rate is that of any tremolo.
func sounding(levels []float64, s Span, rate float64) Span {
	from, _ := s.Frames(len(levels))
	if kept := beforeDecay(trend(s.of(levels), rate)); kept < len(s.of(levels)) {
		s.End = spanOf(from, from+kept).End
	}
	return s
}

// beforeDecay counts the frames of a smooth level before its final fall.
func beforeDecay(level []float64) int {
	knee := 0 // from which the level never again falls more slowly than decayRate, on average
	for i, v := range level {
		if v >= level[knee]-decayRate*float64(i-knee)/frameRate {
			knee = i
		}
	}
	if len(level) == 0 || level[knee]-level[len(level)-1] < deadDB {
		return len(level)
	}
	end := len(level)
	for level[end-1] < level[knee]-fadedDB {
		end--
	}
	return end
}

// tremolo measures the level during a vibrato, by one method, where the note
// sounds and about its trend. cents is the pitch in the same frames.
func (m Method) tremolo(levels, cents []float64, rate float64) Tremolo {
	level := trend(levels, rate)
	to := beforeDecay(level)
	slices.Reverse(level[:to])
	from := to - beforeDecay(level[:to]) // an attack is a decay, backwards
	if to-from >= frames(leastCycles/rate) {
		levels, cents = levels[from:to], cents[from:to]
	}
	swing := AboutTrend(levels, rate)
	e := m.measure(excerptOfAll(swing))
	if !(e.Rate > 0 && e.Extent > 0) {
		return Tremolo{}
	}
	return Tremolo{e, Lead(swing, cents, rate)}
}
