package show

import (
	"context"
	"errors"
	"time"

	"github.com/vibfx/vibfx/internal/stage/device"
)

// The watchdog counts ticks, not time, so a process that was itself suspended
// does not blame the device.
const (
	watchTick   = 50 * time.Millisecond
	lostTicks   = 10 // without a buffer, until the loss is reported
	giveUpTicks = 30 // until the device is closed: a short stall keeps the stream and its JACK connections
	reopenTicks = 10 // between attempts to open it again
	loadTicks   = 10 // over which the load is averaged
	fadeTicks   = 8  // the longest wait for the fade-out

	// An engine that had a fault rests for a second, and twice as long after each further one.
	firstRestTicks = 20
	maxRestTicks   = 1200
)

var errLost = errors.New("the device was lost")

// watch looks after a running stream. It returns errLost, or nil once ctx has
// ended and the sound has faded.
func (s *Show) watch(ctx context.Context, info device.Info) error {
	ticker := time.NewTicker(s.tick)
	defer ticker.Stop()
	buffer := time.Duration(info.Buffer) * time.Second / time.Duration(info.SampleRate)
	slack := int(2 * buffer / watchTick)

	var (
		load     loadMeter
		withheld withholding
	)
	frames, still := s.chain.frames.Load(), 0
	for ticks := 1; ; ticks++ {
		select {
		case <-ctx.Done():
			s.fadeOut(ticker, still > lostTicks)
			time.Sleep(min(info.OutputLatency+buffer, 4*s.tick)) // closing drops what the card still holds
			return nil
		case <-ticker.C:
		}
		if now := s.chain.frames.Load(); now != frames {
			if still >= lostTicks+slack {
				s.sayf("The device is back, with the same settings.")
			}
			frames, still = now, 0
			s.readings.setState(s.tendEngine())
			s.raiseAlerts(info, &withheld)
		} else if still++; still == lostTicks+slack {
			s.readings.setState(Lost)
			s.sayf("Lost the sound device %q. It will be opened again when it returns.", info.Output.Name)
		} else if still == giveUpTicks+slack {
			return errLost
		}
		if ticks%loadTicks == 0 {
			s.readings.setLoad(load.read(s.chain))
		}
		s.tendRecording()
	}
}

func (s *Show) fadeOut(ticker *time.Ticker, lost bool) {
	s.chain.fade.end()
	for i := 0; i < fadeTicks && !lost && !s.chain.fade.silent.Load(); i++ {
		<-ticker.C
	}
}

// tendEngine reports a fault, and restarts the engine once it has rested.
func (s *Show) tendEngine() State {
	f := s.chain.fallback
	fault := f.fault.Load()
	if fault == nil {
		return Running
	}
	if f.rested == 0 {
		f.rest = min(max(2*f.rest, firstRestTicks), maxRestTicks)
		s.sayf("Fault in the engine, so the dry sound is passing. Please report this: %v", *fault)
	}
	if f.rested++; f.rested < f.rest {
		return Dry
	}
	f.rested = 0
	if !f.revive() {
		return Dry
	}
	s.sayf("The engine has restarted.")
	return Running
}

// A loadMeter gives the share of the time since its last reading that the audio thread was at work.
type loadMeter struct{ frames, busy int64 }

func (m *loadMeter) read(st *chain) float64 {
	before := *m
	m.frames, m.busy = st.frames.Load(), st.busy.Load()
	if m.frames == before.frames {
		return 0
	}
	return time.Duration(m.busy-before.busy).Seconds() * float64(st.sampleRate) / float64(m.frames-before.frames)
}
