package effect

import "github.com/vibfx/vibfx/internal/dsp"

// envelopeStep is the most that an envelope moves in a hop, so that the end of a note never clicks.
const envelopeStep = 0.08

// An envelope is a gain that goes from one value to the next in a line, over a hop.
type envelope struct {
	from, to  float32
	done, hop int // frames
}

func newEnvelope(hop int) envelope { return envelope{hop: hop} }

func (e *envelope) reset() { e.from, e.to, e.done = 1, 1, 0 }

// aim sets the gain for the end of the next hop.
func (e *envelope) aim(dB float64) {
	from := float64(e.to)
	e.from, e.to, e.done = e.to, float32(dsp.Clamp(amplitude(dB), from*(1-envelopeStep), from*(1+envelopeStep))), 0
}

// apply scales the hop's next frames.
func (e *envelope) apply(wet [][]float32) {
	if e.from != 1 || e.to != 1 {
		for _, x := range wet {
			dsp.Slope(x, e.from, (e.to-e.from)/float32(e.hop), e.done)
		}
	}
	e.done += len(wet[0])
}
