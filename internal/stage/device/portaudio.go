//go:build cgo && (!windows || portaudio)

package device

import (
	"errors"
	"fmt"
	"math"
	"time"

	"github.com/gordonklaus/portaudio"
)

// A driver is PortAudio, with at most one stream.
type driver struct {
	devices []*portaudio.DeviceInfo
	stream  *portaudio.Stream
}

// initialize starts PortAudio, which looks for devices only then, on every host
// API. If it succeeds, the caller owes a call of terminate.
func (d *driver) initialize(string) (devices []Device, err error) {
	nameJACKClient()
	if err := portaudio.Initialize(); err != nil {
		return nil, fmt.Errorf("starting PortAudio: %w", err)
	}
	if d.devices, err = portaudio.Devices(); err != nil {
		return nil, errors.Join(fmt.Errorf("listing devices: %w", err), portaudio.Terminate())
	}
	devices = make([]Device, len(d.devices))
	for i, native := range d.devices {
		devices[i] = Device{
			Name: native.Name, HostAPI: native.HostApi.Name,
			Inputs: native.MaxInputChannels, Outputs: native.MaxOutputChannels,
			SampleRate:   int(math.Round(native.DefaultSampleRate)),
			DefaultInput: native == native.HostApi.DefaultInputDevice, DefaultOutput: native == native.HostApi.DefaultOutputDevice,
			index: i,
		}
	}
	return devices, nil
}

func (d *driver) open(r Request, info Info, process func(in, out [][]float32, dropout bool)) (err error) {
	if r.Exclusive {
		return errors.New("a build with PortAudio has no exclusive mode")
	}
	var in *portaudio.DeviceInfo
	if !r.NoInput {
		in = d.devices[info.Input.index]
	}
	p := portaudio.LowLatencyParameters(in, d.devices[info.Output.index])
	p.SampleRate = float64(info.SampleRate)
	p.Input.Channels, p.Output.Channels = info.lastInput(), max(p.Output.Channels, info.lastOutput())
	// On JACK a size of our own would only add its length to the server's.
	if r.Buffer > 0 && info.Output.HostAPI != jackAPI {
		p.FramesPerBuffer = r.Buffer
		p.Input.Latency = info.duration(r.Buffer)
		p.Output.Latency = info.duration(r.Buffer)
	}
	d.stream, err = portaudio.OpenStream(p, func(in, out [][]float32, _ portaudio.StreamCallbackTimeInfo, flags portaudio.StreamCallbackFlags) {
		process(in, out, flags&^portaudio.PrimingOutput != 0)
	})
	if errors.Is(err, portaudio.DeviceUnavailable) {
		err = fmt.Errorf("%w (is another program using it?)", err)
	}
	return err
}

func (d *driver) start() error { return d.stream.Start() }

func (d *driver) latencies(info Info) (in, out time.Duration) {
	reported := d.stream.Info()
	if reported == nil {
		return 0, 0
	}
	return trueLatency(reported.InputLatency, info), trueLatency(reported.OutputLatency, info)
}

// trueLatency gives back the buffer that PortAudio takes off each JACK port's
// latency. For a port with less than that, its unsigned figure wraps around.
func trueLatency(reported time.Duration, info Info) time.Duration {
	switch {
	case info.Output.HostAPI != jackAPI:
		return reported
	case reported > time.Minute:
		return 0
	}
	return reported + info.duration(info.Buffer)
}

func (d *driver) terminate() (err error) {
	if d.stream != nil {
		err = d.stream.Close()
	}
	return errors.Join(err, portaudio.Terminate())
}
