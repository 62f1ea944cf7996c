package dsp

import "math"

// A HighPass is a first-order filter for a stream. The assembly relies on this order.
type HighPass struct {
	powers  [wideLanes]float32 // of the pole, from the first on
	in, out float32            // the last of each
}

// NewHighPass takes the corner in cycles a sample.
func NewHighPass(corner float64) (h HighPass) {
	for i := range h.powers {
		h.powers[i] = float32(math.Exp(-2 * math.Pi * corner * float64(i+1)))
	}
	return h
}

// Reset forgets all sound.
func (h *HighPass) Reset() { h.in, h.out = 0, 0 }

// Filter works in place. Its rounding depends on how the stream is cut into calls.
func (h *HighPass) Filter(x []float32) {
	if n := len(x) &^ (wideLanes - 1); wide && n > 0 {
		highPassWide(&x[0], h, n)
		x = x[n:]
	} else if avx2 && n > 0 {
		highPassAVX2(&x[0], h, n)
		x = x[n:]
	}
	in, y := h.in, h.out
	pole, square, cube, fourth := h.powers[0], h.powers[1], h.powers[2], h.powers[3]
	for ; len(x) >= 4; x = x[4:] { // four at a time, so that only one step in four waits for the last
		a := x[0] - in
		b := x[1] - x[0] + pole*a
		c := x[2] - x[1] + pole*b
		d := x[3] - x[2] + pole*c
		in, x[0], x[1], x[2] = x[3], a+pole*y, b+square*y, c+cube*y
		y = d + fourth*y
		x[3] = y
	}
	for i, v := range x {
		in, y = v, v-in+pole*y
		x[i] = y
	}
	const negligible = 1e-12 // is dropped, so that no subnormal number ever slows the filter
	if -negligible < y && y < negligible {
		y = 0
	}
	h.in, h.out = in, y
}
