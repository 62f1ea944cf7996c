package show

import (
	"sync/atomic"
	"time"

	"github.com/vibfx/vibfx/internal/stage/device"
)

// A chain is all that runs on the audio thread, at one sample rate.
type chain struct {
	sampleRate int
	fallback   *fallback
	loop       *loop // nil: the device's input is used
	take       *ring // nil: no take is recorded
	fade       fader
	readings   *readings
	trace      *trace

	frames atomic.Int64 // that have gone into the effect: the clock of the take, the automation and the watchdog
	busy   atomic.Int64 // nanoseconds spent in process
	zeros  atomic.Int64 // frames for which the input has been exactly zero

	peakIn, peakOut float32   // since the last point of the trace
	dry, lead       []float32 // as long as the time between two points of the trace
	toPoint         int       // frames until the next point
}

func newChain(e engine, sampleRate int, g *readings, t *trace) *chain {
	hop := sampleRate / PointsPerSecond
	return &chain{
		sampleRate: sampleRate,
		fallback:   newFallback(e, sampleRate, hop),
		fade:       fader{sampleRate: float32(sampleRate)},
		readings:   g,
		trace:      t,
		dry:        make([]float32, hop),
		lead:       make([]float32, hop),
		toPoint:    hop,
	}
}

// process is the audio callback. It cuts the buffer where points of the trace
// fall, so that they are evenly spaced whatever the buffer's size.
func (s *chain) process(b device.Block) {
	begun := time.Now()
	if b.Dropout && s.frames.Load() > 0 {
		s.readings.dropouts.Add(1)
	}
	for at := 0; at < len(b.Out); {
		n := min(s.toPoint, len(b.Out)-at)
		dry, lead, out := s.dry[:n], s.lead[:n], b.Out[at:at+n]
		if s.loop != nil {
			s.loop.read(dry)
		} else {
			copyFinite(dry, b.In[min(at, len(b.In)):])
		}
		copyFinite(lead, b.Lead[min(at, len(b.Lead)):])
		if b.Dry != nil {
			copy(b.Dry[at:], dry)
		}
		if s.take != nil {
			s.take.write(dry)
		}
		s.fallback.process(out, dry, lead)
		s.measure(out, dry)
		at += n
	}
	s.fade.apply(b.Out, b.Dry)
	s.busy.Add(int64(time.Since(begun)))
}

// measure counts a piece of a buffer, and adds a point to the trace if one is due.
func (s *chain) measure(out, in []float32) {
	s.frames.Add(int64(len(in)))
	peakIn := peak(in)
	if peakIn == 0 {
		s.zeros.Add(int64(len(in)))
	} else {
		s.zeros.Store(0)
	}
	s.peakIn, s.peakOut = max(s.peakIn, peakIn), max(s.peakOut, peak(out))
	if s.toPoint -= len(in); s.toPoint == 0 {
		s.trace.add(s.fallback.meter(), s.peakIn, s.peakOut)
		s.toPoint, s.peakIn, s.peakOut = len(s.dry), 0, 0
	}
}

func peak(samples []float32) (p float32) {
	for _, x := range samples {
		if x > p {
			p = x
		} else if -x > p {
			p = -x
		}
	}
	return p
}

// copyFinite fills dst from src, with silence for a NaN, an Inf or what src lacks.
func copyFinite(dst, src []float32) {
	clear(dst[copy(dst, src):])
	for i, x := range dst {
		if !finite(x) {
			dst[i] = 0
		}
	}
}

func finite(x float32) bool { return x*0 == 0 }
