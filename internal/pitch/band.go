package pitch

import (
	"math"

	"github.com/vibfx/vibfx/internal/dsp"
)

// Sound below this is dropped, so that no denormal ever slows a filter.
const negligible = 1e-12

// A band is a signal without its treble, at a lower rate.
type band struct {
	tape   *dsp.Tape[float32]
	rate   float64
	factor int
	delay  float64 // in seconds, from the tracker's input

	lowPass  []float32
	filtered []float32
}

// newBand keeps one in factor samples of a signal, after a filter as long as taps of those kept.
func newBand(rate float64, factor, taps int, cutoffHz float64) *band {
	b := &band{rate: rate / float64(factor), factor: factor}
	k := make([]float64, taps*factor)
	dsp.KaiserSinc(k, float64(len(k)-1)/2, float64(len(k))/2, min(cutoffHz, 0.36*b.rate)/rate, 4)
	for _, v := range k {
		b.lowPass = append(b.lowPass, float32(v))
	}
	b.delay = float64(len(k)-1) / 2 / rate
	return b
}

// size makes room for a hop and for keep samples, both of the band's own.
func (b *band) size(hop, keep int) {
	b.tape, b.filtered = dsp.NewTape[float32](keep+hop, hop), make([]float32, dsp.Padded(hop*b.factor))
}

// take adds the last n samples of source, and returns what they became.
func (b *band) take(source *dsp.Tape[float32], n int) []float32 {
	x, out := source.Last(n+len(b.lowPass)-1), b.tape.Grow(n/b.factor)
	if b.factor > 4 {
		for i := range out {
			out[i] = dsp.Dot(b.lowPass, x[(i+1)*b.factor-1:])
		}
		return out
	}
	// Filtering every sample in one call is quicker than a call for each one kept.
	dsp.Correlate(b.filtered, x, b.lowPass)
	kept := b.filtered[b.factor-1:]
	for i := range out {
		out[i] = kept[i*b.factor]
	}
	return out
}

// A highPass takes out an offset and some of the rumble.
type highPass struct{ pole, in, out float32 }

func newHighPass(rate, cornerHz float64) highPass {
	return highPass{pole: float32(math.Exp(-2 * math.Pi * cornerHz / rate))}
}

func (h *highPass) filter(x []float32) {
	in, y, pole := h.in, h.out, h.pole
	square, cube, fourth := pole*pole, pole*pole*pole, pole*pole*pole*pole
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
	if -negligible < y && y < negligible {
		y = 0
	}
	h.in, h.out = in, y
}
