package accompanied

import (
	"math"

	"gonum.org/v1/gonum/stat"

	"github.com/vibfx/vibfx/internal/pitch"
)

// The evidence that a frame is the voice's is counted in dB of salience.
const (
	quietDB     = 11   // how far below its usual salience a steady voice may fall
	movingDB    = 20   // how much further a wavering one may
	clarityGain = 8    // from a clarity of 0 to one of 1
	compass     = 1200 // cents either side of the usual pitch
	strayDB     = 0.01 // for each cent beyond
	capDB       = 6    // the most that one frame counts for
	switchCost  = 40   // so a span is 70 ms long at least

	// The path finds harmonics in any noise, but with less contrast than this. All
	// the rest is relative, so only this tells a recording with no voice in it.
	chanceDB = 5

	silence    = 1e-9 // mean square: −90 dB
	minClarity = 0.05
)

// voicedContour keeps the frames where the path follows the voice. In the
// rests it follows an instrument, which is weaker than the voice usually is,
// and often far from its compass.
func voicedContour(frames []frame) pitch.Contour {
	n := len(frames)
	c := pitch.Contour{Cents: make([]float64, n), LevelDB: make([]float64, n), Clarity: make([]float64, n)}
	if n == 0 {
		return c
	}
	usualSalience := usual(frames, func(f frame) float64 { return f.salience })
	usualCents := usual(frames, func(f frame) float64 { return f.cents })
	evidence, tonal := make([]float64, n), nearTones(frames)
	for i, f := range frames {
		c.LevelDB[i] = 10 * math.Log10(max(f.harmonic, 1e-12))
		c.Clarity[i] = f.clarity()
		db := quietDB + 20*math.Log10(max(f.salience, 1e-12)/(usualSalience+1e-12))
		db += clarityGain*(c.Clarity[i]-0.5) - strayDB*max(0, math.Abs(f.cents-usualCents)-compass)
		db += movingDB * movement(frames, i)
		evidence[i] = min(db, capDB)
		if f.harmonic < silence || c.Clarity[i] < minClarity || !tonal[i] {
			evidence[i] = min(db, -capDB)
		}
	}
	for i, voiced := range decide(frames, evidence) {
		if c.Cents[i] = frames[i].cents; !voiced {
			c.Cents[i] = math.NaN()
		}
	}
	return c
}

// movement goes from 0 to 1 as more of the frames around frames[i] are clear
// and sliding, as a vibrato does and a keyed or fretted note does not.
func movement(frames []frame, i int) float64 {
	const reach = 40           // frames on each side
	const slow, fast = 1.0, 30 // cents a frame
	var sum float64
	for k := max(1, i-reach); k < min(len(frames), i+reach); k++ {
		if step := math.Abs(frames[k].cents - frames[k-1].cents); slow < step && step < fast {
			sum += min(1, 2*frames[k].clarity())
		}
	}
	return sum / (2 * reach)
}

// nearTones marks the frames within a second of harmonics that are no chance.
// A voice that has been heard may sink as deep in its backing as noise does.
func nearTones(frames []frame) []bool {
	const span, reach = 25, 200 // frames
	near := make([]bool, len(frames))
	var sum float64
	var marked int
	for i, f := range frames {
		if sum += f.contrast; i >= span {
			sum -= frames[i-span].contrast
		}
		if sum > chanceDB*span {
			for marked = max(marked, i-span-reach); marked < min(len(near), i+reach); marked++ {
				near[marked] = true
			}
		}
	}
	return near
}

func (f frame) clarity() float64 { return min(1, f.harmonic/(f.total+1e-20)) }

// usual is the median of a value, with salient frames counting for more.
func usual(frames []frame, value func(frame) float64) float64 {
	values, weights := make([]float64, len(frames)), make([]float64, len(frames))
	for i, f := range frames {
		values[i], weights[i] = value(f), math.Sqrt(max(f.salience, 1e-12))
	}
	stat.SortWeighted(values, weights)
	return stat.Quantile(0.5, stat.Empirical, values, weights)
}

// decide finds the voiced spans with the most evidence. Starting or ending one
// has a cost, except where the path leaps.
func decide(frames []frame, evidence []float64) []bool {
	cost := func(i int) float64 {
		if i == 0 || math.Abs(frames[i].cents-frames[i-1].cents) > leapCents {
			return 0
		}
		return switchCost
	}
	lead := make([]float64, len(frames)) // of the best voiced path over the best unvoiced one
	var last float64
	for i, e := range evidence {
		last = min(max(last, -cost(i)), cost(i)) + e
		lead[i] = last
	}
	voiced, state := make([]bool, len(frames)), last > 0
	for i := len(frames) - 1; i >= 0; i-- {
		voiced[i] = state
		if i > 0 && math.Abs(lead[i-1]) >= cost(i) {
			state = lead[i-1] > 0
		}
	}
	return voiced
}
