package accompanied

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/dsp/fourier"
)

const (
	steadyWindow = 4096 // samples: 320 ms, two cycles of a vibrato
	steadyHop    = steadyWindow / 4
	steadyReach  = 6   // lines on each side that count as neighbours
	steadyRoom   = 2   // how many times their median a line may be
	steadyFloor  = 0.2 // the least that is left of it, so that a straight tone can still win
)

// dampSteady returns block with its steadiest partials turned down. Through a
// long window an instrument's partial is a narrow spike, while a voice's, which
// never holds still, is a broad hump; so spikes are cut towards the median of
// their neighbours. The paper has no such step.
func dampSteady(block []float32) []float64 {
	fft := fourier.NewFFT(steadyWindow)
	window, piece := make([]float64, steadyWindow), make([]float64, steadyWindow)
	for i := range window {
		window[i] = (1 - math.Cos(2*math.Pi*float64(i)/float64(steadyWindow))) / 2
	}
	scale := 1 / (1.5 * float64(steadyWindow)) // squared Hann windows at this hop sum to 1.5
	out := make([]float64, len(block))
	lines, sizes := make([]complex128, steadyWindow/2+1), make([]float64, steadyWindow/2+1)
	var near []float64
	for start := 0; start+steadyWindow <= len(block); start += steadyHop {
		for i, w := range window {
			piece[i] = w * float64(block[start+i])
		}
		for k, z := range fft.Coefficients(lines, piece) {
			sizes[k] = math.Sqrt(power(z))
		}
		for k := steadyReach; k < len(lines)-steadyReach; k++ {
			if sizes[k] <= steadyRoom*min(sizes[k-3], sizes[k+3]) {
				continue
			}
			near = append(near[:0], sizes[k-steadyReach:k+steadyReach+1]...)
			slices.Sort(near)
			lines[k] *= complex(min(1, max(steadyFloor, steadyRoom*near[steadyReach]/sizes[k])), 0)
		}
		for i, x := range fft.Sequence(piece, lines) {
			out[start+i] += x * window[i] * scale
		}
	}
	return out
}
