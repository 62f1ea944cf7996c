// Package show runs the effect on a sound card and keeps it running: through a
// fault in the engine, a lost device, a slow disk or a stopped terminal.
//
// The audio callback is a chain: the input or a looped file, the recorder's ring
// buffer, the effect with its dry fallback, the meters and a fader. It shares only
// atomics with a watchdog, which does all that may wait: opening the device again,
// restarting the engine, and telling the user.
package show

import (
	"context"
	"errors"
	"fmt"
	"strings"
	"sync/atomic"
	"time"

	"github.com/vibfx/vibfx/control"
	"github.com/vibfx/vibfx/effect"
	"github.com/vibfx/vibfx/internal/format/audiofile"
	"github.com/vibfx/vibfx/internal/offline/follow"
	"github.com/vibfx/vibfx/internal/stage/device"
	"github.com/vibfx/vibfx/internal/stage/realtime"
)

// A Config says what to run. Console, NewEngine and Say must be given.
type Config struct {
	Console   *control.Console
	NewEngine func(sampleRate int) (*effect.Processor, *follow.Lead, error) // makes a mono one, with the lead that it follows or nil
	Say       func(line string)                                             // tells the user; must not block
	Request   device.Request
	RealTime  bool // asks the system for priority and locked memory, for the whole process

	Play           *audiofile.Clip // looped in place of the input
	TakePath       string          // for the dry sound
	AutomationPath string

	// Resume, if not nil, ended the process before this one. The show waits for
	// that device, and records into the next numbered files.
	Resume *RestartError
}

// A RestartError says that the device is gone, and that only a new process can
// open it again.
type RestartError struct {
	Request device.Request // names the very devices that were in use
	Failure string         // of a recording, still to be reported at the end
}

func (e RestartError) Error() string {
	return fmt.Sprintf("%q is gone, and %v", e.Request.Output, device.ErrStuck)
}

// A stream is what a Show needs of a [device.Stream].
type stream interface {
	Start(context.Context, device.Callback, func(line string)) error
	Info() device.Info
	Close() error
}

// A Show is one run of the effect on a sound card.
type Show struct {
	config  Config
	open    func(context.Context, device.Request) (stream, error)
	tick    time.Duration // of the watchdog
	started bool          // sound has run, in this process or one before it

	chain     *chain
	recording *recording
	failures  error // of recordings; none stops the show

	readings readings
	trace    trace
	card     atomic.Pointer[Card]
}

// New prepares a show. It refuses to record over a file that exists.
func New(c Config) (*Show, error) {
	c.Request.NoInput = c.Play != nil && c.Request.LeadChannel == 0
	s := &Show{config: c, tick: watchTick}
	if c.Resume != nil {
		s.config.Request, s.started = c.Resume.Request, true
		if c.Resume.Failure != "" {
			s.failures = errors.New(c.Resume.Failure)
		}
	} else if path := firstTaken(c.TakePath, c.AutomationPath); path != "" {
		return nil, fmt.Errorf("%s: already exists; a recording replaces nothing, so choose another name", path)
	}
	s.open = func(ctx context.Context, r device.Request) (stream, error) { return device.Open(ctx, r) }
	s.card.Store(&Card{Name: s.config.Request.Output})
	s.readings.setState(Lost)
	return s, nil
}

// Run plays until ctx ends, then fades out and finishes the recordings. It calls
// ready once, when sound first runs. Failing to start is an error; after that, a
// lost device is waited for.
func (s *Show) Run(ctx context.Context, ready func()) error {
	var err error
	for reported := ""; ctx.Err() == nil; {
		err = s.play(ctx, ready)
		if ctx.Err() != nil {
			err = nil
			break
		}
		if !s.started {
			break
		}
		if errors.Is(err, device.ErrStuck) {
			return s.askForRestart()
		}
		if errors.Is(err, errLost) {
			ready, reported = func() {}, ""
		} else if err.Error() != reported {
			reported = err.Error()
			s.sayf("Waiting for the device: %s", reported)
		}
		err = nil
		select {
		case <-ctx.Done():
		case <-time.After(reopenTicks * s.tick):
		}
	}
	s.endRecording()
	return errors.Join(err, s.failures)
}

func (s *Show) askForRestart() error {
	s.endRecording()
	s.sayf("The sound driver has stopped answering, so vibfx must restart.")
	restart := RestartError{Request: s.config.Request}
	if s.failures != nil {
		restart.Failure = s.failures.Error()
	}
	return restart
}

