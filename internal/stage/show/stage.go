package show

import (
	"sync/atomic"
	"time"
)

// A stage is all that runs on the audio thread, at one sample rate.
type stage struct {
	sampleRate int
	guard      *guard
	loop       *loop // nil: the device's input is used
	take       *ring // nil: no take is recorded
	fade       fader
	gauges     *gauges
	trace      *trace

	frames atomic.Int64 // that have gone into the effect: the clock of the take, the automation and the watchdog
	busy   atomic.Int64 // nanoseconds spent in process

	dry     []float32 // as long as the time between two points of the trace
	toPoint int       // frames until the next point
}

func newStage(e engine, sampleRate int, g *gauges, t *trace) *stage {
	hop := sampleRate / PointsPerSecond
	return &stage{
		sampleRate: sampleRate,
		guard:      newGuard(e, sampleRate),
		fade:       fader{sampleRate: float32(sampleRate)},
		gauges:     g,
		trace:      t,
		dry:        make([]float32, hop),
		toPoint:    hop,
	}
}

// process is the audio callback. It cuts the buffer where points of the trace
// fall, so that they are evenly spaced whatever the buffer's size.
func (s *stage) process(out, in []float32, dropout bool) {
	begun := time.Now()
	if dropout && s.frames.Load() > 0 {
		s.gauges.dropouts.Add(1)
	}
	for at := 0; at < len(out); {
		dry := s.dry[:min(s.toPoint, len(out)-at)]
		if s.loop != nil {
			s.loop.read(dry)
		} else {
			copyFinite(dry, in[min(at, len(in)):])
		}
		if s.take != nil {
			s.take.write(dry)
		}
		s.guard.process(out[at:at+len(dry)], dry)
		s.frames.Add(int64(len(dry)))
		at += len(dry)
		if s.toPoint -= len(dry); s.toPoint == 0 {
			s.toPoint = len(s.dry)
			s.trace.add(s.guard.meter())
		}
	}
	s.fade.apply(out)
	s.busy.Add(int64(time.Since(begun)))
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
