package effect

import (
	"math"

	"github.com/vibfx/vibfx/internal/dsp"
)

// An output sets the level and interleaves the channels.
type output struct {
	share float64 // a frame, of a change of gain

	gainDB, gainTarget, gain float64

	tremolo envelope
	curve   []float32
}

func newOutput(rate float64, hop int) *output {
	return &output{share: 1 / (smoothingSeconds * rate), gainTarget: 1, tremolo: newEnvelope(hop), curve: make([]float32, hop)}
}

func amplitude(dB float64) float64 { return dsp.Exp2(dB * (math.Ln10 / math.Ln2 / 20)) }

// aim sets the gain to move to, or to start from.
func (o *output) aim(gainDB float64, start bool) {
	if gainDB != o.gainDB {
		o.gainDB, o.gainTarget = gainDB, amplitude(gainDB)
	}
	if start {
		o.gain = o.gainTarget
	}
}

// write finishes wet into out. It changes wet.
func (o *output) write(out []float32, wet [][]float32) {
	if o.tremolo.apply(wet); o.gain != 1 || o.gainTarget != 1 {
		curve := o.curve[:len(wet[0])]
		for i := range curve {
			o.gain = approach(o.gain, o.gainTarget, o.share, 1e-5)
			curve[i] = float32(o.gain)
		}
		for _, x := range wet {
			dsp.Mul(x, x, curve)
		}
	}
	if len(wet) == 1 {
		copy(out, wet[0])
		return
	}
	for c, x := range wet {
		for i, v := range x {
			out[i*len(wet)+c] = v
		}
	}
}
