package show

import (
	"math"
	"sync/atomic"

	"github.com/vibfx/vibfx/effect"
)

// PointsPerSecond is the pace of [Show.Trace]: eight points a cycle of the fastest vibrato.
const PointsPerSecond = 100

// A Point holds the pitch in, the midline and the pitch out, in Hz; 0 where there is none.
type Point [3]float32

// A trace keeps the latest points. The audio thread adds, and any number of goroutines read.
type trace struct {
	points [512][len(Point{})]atomic.Uint32
	count  atomic.Int64
}

func (t *trace) add(m effect.Meter) {
	slot := &t.points[t.count.Load()%int64(len(t.points))]
	for i, hz := range [...]float64{m.PitchHz, m.MidlineHz, m.OutputHz} {
		slot[i].Store(math.Float32bits(float32(hz)))
	}
	t.count.Add(1)
}

// Trace appends the points from number from on, as far as they are still kept,
// and returns the number to ask for next. Any goroutine may call it.
func (s *Show) Trace(dst []Point, from int64) (points []Point, next int64) {
	const margin = 64 // points that the audio thread may be about to overwrite
	size, next := int64(len(s.trace.points)), s.trace.count.Load()
	for n := max(from, next-size+margin); n < next; n++ {
		var p Point
		for i := range p {
			p[i] = math.Float32frombits(s.trace.points[n%size][i].Load())
		}
		dst = append(dst, p)
	}
	return dst, next
}
