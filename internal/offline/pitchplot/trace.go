package pitchplot

import "math"

// tracePoints is more than a picture can show: two for each column of each row.
const tracePoints = 1 << 16

// A Trace gathers a contour of any length in constant memory. Once it is long,
// it keeps only the lowest and the highest pitch of each short stretch.
// The zero value is empty.
type Trace struct {
	Cents []float64

	halvings int
	pending  []float64 // the stretch that the next two points stand for
}

// Stride is how many of the pitches added each of Cents stands for.
func (t *Trace) Stride() int { return 1 << t.halvings }

// Add appends a pitch in cents, or NaN for none.
func (t *Trace) Add(cents float64) {
	if t.halvings == 0 {
		t.Cents = append(t.Cents, cents)
	} else if t.pending = append(t.pending, cents); len(t.pending) == 2*t.Stride() {
		t.Cents, t.pending = appendExtremes(t.Cents, t.pending), t.pending[:0]
	}
	if all := t.Cents; len(all) == tracePoints {
		t.Cents, t.halvings = all[:0], t.halvings+1
		for i := 0; i < len(all); i += 4 {
			t.Cents = appendExtremes(t.Cents, all[i:i+4])
		}
	}
}

func appendExtremes(dst, cents []float64) []float64 {
	earlier, later := extremes(cents, 0, len(cents))
	if earlier < 0 {
		return append(dst, math.NaN(), math.NaN())
	}
	return append(dst, cents[earlier], cents[later])
}
