package editor

import (
	"math"
	"slices"

	"github.com/vibfx/vibfx/effect"
	"github.com/vibfx/vibfx/internal/dsp"
	"github.com/vibfx/vibfx/internal/offline/follow"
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

// trace makes the curves of the sound that comes in blocks. They are equally long.
func (c *curves) trace(blocks <-chan []float32, sampleRate int, r pitch.Range) {
	follower := follow.NewLead(sampleRate, r, effect.Studio)
	follower.OnReading = func(r vibrato.Reading) {
		c.key, c.swing = append(c.key, float32(pitch.Key(r.Cents))), append(c.swing, float32(r.Swing))
	}
	c.step = follower.Step()
	hop, due := int(math.Round(c.step*float64(sampleRate))), 0
	for block := range blocks {
		follower.Write(block)
		for len(block) > 0 {
			if due == 0 {
				c.peak, due = append(c.peak, 0), hop
			}
			n, peak := min(due, len(block)), &c.peak[len(c.peak)-1]
			*peak = max(*peak, slices.Max(block[:n]), -slices.Min(block[:n]))
			block, due = block[n:], due-n
		}
	}
	follower.Flush()
	c.key, c.swing = c.key[:len(c.peak)], c.swing[:len(c.peak)]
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
