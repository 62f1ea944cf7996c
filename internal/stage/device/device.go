// Package device lists sound cards and runs a mono stream through one. It is
// the only user of PortAudio, and no call into it waits without a deadline.
// One goroutine at a time may use the package.
package device

import (
	"errors"
	"fmt"
	"time"
)

// ErrStuck means that a call into PortAudio never returned, as happens once a
// JACK server has died. No device can be opened again in this process.
var ErrStuck = errors.New("the sound driver has stopped answering")

// jack is PortAudio's name for that host API.
const jack = "JACK Audio Connection Kit"

// A Device is a sound card, or a JACK client, as one host API presents it.
type Device struct {
	Name          string `json:"name"`
	HostAPI       string `json:"host_api"`
	Inputs        int    `json:"inputs"`
	Outputs       int    `json:"outputs"`
	SampleRate    int    `json:"sample_rate"`
	DefaultInput  bool   `json:"default_input"` // within its host API
	DefaultOutput bool   `json:"default_output"`

	index int // PortAudio's
}

// A Request says what to open. The zero value asks for the defaults.
type Request struct {
	HostAPI       string // a name or part of one
	Input, Output string // a name or part of one
	NoInput       bool
	InputChannel  int // counted from 0
	Buffer        int // frames
	SampleRate    int // Hz
}

// Info describes an open stream.
type Info struct {
	Input, Output Device // Input is the zero Device if the request had NoInput
	SampleRate    int

	// These are known once the stream has started.
	Buffer                      int // frames in the first callback
	InputLatency, OutputLatency time.Duration
}

// Pin returns r narrowed to the very devices that i describes, so that opening
// it again cannot fall back on others, such as a laptop's microphone and speaker.
func (i Info) Pin(r Request) Request {
	r.HostAPI, r.Input, r.Output = i.Output.HostAPI, i.Input.Name, i.Output.Name
	if r.HostAPI != jack {
		r.SampleRate = i.SampleRate
	}
	return r
}

// A Callback turns one buffer of mono input into output, on the audio thread.
// With NoInput, in is nil. Dropout reports that sound was lost before this buffer.
type Callback func(out, in []float32, dropout bool)

// plan chooses the devices and the sample rate for r.
func (r Request) plan(devices []Device) (Info, error) {
	in, out, err := r.choose(devices)
	if err != nil {
		return Info{}, err
	}
	info := Info{Input: in, Output: out, SampleRate: r.SampleRate}
	switch {
	case !r.NoInput && r.InputChannel >= in.Inputs:
		return info, fmt.Errorf("%q has no input channel %d; its last is %d", in.Name, r.InputChannel+1, in.Inputs)
	case r.SampleRate == 0:
		info.SampleRate = out.SampleRate
	case out.HostAPI == jack && r.SampleRate != out.SampleRate:
		return info, fmt.Errorf("the JACK server runs at %d Hz, not %d: change the rate there, or leave out --sample-rate",
			out.SampleRate, r.SampleRate)
	}
	return info, nil
}