// play opens the device and runs it until it is lost or ctx ends.
func (s *Show) play(ctx context.Context, ready func()) (err error) {
	card, err := s.open(ctx, s.config.Request)
	if err != nil {
		return err
	}
	defer func() {
		if closeErr := card.Close(); s.started && errors.Is(closeErr, device.ErrStuck) {
			err = closeErr
		}
	}()
	if err := s.prepare(card.Info().SampleRate); err != nil {
		return err
	}
	s.chain.fade.begin()
	if err := card.Start(ctx, s.chain.process, s.config.Say); err != nil {
		return err
	}
	s.announce(card.Info())
	if s.config.RealTime {
		playing, stop := context.WithCancel(context.Background())
		defer stop()
		if refused := realtime.Claim(playing, card.Info().Thread); refused != "" && !s.started {
			s.config.Say(refused)
		}
	}
	s.config.Request, s.started = card.Info().Pin(s.config.Request), true
	s.readings.setState(Running)
	ready()
	return s.watch(ctx, card.Info())
}

// prepare makes the chain for a sample rate. At an unchanged rate the engine
// and the recordings go on from where the device left them.
func (s *Show) prepare(sampleRate int) error {
	if s.chain != nil && s.chain.sampleRate == sampleRate {
		return nil
	}
	processor, lead, err := s.config.NewEngine(sampleRate)
	if err != nil {
		return err
	}
	s.endRecording()
	s.config.Console.Attach(processor)
	s.chain = newChain(processor, sampleRate, &s.readings, &s.trace)
	s.chain.fallback.lead = lead
	if s.config.Play != nil {
		s.chain.loop = newLoop(*s.config.Play, sampleRate)
	}
	if err := s.beginRecording(); err != nil {
		if !s.started {
			return err
		}
		s.recordingFailed(err)
	}
	return nil
}

func (s *Show) announce(info device.Info) {
	ms := func(d time.Duration) float64 { return d.Seconds() * 1000 }
	effectMS := 1000 * float64(s.chain.fallback.latency()) / float64(info.SampleRate)
	card := Card{
		Name:      fmt.Sprintf("%s, %d Hz", info.Output.Name, info.SampleRate),
		LatencyMS: ms(info.InputLatency) + effectMS + ms(info.OutputLatency),
	}
	s.card.Store(&card)

	if s.started {
		s.sayf("The device is back, with the same settings.")
	}
	if s.config.Play == nil {
		s.sayf("Input    %s, channel %d", info.Input.Name, info.InputChannel)
	} else {
		s.sayf("Input    a file of %.1f s, looped", float64(len(s.config.Play.Samples))/float64(s.config.Play.SampleRate))
	}
	if info.LeadChannel != 0 {
		s.sayf("Lead     %s, channel %d", info.Input.Name, info.LeadChannel)
	}
	s.sayf("Output   %s (%s), %d Hz, %d frames a buffer", info.Output.Name, info.Output.HostAPI, info.SampleRate, info.Buffer)
	if asked := s.config.Request; asked.OutputChannels != nil || asked.DryChannel != 0 {
		s.sayf("         the effect on channel %s", strings.ReplaceAll(strings.Trim(fmt.Sprint(info.OutputChannels), "[]"), " ", " and "))
	}
	if info.DryChannel != 0 {
		s.sayf("         the dry sound on channel %d", info.DryChannel)
	}
	if asked := s.config.Request.Buffer; asked != 0 && asked != info.Buffer {
		s.sayf("         --buffer %d has no effect: the server sets the size", asked)
	}
	s.sayf("Latency  %.1f ms in total: %.1f input + %.1f effect + %.1f output",
		card.LatencyMS, ms(info.InputLatency), effectMS, ms(info.OutputLatency))
	if info.TwoClocks() {
		s.sayf("Warning: %q and %q seem to be two cards with different clocks, which drift apart and click now and then. Use one card if you can.",
			info.Input.Name, info.Output.Name)
	}
	if s.recording != nil && len(s.recording.paths) > 0 {
		s.sayf("Record   %s", strings.Join(s.recording.paths, ", "))
	}
}

func (s *Show) sayf(format string, args ...any) { s.config.Say(fmt.Sprintf(format, args...)) }
