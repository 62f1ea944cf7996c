package editor

import (
	"github.com/vibfx/vibfx/internal/dsp"
	"github.com/vibfx/vibfx/internal/pitch"
	"github.com/vibfx/vibfx/vibrato"
)

// Another channel is analysed once it has had this many times the energy, with half kept each block.
const takeOver = 2

// curves are what the page draws: the take as the effect's follower reads it.
type curves struct {
	step  float64   // seconds between values
	key   []float32 // the pitch as a MIDI key; NaN where there is none
	swing []float32 // the part of it that is vibrato, in cents
	peak  []float32 // of the samples
}

func (c *curves) add(r vibrato.Reading) {
	c.key, c.swing = append(c.key, float32(pitch.Key(r.Cents))), append(c.swing, float32(r.Swing))
}

func (c *curves) addPeaks(samples []float32, hop int) {
	for ; len(samples) > 0; samples = samples[min(hop, len(samples)):] {
		var low, high float32
		for _, x := range samples[:min(hop, len(samples))] {
			if x > high {
				high = x
			} else if x < low {
				low = x
			}
		}
		c.peak = append(c.peak, max(high, -low))
	}
}

// A channelPicker takes the loudest channel from a stream, which is the one that the effect analyses.
type channelPicker struct {
	energy  []float64 // of each channel
	loudest int
}

// pick returns a new slice with one channel of some interleaved frames.
func (p *channelPicker) pick(frames []float32) []float32 {
	channels := make([][]float32, len(p.energy))
	for c := range channels {
		x := make([]float32, len(frames)/len(channels))
		for i := range x {
			x[i] = frames[i*len(channels)+c]
		}
		dsp.Sanitize(x, x)
		channels[c], p.energy[c] = x, p.energy[c]/2+float64(dsp.Dot(x, x))
	}
	for c, e := range p.energy {
		if e > takeOver*p.energy[p.loudest] {
			p.loudest = c
		}
	}
	return channels[p.loudest]
}
