package effect

import (
	"math"

	"github.com/vibfx/vibfx/internal/dsp"
)

// An output sets the level and interleaves the channels.
type output struct {
	share float64 // a frame, of a change of gain
	hop   int

	gainDB, gainTarget, gain float64

	// The level's swing goes from one value to the next in a line, over a hop.
	from, to float32
	done     int

	curve []float32
}

func newOutput(rate float64, hop int) *output {
	return &output{
		share: 1 / (smoothingSeconds * rate),
		hop:   hop, gainTarget: 1, curve: make([]float32, hop),
	}
}

func (o *output) reset() { o.from, o.to, o.done = 1, 1, 0 }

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

// swellStep is the most that the level's swing moves in a hop, so that the end of a note never clicks.
const swellStep = 0.08

// swell sets the level's swing for the end of the next hop.
func (o *output) swell(dB float64) {
	from := float64(o.to)
	o.from, o.to, o.done = o.to, float32(dsp.Clamp(amplitude(dB), from*(1-swellStep), from*(1+swellStep))), 0
}

// write finishes wet into out. It changes wet.
func (o *output) write(out []float32, wet [][]float32) {
	n := len(wet[0])
	curve := o.curve[:n]
	if o.from != 1 || o.to != 1 || o.gain != 1 || o.gainTarget != 1 {
		o.levels(curve)
		for _, x := range wet {
			dsp.Mul(x, x, curve)
		}
	}
	o.done += n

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

// levels fills curve with the gain of each frame.
func (o *output) levels(curve []float32) {
	dsp.Line(curve, o.from, (o.to-o.from)/float32(o.hop), o.done)
	if o.gain == 1 && o.gainTarget == 1 {
		return
	}
	for i := range curve {
		o.gain = approach(o.gain, o.gainTarget, o.share, 1e-5)
		curve[i] *= float32(o.gain)
	}
}
