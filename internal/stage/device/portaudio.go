//go:build cgo

package device

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"math"
	"sync/atomic"
	"time"

	"github.com/gordonklaus/portaudio"
)

const (
	openDeadline  = 15 * time.Second // probing every card of a large system takes seconds
	closeDeadline = 500 * time.Millisecond
	startDeadline = 5 * time.Second // for the first buffer; Bluetooth devices are the slowest
)

// List returns every device, those of the preferred host API first.
func List(ctx context.Context) ([]Device, error) {
	var devices []Device
	err := call(ctx, openDeadline, func() (err error) {
		if devices, _, err = initialize(); err != nil {
			return err
		}
		return portaudio.Terminate()
	})
	if err != nil {
		return nil, err
	}
	return devices, nil
}

// initialize starts PortAudio, which looks for devices only then. If it
// succeeds, the caller owes a call of portaudio.Terminate.
func initialize() ([]Device, []*portaudio.DeviceInfo, error) {
	nameJACKClient()
	if err := portaudio.Initialize(); err != nil {
		return nil, nil, fmt.Errorf("starting PortAudio: %w", err)
	}
	native, err := portaudio.Devices()
	if err != nil {
		return nil, nil, errors.Join(fmt.Errorf("listing devices: %w", err), portaudio.Terminate())
	}
	devices := make([]Device, len(native))
	for i, d := range native {
		devices[i] = Device{
			Name: d.Name, HostAPI: d.HostApi.Name,
			Inputs: d.MaxInputChannels, Outputs: d.MaxOutputChannels,
			SampleRate:   int(math.Round(d.DefaultSampleRate)),
			DefaultInput: d == d.HostApi.DefaultInputDevice, DefaultOutput: d == d.HostApi.DefaultOutputDevice,
			index: i,
		}
	}
	sortByPreference(devices)
	return devices, native, nil
}

// A Stream carries one input channel to a Callback, and the result to the
// device's first two outputs.
type Stream struct {
	info     Info
	native   *portaudio.Stream
	channel  int
	callback Callback
	frames   atomic.Int64 // in the first buffer
}

// Open claims the devices. No sound runs before Start.
func Open(ctx context.Context, r Request) (*Stream, error) {
	s := &Stream{channel: r.InputChannel}
	err := call(ctx, openDeadline, func() error {
		devices, native, err := initialize()
		if err != nil {
			return err
		}
		if s.info, err = r.plan(devices); err == nil {
			err = s.open(r, native)
		}
		if err != nil {
			_ = portaudio.Terminate() // the first error is the one that helps
		}
		return err
	})
	if err != nil {
		return nil, err
	}
	return s, nil
}

func (s *Stream) open(r Request, native []*portaudio.DeviceInfo) (err error) {
	var in *portaudio.DeviceInfo
	if !r.NoInput {
		in = native[s.info.Input.index]
	}
	p := portaudio.LowLatencyParameters(in, native[s.info.Output.index])
	p.SampleRate = float64(s.info.SampleRate)
	p.Input.Channels = r.InputChannel + 1
	// On JACK a size of our own would only add its length to the server's.
	if r.Buffer > 0 && s.info.Output.HostAPI != jack {
		p.FramesPerBuffer = r.Buffer
		p.Input.Latency = s.duration(r.Buffer)
		p.Output.Latency = s.duration(r.Buffer)
	}
	if s.native, err = portaudio.OpenStream(p, s.process); err != nil {
		names := []Device{s.info.Output}
		if in != nil && s.info.Input != s.info.Output {
			names = []Device{s.info.Input, s.info.Output}
		}
		if errors.Is(err, portaudio.DeviceUnavailable) {
			err = fmt.Errorf("%w (is another program using it?)", err)
		}
		return fmt.Errorf("opening %s at %d Hz: %w", quoteNames(names), s.info.SampleRate, err)
	}
	return nil
}

func (s *Stream) duration(frames int) time.Duration {
	return time.Duration(frames) * time.Second / time.Duration(s.info.SampleRate)
}

func (s *Stream) process(in, out [][]float32, _ portaudio.StreamCallbackTimeInfo, flags portaudio.StreamCallbackFlags) {
	var mono []float32
	if len(in) > 0 {
		mono = in[s.channel]
	}
	s.callback(out[0], mono, flags&^portaudio.PrimingOutput != 0)
	for _, other := range out[1:] {
		copy(other, out[0])
	}
	s.frames.CompareAndSwap(0, int64(len(out[0])))
}

// Start runs the stream, and returns once the first buffer has passed.
// The callback must not panic: the binding would end the process.
func (s *Stream) Start(ctx context.Context, callback Callback) error {
	s.callback = callback
	if err := call(ctx, openDeadline, s.native.Start); err != nil {
		return fmt.Errorf("starting %q: %w", s.info.Output.Name, err)
	}
	for begun := time.Now(); s.frames.Load() == 0; time.Sleep(5 * time.Millisecond) {
		if ctx.Err() != nil || time.Since(begun) > startDeadline {
			return cmp.Or(ctx.Err(), fmt.Errorf("%q opened, but no sound runs through it", s.info.Output.Name))
		}
	}
	s.info.Buffer = int(s.frames.Load())
	if reported := s.native.Info(); reported != nil {
		if s.info.Input.Inputs > 0 {
			s.info.InputLatency = s.trueLatency(reported.InputLatency)
		}
		s.info.OutputLatency = s.trueLatency(reported.OutputLatency)
	}
	return nil
}

// trueLatency gives back the buffer that PortAudio takes off each JACK port's
// latency. For a port with less than that, its unsigned figure wraps around.
func (s *Stream) trueLatency(reported time.Duration) time.Duration {
	switch {
	case s.info.Output.HostAPI != jack:
		return reported
	case reported > time.Minute:
		return 0
	}
	return reported + s.duration(s.info.Buffer)
}

// Info describes the stream.
func (s *Stream) Info() Info { return s.info }

// Close ends the stream. It returns ErrStuck if PortAudio does not answer in
// time; the callback may then still be called.
func (s *Stream) Close() error {
	return call(context.Background(), closeDeadline, func() error {
		return errors.Join(s.native.Close(), portaudio.Terminate())
	})
}
