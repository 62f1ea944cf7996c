// Package device lists sound cards, and runs a callback between chosen input
// and output channels of one or two. The driver is PortAudio, or on Windows
// miniaudio's WASAPI, and no call into it waits without a deadline.
// One goroutine at a time may use the package.
package device

import (
	"errors"
	"fmt"
	"time"
)

// ErrStuck means that a call into the driver never returned, as happens once a
// JACK server has died. No device can be opened again in this process.
var ErrStuck = errors.New("the sound driver has stopped answering")

// PortAudio's names for host APIs.
const (
	jackAPI   = "JACK Audio Connection Kit"
	alsaAPI   = "ALSA"
	wasapiAPI = "Windows WASAPI"
)

// nullAPI is miniaudio's silent stand-in for a sound card, for tests.
const nullAPI = "Null"

// A Device is a sound card, or a JACK client, as one host API presents it.
type Device struct {
	Name          string `json:"name"`
	HostAPI       string `json:"host_api"`
	Inputs        int    `json:"inputs"`
	Outputs       int    `json:"outputs"`
	SampleRate    int    `json:"sample_rate"`
	DefaultInput  bool   `json:"default_input"` // within its host API
	DefaultOutput bool   `json:"default_output"`

	index int // the driver's
}

// A Request says what to open. The zero value asks for the defaults.
type Request struct {
	HostAPI       string // a name or part of one
	Input, Output string // a name or part of one
	NoInput       bool
	Channels
	Exclusive  bool // WASAPI's mode in which no other program can use the devices
	Buffer     int  // frames
	SampleRate int  // Hz
}

// Info describes an open stream.
type Info struct {
	Input, Output Device // Input is the zero Device if the request had NoInput
	SampleRate    int
	Channels      // with the defaults filled in

	// These are known once the stream has started.
	Buffer                      int // frames in the first callback
	InputLatency, OutputLatency time.Duration
	Thread                      int // the system's number for the audio thread, or 0
}

// Pin returns r narrowed to the very devices that i describes, so that opening
// it again cannot fall back on others, such as a laptop's microphone and speaker.
func (i Info) Pin(r Request) Request {
	r.HostAPI, r.Input, r.Output = i.Output.HostAPI, i.Input.Name, i.Output.Name
	if r.HostAPI != jackAPI {
		r.SampleRate = i.SampleRate
	}
	return r
}

// TwoClocks tells whether the input and the output seem to be different cards.
// Their clocks then drift apart, until a buffer is lost or repeated.
func (i Info) TwoClocks() bool {
	return i.Input.Name != "" && i.Output.HostAPI != jackAPI && i.Input.card() != i.Output.card()
}

// plan chooses the devices and the sample rate for r.
func (r Request) plan(devices []Device) (Info, error) {
	in, out, err := r.choose(devices)
	if err != nil {
		return Info{}, err
	}
	info := Info{Input: in, Output: out, SampleRate: r.SampleRate}
	info.Channels, err = r.complete(in, out)
	switch {
	case err != nil:
		return info, err
	case r.Exclusive && out.HostAPI != wasapiAPI && out.HostAPI != nullAPI:
		return info, fmt.Errorf("--exclusive is for %s, not %s", wasapiAPI, out.HostAPI)
	case r.SampleRate == 0:
		info.SampleRate = out.SampleRate
	case out.HostAPI == jackAPI && r.SampleRate != out.SampleRate:
		return info, fmt.Errorf("the JACK server runs at %d Hz, not %d: change the rate there, or leave out --sample-rate",
			out.SampleRate, r.SampleRate)
	}
	return info, nil
}
