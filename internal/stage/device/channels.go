package device

import (
	"cmp"
	"fmt"
	"slices"
)

// Channels says where the sound comes from and goes to. They are counted from 1.
type Channels struct {
	InputChannel   int   // 0 for the first
	LeadChannel    int   // a second input; 0 for none
	OutputChannels []int // of the effect; nil for the first two, less DryChannel
	DryChannel     int   // 0 for none
}

// A Block is one buffer of each channel that is in use, all equally long. The others are nil.
type Block struct {
	In, Lead []float32
	Out, Dry []float32 // to be filled
	Dropout  bool      // sound was lost before this block
}

// A Callback fills a block's outputs, on the audio thread. It must not panic:
// the driver would end the process.
type Callback func(Block)

// complete fills in the defaults, and checks that the devices have the channels. in may be the zero Device.
func (c Channels) complete(in, out Device) (Channels, error) {
	if in.Name != "" {
		c.InputChannel = cmp.Or(c.InputChannel, 1)
	} else {
		c.InputChannel, c.LeadChannel = 0, 0
	}
	if c.OutputChannels == nil {
		c.OutputChannels = slices.DeleteFunc([]int{1, 2}, func(n int) bool { return n == c.DryChannel || n > out.Outputs })
	}
	switch {
	case c.lastInput() > in.Inputs:
		return c, fmt.Errorf("%q has no input channel %d; its last is %d", in.Name, c.lastInput(), in.Inputs)
	case len(c.OutputChannels) == 0:
		return c, fmt.Errorf("%q has only one output channel, so there is none for the dry sound", out.Name)
	case c.lastOutput() > out.Outputs:
		return c, fmt.Errorf("%q has no output channel %d; its last is %d", out.Name, c.lastOutput(), out.Outputs)
	}
	return c, nil
}

func (c *Channels) lastInput() int  { return max(c.InputChannel, c.LeadChannel) }
func (c *Channels) lastOutput() int { return max(slices.Max(c.OutputChannels), c.DryChannel) }

// route runs the callback between a device's channels, and silences the outputs that are not in use.
func (c *Channels) route(callback Callback, in, out [][]float32, dropout bool) {
	channel := func(of [][]float32, n int) []float32 {
		if n == 0 {
			return nil
		}
		return of[n-1]
	}
	wet := channel(out, c.OutputChannels[0])
	callback(Block{In: channel(in, c.InputChannel), Lead: channel(in, c.LeadChannel), Out: wet, Dry: channel(out, c.DryChannel), Dropout: dropout})
	for i, samples := range out {
		if slices.Contains(c.OutputChannels, i+1) {
			copy(samples, wet)
		} else if i+1 != c.DryChannel {
			clear(samples)
		}
	}
}
