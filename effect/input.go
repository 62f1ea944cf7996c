package effect

import "github.com/vibfx/vibfx/internal/dsp"

const (
	// The analysis follows the loudest channel, because a sum would cancel a
	// voice in antiphase and colour one on spaced microphones. Another channel
	// takes over when it has had twice the energy, with this much kept each hop.
	takeOver     = 2.0
	energyMemory = 0.98
)

// An input keeps the dry sound of each channel for as long as any stage needs it.
type input struct {
	tapes  []*dsp.Tape[float32]
	view   [][]float32
	energy []float32
	lead   int // the channel that is analysed
	hop    int
}

func newInput(channels, keep, hop int) *input {
	in := &input{view: make([][]float32, channels), energy: make([]float32, channels), hop: hop}
	for range channels {
		in.tapes = append(in.tapes, dsp.NewTape[float32](keep+hop, hop))
	}
	return in
}

func (in *input) reset() {
	for _, t := range in.tapes {
		t.Reset()
	}
	clear(in.energy)
	in.lead = 0
}

// write takes at most a hop of interleaved frames.
func (in *input) write(samples []float32) {
	channels := len(in.tapes)
	if channels == 1 {
		dsp.Sanitize(in.tapes[0].Grow(len(samples)), samples)
		return
	}
	for c, t := range in.tapes {
		x := t.Grow(len(samples) / channels)
		for i := range x {
			x[i] = samples[i*channels+c]
		}
		dsp.Sanitize(x, x)
	}
}

// delayed returns n frames of a channel, the last of them delay frames old.
func (in *input) delayed(channel, n, delay int) []float32 {
	return in.tapes[channel].Last(n + delay)[:n]
}

// read is delayed for every channel, until the next call.
func (in *input) read(n, delay int) [][]float32 {
	for c := range in.view {
		in.view[c] = in.delayed(c, n, delay)
	}
	return in.view
}

// loudest returns the last hop of the channel to analyse.
func (in *input) loudest() []float32 {
	if len(in.tapes) > 1 {
		for c, t := range in.tapes {
			x := t.Last(in.hop)
			in.energy[c] = energyMemory*in.energy[c] + dsp.Dot(x, x) + 1e-20
		}
		for c, e := range in.energy {
			if e > takeOver*in.energy[in.lead] {
				in.lead = c
			}
		}
	}
	return in.tapes[in.lead].Last(in.hop)
}
