package pitch

import "github.com/vibfx/vibfx/internal/dsp"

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
	out := b.tape.Grow(n / b.factor)
	dsp.Decimate(out, source.Last(n+len(b.lowPass)-1), b.lowPass, b.filtered, b.factor)
	return out
}
