package dsp

import "math"

const (
	resampleZeros  = 24   // zero crossings on each side of the kernel: flat to 0.85 of the lower Nyquist frequency
	resamplePhases = 4096 // fractional positions; their rounding is noise 70 dB down or more
)

// Resample returns a whole signal at another sample rate, without delay, by a
// Blackman-windowed sinc. At an equal rate it returns x itself.
func Resample(x []float32, from, to int) []float32 {
	if from == to {
		return x
	}
	cutoff := 0.96 * min(1, float64(to)/float64(from))
	half := int(math.Ceil(resampleZeros / cutoff))
	var kernels [resamplePhases][]float32 // made as needed: the usual rates use 160 or fewer

	y := make([]float32, int64(len(x))*int64(to)/int64(from))
	for n := range y {
		position := int64(n) * int64(from) * resamplePhases / int64(to)
		phase, first := position%resamplePhases, int(position/resamplePhases)-half+1
		if kernels[phase] == nil {
			kernels[phase] = resampleKernel(half, cutoff, float64(phase)/resamplePhases)
		}
		kernel, sum := kernels[phase][max(0, -first):], float32(0)
		for i, v := range x[max(0, first):min(len(x), first+2*half)] {
			sum += v * kernel[i]
		}
		y[n] = sum
	}
	return y
}

func resampleKernel(half int, cutoff, fraction float64) []float32 {
	kernel := make([]float32, 2*half)
	for i := range kernel {
		angle, tap := math.Pi*(float64(i-half+1)-fraction), cutoff
		if angle != 0 {
			tap = math.Sin(cutoff*angle) / angle
		}
		kernel[i] = float32(tap * (0.42 + 0.5*math.Cos(angle/float64(half)) + 0.08*math.Cos(2*angle/float64(half))))
	}
	return kernel
}
