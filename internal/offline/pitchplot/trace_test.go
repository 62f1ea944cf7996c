package pitchplot

import (
	"math"
	"testing"
)

func TestALongTraceKeepsItsPeaksAndGapsInPlace(t *testing.T) {
	const points, peakAt, gapAt = 5 * tracePoints, 1000, 4*tracePoints + 8000
	var trace Trace
	for i := range points {
		switch {
		case i == peakAt:
			trace.Add(9000)
		case gapAt <= i && i < gapAt+100:
			trace.Add(math.NaN())
		default:
			trace.Add(8000)
		}
	}
	cents, stride := trace.Cents, trace.Stride()
	if len(cents) >= tracePoints || len(cents)*stride != points {
		t.Fatalf("%d points of %d each, for %d", len(cents), stride, points)
	}
	if pair := peakAt / stride &^ 1; max(cents[pair], cents[pair+1]) != 9000 {
		t.Error("the peak is lost or has moved")
	}
	if !math.IsNaN(cents[(gapAt+50)/stride]) {
		t.Error("the gap is lost or has moved")
	}
}
