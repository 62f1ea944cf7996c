package effect

import (
	"math"

	"github.com/vibfx/vibfx/internal/dsp"
)

const (
	// Of the harmonics' advance before the levelling, the share that is error in measuring them
	// and not in the tracked pitch. Neither is known, and none or all leave twice as much in a room.
	measuredShare = 0.5

	slipLeak = 0.95 // a frame: forgets what is slower than a vibrato
	mostSlip = 0.05 // radians a frame: more is another sound, and no wobble
)

// A slip keeps the levelling from changing the pitch. The pitch is a mean of the
// harmonics' frequencies, by their strength. In a room each has a swing of its own,
// so new gains and phases make another mean than the one that the shifter removes.
type slip struct {
	last    [partSize]complex64 // the levelled harmonics of the frame before
	radians float64             // of the fundamental, by which they have run ahead of the carrier
}

// next takes a frame's harmonics as levelled and as measured, and those measured
// before it. It returns the turn of the fundamental that brings the first back.
func (s *slip) next(levelled, measured, before []complex64) complex64 {
	ahead, weight := advance(levelled, s.last[:])
	already, _ := advance(measured, before)
	s.radians = slipLeak*s.radians + dsp.Clamp((ahead-measuredShare*already)/(weight+1e-30), -mostSlip, mostSlip)
	copy(s.last[:], levelled)
	return complex64(dsp.Phasor(s.radians * (-0.5 / math.Pi)))
}

// advance returns a weighted sum and its weight. Their ratio is the small turn of the
// fundamental, in radians, that best takes one frame's harmonics to the next's.
func advance(now, before []complex64) (sum, weight float64) {
	for k, v := range now {
		z := complex128(v) * complex(float64(real(before[k])), -float64(imag(before[k])))
		sum, weight = sum+float64(k)*imag(z), weight+float64(k*k)*math.Sqrt(real(z)*real(z)+imag(z)*imag(z))
	}
	return sum, weight
}
