package midline

import "math"

// The outputs of the smoother's network after the verdict's: the logarithms of
// a Knot's weights, in units of WeightScale.
const (
	OutSize = verdictOutputs + iota
	OutSlope
	OutBend
	OutSine

	WeightScale = 3
	WeightLimit = 4 // either way, which keeps the equations well within a float64's precision
)

// A Knot is one step of a least-squares line. Its weights count against:
type Knot struct {
	Size  float64 // any swing here
	Slope float64 // the line's rise to the next step
	Bend  float64 // its curvature
	Sine  float64 // the swing's departure from a sine,
	Turn  float64 // which has this for twice the cosine of its angle a step

	Cents   float64
	Pitched bool
}

// Weigh sets the weights from the network's outputs, and the vibrato's rate in Hz.
func (k *Knot) Weigh(out []float32, rate float64) {
	weight := func(i int) float64 { return exp(WeightScale * min(max(out[i], -WeightLimit), WeightLimit)) }
	k.Size, k.Slope, k.Bend, k.Sine = weight(OutSize), weight(OutSlope), weight(OutBend), weight(OutSine)
	square := 2 * math.Pi * rate * StepSeconds * 2 * math.Pi * rate * StepSeconds
	k.Turn = 2 - square*(1-square*(1.0/12))
}

// A Line splits a pitch into a line and a swing, so as to make the sum of its
// knots' weighted squares least. It is a Whittaker smoother with a sine beside it.
type Line struct {
	bands [][3]float64 // of the symmetric normal equations, then of their factors: the diagonal and the two beside it
	swing []float64
}

// NewLine makes room for so many knots.
func NewLine(knots int) *Line {
	return &Line{bands: make([][3]float64, knots+2), swing: make([]float64, knots+2)}
}

// Swings is whether the three knots about one all have a pitch, so that its Sine counts.
func Swings(knots []Knot, i int) bool {
	return knots[i-1].Pitched && knots[i].Pitched && knots[i+1].Pitched
}

// Fit returns the swing at each knot, valid until the next call.
func (l *Line) Fit(knots []Knot) []float64 {
	bands, sides := l.bands[:len(knots)+2], l.swing[:len(knots)+2]
	clear(bands)
	clear(sides)
	for i := range knots {
		k := &knots[i]
		if bands[i][0] += k.Size; i+1 == len(knots) {
			break
		}
		rise := knots[i+1].Cents - k.Cents
		bands[i][0] += k.Slope
		bands[i][1] -= k.Slope
		bands[i+1][0] += k.Slope
		sides[i] -= k.Slope * rise
		sides[i+1] += k.Slope * rise
		if i == 0 {
			continue
		}
		sine, curve := 0.0, k.Bend*(rise-k.Cents+knots[i-1].Cents)
		if Swings(knots, i) {
			sine = k.Sine
		}
		bands[i-1][0] += sine + k.Bend
		bands[i-1][1] -= sine*k.Turn + 2*k.Bend
		bands[i-1][2] += sine + k.Bend
		bands[i][0] += sine*k.Turn*k.Turn + 4*k.Bend
		bands[i][1] -= sine*k.Turn + 2*k.Bend
		bands[i+1][0] += sine + k.Bend
		sides[i-1] += curve
		sides[i] -= 2 * curve
		sides[i+1] += curve
	}
	for i := range knots {
		b := &bands[i]
		inverse := 1 / b[0]
		one, two := b[1]*inverse, b[2]*inverse
		bands[i+1][0] -= one * b[1]
		bands[i+1][1] -= one * b[2]
		bands[i+2][0] -= two * b[2]
		*b = [3]float64{inverse, one, two}
	}
	l.Solve(sides)
	return sides[:len(knots)]
}

// Solve solves the last Fit's equations in place for other right sides, which have two spare elements after the knots'.
func (l *Line) Solve(x []float64) {
	bands := l.bands[:len(x)-2]
	for i, b := range bands {
		x[i+1] -= b[1] * x[i]
		x[i+2] -= b[2] * x[i]
	}
	var next, afterNext float64
	for i := len(bands) - 1; i >= 0; i-- {
		next, afterNext = x[i]*bands[i][0]-bands[i][2]*afterNext-bands[i][1]*next, next
		x[i] = next
	}
}
