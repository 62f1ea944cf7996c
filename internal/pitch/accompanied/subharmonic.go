package accompanied

import (
	"math"

	"github.com/vibfx/vibfx/internal/pitch"
)

const (
	binCents      = 20 // a sixth of a spectral peak's width
	harmonics     = 7  // the paper's N
	harmonicDecay = 0.84

	bassHz  = 200 // the spectrum is rolled off below this, where the bass outweighs any voice
	between = 0.5 // weight against a pitch of what lies midway between its harmonics
)

// A grid is the pitches that the search may choose from.
type grid struct {
	lowest float64 // cents
	bins   int
}

func newGrid(r pitch.Range) grid {
	low := pitch.Cents(r.Low)
	return grid{low, int(math.Ceil((pitch.Cents(r.High)-low)/binCents)) + 1}
}

func (g grid) cents(bin int) float64 { return g.lowest + binCents*float64(bin) }

func harmonicOffset(n float64) int { return int(math.Round(1200 * math.Log2(n) / binCents)) }

// salience is Hermes's (1988) subharmonic sum, by pitch and frame. It departs
// from the paper in bassHz and between, and changes spectrum.
func (g grid) salience(spectrum [][]float32) [][]float32 {
	for bin, row := range spectrum {
		hz := pitch.Hz(g.cents(bin))
		weight := hz * hz / (hz*hz + bassHz*bassHz)
		for t, x := range row {
			row[t] = x * float32(weight)
		}
	}
	sums := make([][]float32, g.bins)
	for bin := range sums {
		sum := make([]float32, searchFrames)
		add := func(harmonic, weight float64) {
			if k := bin + harmonicOffset(harmonic); k >= 0 && k < len(spectrum) {
				for t, x := range spectrum[k] {
					sum[t] += float32(weight) * x
				}
			}
		}
		for n := 1.0; n <= harmonics; n++ {
			w := math.Pow(harmonicDecay, n-1)
			add(n, w)
			add(n-0.5, -between*w)
		}
		sums[bin] = sum
	}
	return sums
}
