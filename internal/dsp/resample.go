package dsp

import (
	"math"
	"slices"
)

const (
	resamplePhases = 4096 // fractional positions; their rounding is noise 70 dB down or more
	resampleBeta   = 7    // Kaiser's: the stop band is 70 dB down
	// fineZeros keep the response flat to 0.9 of the lower Nyquist frequency.
	fineZeros = 24
)

// A Resampler converts a stream to another sample rate, without delay, by a windowed sinc.
type Resampler struct {
	from, to int64
	cutoff   float64 // in cycles a sample of the input
	half     int
	kernels  [resamplePhases][]float32 // made as needed: the usual rates use a few hundred
	held     []float32
	at       int64 // where in held the next kernel starts, in 1/to of a sample
}

// NewResampler returns a resampler whose kernel has so many zero crossings on
// each side. More cost more, and make its edge steeper.
func NewResampler(from, to, zeros int) *Resampler {
	r := &Resampler{from: int64(from), to: int64(to), cutoff: 0.5 * min(1, float64(to)/float64(from))}
	r.half = int(math.Ceil(float64(zeros) / (2 * r.cutoff)))
	r.held = make([]float32, r.half-1)
	return r
}

// Append adds to out all that in completes. Samples that are not finite count as silence.
func (r *Resampler) Append(out, in []float32) []float32 {
	r.held = append(r.held, in...)
	Sanitize(r.held[len(r.held)-len(in):], in)
	for ; int(r.at/r.to)+2*r.half <= len(r.held); r.at += r.from {
		out = append(out, Dot(r.kernel(r.at%r.to*resamplePhases/r.to), r.held[r.at/r.to:]))
	}
	r.held = append(r.held[:0], r.held[r.at/r.to:]...)
	r.at %= r.to
	return out
}

func (r *Resampler) kernel(phase int64) []float32 {
	if r.kernels[phase] == nil {
		k := make([]float64, 2*r.half)
		KaiserSinc(k, float64(r.half-1)+float64(phase)/resamplePhases, float64(r.half), r.cutoff, resampleBeta)
		for _, tap := range k {
			r.kernels[phase] = append(r.kernels[phase], float32(tap))
		}
	}
	return r.kernels[phase]
}

// Resample returns a whole signal at another sample rate. At an equal rate it returns x itself.
func Resample(x []float32, from, to int) []float32 {
	if from == to {
		return x
	}
	r, length := NewResampler(from, to, fineZeros), int64(len(x))*int64(to)/int64(from)
	y := make([]float32, 0, length+int64(to/from)+2)
	for piece := range slices.Chunk(x, from) {
		y = r.Append(y, piece)
	}
	return r.Append(y, make([]float32, r.half))[:length]
}
