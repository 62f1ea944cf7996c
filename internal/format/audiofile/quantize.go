package audiofile

import (
	"math"
	"math/rand/v2"
)

// A quantizer rounds samples to integers of some depth.
type quantizer struct {
	scale   float64 // steps in full scale
	dither  bool
	noise   rand.PCG // never seeded, so a render repeats
	clipped int64
	peak    float64 // of the clipped samples, in steps
	ints    []int32
}

func newQuantizer(d Depth) quantizer {
	return quantizer{scale: math.Ldexp(1, d.bits()-1), dither: d <= Int16}
}

// quantize clips and rounds, with triangular dither at 16 bits and below. A
// sample that is already a whole number of steps has no rounding error to hide
// and gets none. That keeps untouched samples and digital silence bit-exact.
func quantize[T sample](q *quantizer, samples []T) []int32 {
	q.ints = resize(q.ints, len(samples))
	low, high := -q.scale, q.scale-1
	for i, x := range samples {
		v := float64(x) * q.scale
		if !(low <= v && v <= high) {
			v = q.clip(v)
		} else if q.dither && v != math.Floor(v) {
			r := q.noise.Uint64()
			v += float64(int64(r>>32)-int64(uint32(r))) / (1 << 32)
			if v < low {
				v = low
			} else if v > high {
				v = high
			}
		}
		q.ints[i] = int32(math.Floor(v + 0.5))
	}
	return q.ints
}

func (q *quantizer) clip(v float64) float64 {
	if math.IsNaN(v) {
		return 0
	}
	if math.Abs(v) > q.scale { // Exactly +1 only loses its last step.
		q.clipped++
		q.peak = max(q.peak, math.Abs(v))
	}
	return min(max(v, -q.scale), q.scale-1)
}

// packInts lays integers out in raw, which is long enough.
func packInts(raw []byte, ints []int32, l pcmLayout) {
	switch {
	case l.order == little && l.width == 2:
		for i, x := range ints {
			p := raw[2*i : 2*i+2]
			p[0], p[1] = byte(x), byte(x>>8)
		}
	case l.order == little && l.width > 2:
		for i, x := range ints {
			p := raw[i*l.width:][:l.width]
			p[len(p)-1] = byte(x >> 24)
			p[0], p[1], p[2] = byte(x), byte(x>>8), byte(x>>16)
		}
	default: // big-endian, or a single byte
		for i, x := range ints {
			if l.coding == unsigned {
				x += 0x80
			}
			for j := l.width - 1; j >= 0; j-- {
				raw[i*l.width+j] = byte(x)
				x >>= 8
			}
		}
	}
}

// packFloats lays floats out in raw, which is long enough.
func packFloats[T sample](raw []byte, samples []T, l pcmLayout) {
	for i, x := range samples {
		if l.width == 4 {
			l.order.PutUint32(raw[4*i:], math.Float32bits(float32(x)))
		} else {
			l.order.PutUint64(raw[8*i:], math.Float64bits(float64(x)))
		}
	}
}
