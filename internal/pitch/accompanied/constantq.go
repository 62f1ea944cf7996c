package accompanied

import (
	"math"

	"gonum.org/v1/gonum/dsp/fourier"

	"github.com/vibfx/vibfx/internal/pitch"
)

const (
	quality      = 28.75 // the paper's Q, (1 / (2^0.01 − 1)) / 5: cycles in each window
	topHz        = 6000
	searchFrames = blockSize / searchHop
)

// constantQ is Brown's (1991) transform, computed for a whole block at once:
// each bin is a band of the block's spectrum, turned back into time.
type constantQ struct {
	forward *fourier.FFT
	inverse *fourier.CmplxFFT
	bands   []band
	lines   []complex128
	folded  []complex128
	out     [][]float32
}

// A band weights the spectral lines from first on.
type band struct {
	first   int
	weights []float32
}

func newConstantQ(g grid) *constantQ {
	q := &constantQ{
		forward: fourier.NewFFT(blockSize),
		inverse: fourier.NewCmplxFFT(searchFrames),
		folded:  make([]complex128, searchFrames),
	}
	for bin := 0; bin < g.bins+harmonicOffset(harmonics) && pitch.Hz(g.cents(bin)) <= topHz; bin++ {
		centre := pitch.Hz(g.cents(bin)) * blockSize / rate
		reach := 2 * centre / quality // the main lobe of a Hann window
		b := band{first: int(math.Ceil(centre - reach))}
		for k := b.first; float64(k) < centre+reach && k < blockSize/2; k++ {
			w := math.Cos(math.Pi / 2 * (float64(k) - centre) / reach)
			b.weights = append(b.weights, float32(w*w*2/blockSize))
		}
		q.bands = append(q.bands, b)
		q.out = append(q.out, make([]float32, searchFrames))
	}
	return q
}

// transform returns amplitudes by bin and frame, valid until the next call.
func (q *constantQ) transform(block []float64) [][]float32 {
	q.lines = q.forward.Coefficients(q.lines, block)
	for bin, b := range q.bands {
		clear(q.folded)
		for i, w := range b.weights {
			line := q.lines[b.first+i]
			q.folded[i%searchFrames] += complex(real(line)*float64(w), imag(line)*float64(w))
		}
		for t, z := range q.inverse.Sequence(q.folded, q.folded) {
			q.out[bin][t] = float32(math.Sqrt(power(z)))
		}
	}
	return q.out
}

func power(z complex128) float64 { return real(z)*real(z) + imag(z)*imag(z) }
