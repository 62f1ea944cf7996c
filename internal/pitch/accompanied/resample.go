package accompanied

import "math"

const (
	sincZeros  = 10  // zero crossings on each side of the kernel
	sincPhases = 256 // fractional positions; the rounding is noise 50 dB down or more
)

// A resampler converts a stream to rate with a windowed sinc, without delay.
type resampler struct {
	from    int
	kernels [sincPhases][]float32
	held    []float32
	at      int // where in held the next kernel starts, in 1/rate of a sample
}

func newResampler(from int) *resampler {
	cutoff := min(1, float64(rate)/float64(from))
	half := int(math.Ceil(sincZeros / cutoff))
	r := &resampler{from: from, held: make([]float32, half-1)}
	for p := range r.kernels {
		r.kernels[p] = make([]float32, 2*half)
		for i := range r.kernels[p] {
			x := float64(i-half+1) - (float64(p)+0.5)/sincPhases
			taper := math.Cos(math.Pi / 2 * x / float64(half))
			r.kernels[p][i] = float32(taper * taper * math.Sin(math.Pi*cutoff*x) / (math.Pi * x))
		}
	}
	return r
}

// append adds to out all that in completes. Samples that are not finite count as silence.
func (r *resampler) append(out, in []float32) []float32 {
	for _, x := range in {
		if !(-1e6 < x && x < 1e6) {
			x = 0
		}
		r.held = append(r.held, x)
	}
	taps := len(r.kernels[0])
	for ; r.at/rate+taps <= len(r.held); r.at += r.from {
		kernel := r.kernels[r.at%rate*sincPhases/rate]
		var sum float32
		for i, x := range r.held[r.at/rate:][:len(kernel)] {
			sum += x * kernel[i]
		}
		out = append(out, sum)
	}
	r.held = append(r.held[:0], r.held[r.at/rate:]...)
	r.at %= rate
	return out
}
