package pitch

import (
	"math"

	"github.com/vibfx/vibfx/internal/dsp"
)

const (
	bandRate   = 16000 // Hz, roughly: enough for the harmonics that carry pitch
	bandCutoff = 0.3   // of the band's rate; keeps correlation peaks wide enough to interpolate
	bandTaps   = 8     // for each sample of the band
	rumble     = 0.7   // corner of the high-pass, as a share of the lowest pitch

	// Samples below this are dropped, so that no denormal ever slows a filter.
	negligible = 1e-12
)

func decimation(sampleRate int) int { return max(1, (sampleRate+bandRate/2)/bandRate) }

// A band is the input without its rumble and its treble, at a lower rate.
type band struct {
	tape   *dsp.Tape[float32]
	rate   float64
	factor int

	input    *dsp.Tape[float32]
	lowPass  []float32
	filtered []float32
	pole     float32
	in, out  float32 // the high-pass's last samples
}

func newBand(sampleRate int, lowHz float64, hop, keep int) *band {
	b := &band{factor: decimation(sampleRate), tape: dsp.NewTape[float32](keep, hop)}
	b.rate = float64(sampleRate) / float64(b.factor)
	b.pole = float32(math.Exp(-2 * math.Pi * rumble * min(lowHz, Auto.Low) / b.rate))
	k := make([]float64, bandTaps*b.factor)
	dsp.KaiserSinc(k, float64(len(k)-1)/2, float64(len(k))/2, bandCutoff/float64(b.factor), 4)
	for _, v := range k {
		b.lowPass = append(b.lowPass, float32(v))
	}
	b.input = dsp.NewTape[float32](len(k), 8*hop*b.factor)
	b.filtered = make([]float32, dsp.Padded(hop*b.factor))
	return b
}

func (b *band) reset() {
	b.tape.Reset()
	b.input.Reset()
	b.in, b.out = 0, 0
}

// age converts the band's samples before its end to seconds before the input's.
func (b *band) age(samples float64) float64 { return (samples - 0.5 + bandTaps/2) / b.rate }

func (b *band) write(samples []float32) {
	input := b.input.Grow(len(samples))
	copy(input, samples)
	if !(dsp.Dot(input, input) > negligible) {
		clear(input)
	}
	x := b.input.Last(len(samples) + len(b.lowPass) - b.factor)
	out := b.tape.Grow(len(samples) / b.factor)
	if b.factor <= 4 { // filtering every sample in one call is quicker than a call for each one kept
		dsp.Correlate(b.filtered, b.input.Last(len(x)+b.factor-1), b.lowPass)
		for i := range out {
			out[i] = b.filtered[(i+1)*b.factor-1]
		}
	} else {
		for i := range out {
			out[i] = dsp.Dot(b.lowPass, x[i*b.factor:])
		}
	}
	in, y := b.in, b.out
	for i, v := range out {
		y = v - in + b.pole*y
		in, out[i] = v, y
	}
	if -negligible < y && y < negligible {
		y = 0
	}
	b.in, b.out = in, y
}
