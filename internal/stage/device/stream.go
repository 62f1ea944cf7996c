//go:build cgo

package device

import (
	"cmp"
	"context"
	"fmt"
	"os"
	"sync/atomic"
	"time"

	"github.com/vibfx/vibfx/internal/stage/realtime"
)

const (
	openDeadline  = 15 * time.Second // probing every card of a large system takes seconds
	closeDeadline = 750 * time.Millisecond
	startDeadline = 5 * time.Second // for the first buffer; Bluetooth devices are the slowest
)

// List returns every device, those of the preferred host API first.
func List(ctx context.Context) ([]Device, error) {
	var devices []Device
	err := call(ctx, openDeadline, func() (err error) {
		var d driver
		if devices, err = d.initialize(""); err != nil {
			return err
		}
		sortByPreference(devices)
		return d.terminate()
	})
	if err != nil {
		return nil, err
	}
	return devices, nil
}

// A Stream carries blocks of sound between the devices and a Callback.
type Stream struct {
	info     Info
	driver   driver
	callback Callback
	thread   int          // set before frames
	frames   atomic.Int64 // in the first buffer
	unwatch  func()       // nil unless JACK's connections are watched
}

// Open claims the devices. No sound runs before Start.
func Open(ctx context.Context, r Request) (*Stream, error) {
	s := &Stream{}
	err := call(ctx, openDeadline, func() error {
		devices, err := s.driver.initialize(r.HostAPI)
		if err != nil {
			return err
		}
		sortByPreference(devices)
		if s.info, err = r.plan(devices); err != nil {
			err = explain(err, devices, os.DirFS("/proc"))
		} else if err = s.driver.open(r, s.info, s.process); err != nil {
			names := []Device{s.info.Output}
			if !r.NoInput && s.info.Input != s.info.Output {
				names = []Device{s.info.Input, s.info.Output}
			}
			err = fmt.Errorf("opening %s at %d Hz: %w", quoteNames(names), s.info.SampleRate, err)
		}
		if err != nil {
			_ = s.driver.terminate() // the first error is the one that helps
		}
		return err
	})
	if err != nil {
		return nil, err
	}
	return s, nil
}

func (s *Stream) process(in, out [][]float32, dropout bool) {
	s.info.route(s.callback, in, out, dropout)
	if s.frames.Load() == 0 && len(out[0]) > 0 {
		s.thread = realtime.Thread()
		s.frames.Store(int64(len(out[0])))
	}
}

// Start runs the stream, and returns once the first buffer has passed. say is
// told, on another goroutine, of JACK connections that are lost and made again.
func (s *Stream) Start(ctx context.Context, callback Callback, say func(line string)) error {
	s.callback = callback
	err := call(ctx, openDeadline, func() error {
		err := s.driver.start()
		if err == nil && s.info.Output.HostAPI == jackAPI {
			s.unwatch = watchJACK(s.info.Channels, say)
		}
		return err
	})
	if err != nil {
		return fmt.Errorf("starting %q: %w", s.info.Output.Name, err)
	}
	for begun := time.Now(); s.frames.Load() == 0; time.Sleep(5 * time.Millisecond) {
		if ctx.Err() != nil || time.Since(begun) > startDeadline {
			return cmp.Or(ctx.Err(), fmt.Errorf("%q opened, but no sound runs through it", s.info.Output.Name))
		}
	}
	s.info.Buffer, s.info.Thread = int(s.frames.Load()), s.thread
	s.info.InputLatency, s.info.OutputLatency = s.driver.latencies(s.info)
	if s.info.InputChannel == 0 {
		s.info.InputLatency = 0
	}
	return nil
}

func (i Info) duration(frames int) time.Duration {
	return time.Duration(frames) * time.Second / time.Duration(i.SampleRate)
}

// Info describes the stream.
func (s *Stream) Info() Info { return s.info }

// Close ends the stream. It returns ErrStuck if the driver does not answer in
// time; the callback may then still be called.
func (s *Stream) Close() error {
	return call(context.Background(), closeDeadline, func() error {
		if s.unwatch != nil {
			s.unwatch()
		}
		return s.driver.terminate()
	})
}
