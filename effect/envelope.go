package effect

import "github.com/vibfx/vibfx/internal/dsp"

// envelopeStep is the most that an envelope moves in a hop, so that the end of a note never clicks.
const envelopeStep = 0.08

// An envelope is a gain that goes from one value to the next in a line, over a hop.
type envelope struct {
	from, to float32
	done     int // frames of the hop
	curve    []float32
}

func newEnvelope(hop int) envelope { return envelope{curve: make([]float32, hop)} }

func (e *envelope) reset() { e.from, e.to, e.done = 1, 1, 0 }

// aim sets the gain for the end of the next hop.
func (e *envelope) aim(dB float64) {
	from := float64(e.to)
	e.from, e.to, e.done = e.to, float32(dsp.Clamp(amplitude(dB), from*(1-envelopeStep), from*(1+envelopeStep))), 0
}

// apply scales the hop's next frames.
func (e *envelope) apply(wet [][]float32) {
	curve := e.curve[:len(wet[0])]
	if e.from != 1 || e.to != 1 {
		dsp.Line(curve, e.from, (e.to-e.from)/float32(len(e.curve)), e.done)
		for _, x := range wet {
			dsp.Mul(x, x, curve)
		}
	}
	e.done += len(curve)
}
