package show

import (
	"math"
	"sync/atomic"

	"github.com/vibfx/vibfx/effect"
)

// PointsPerSecond is the pace of [Show.Trace]: eight points a cycle of the fastest vibrato.
const PointsPerSecond = 100

// A Point is one moment of a show.
type Point struct {
	Hz              [3]float32 // the pitch in, the midline and the pitch out; 0 where there is none
	PeakIn, PeakOut float32    // since the point before; full scale is 1
}

// A trace keeps the latest points. The audio thread adds, and any number of goroutines read.
type trace struct {
	points [512][5]atomic.Uint32
	count  atomic.Int64
}

func (t *trace) add(m effect.Meter, peakIn, peakOut float32) {
	slot := &t.points[t.count.Load()%int64(len(t.points))]
	for i, v := range [...]float32{float32(m.PitchHz), float32(m.MidlineHz), float32(m.OutputHz), peakIn, peakOut} {
		slot[i].Store(math.Float32bits(v))
	}
	t.count.Add(1)
}

// Trace appends the points from number from on, as far as they are still kept,
// and returns the number to ask for next. Any goroutine may call it.
func (s *Show) Trace(dst []Point, from int64) (points []Point, next int64) {
	const margin = 64 // points that the audio thread may be about to overwrite
	size, next := int64(len(s.trace.points)), s.trace.count.Load()
	for n := max(from, next-size+margin); n < next; n++ {
		at := func(i int) float32 { return math.Float32frombits(s.trace.points[n%size][i].Load()) }
		dst = append(dst, Point{[...]float32{at(0), at(1), at(2)}, at(3), at(4)})
	}
	return dst, next
}
