package show

import (
	"errors"
	"fmt"
	"math"
	"runtime"
	"strings"
	"sync/atomic"

	"github.com/vibfx/vibfx/effect"
	"github.com/vibfx/vibfx/internal/offline/follow"
)

// blendSeconds is the crossfade from the dry sound to a restarted engine. The two
// are alike at first, and it must be over before the new vibrato draws them apart.
const blendSeconds = 0.003

// An engine is what the audio thread needs of an [effect.Processor].
type engine interface {
	Process(out, in []float32)
	Get(effect.Param) float64
	Meter() effect.Meter
	Latency() int
	Reset()
}

// A fallback runs the engine, and passes the dry sound in its place, at the same
// latency and gain, if it panics or gives anything but numbers.
type fallback struct {
	engine engine
	lead   *follow.Lead // nil unless the engine follows one; it shares the engine's clock

	// fault says why the engine is out of use. While it is set, the engine
	// belongs to the watchdog, and otherwise to the audio thread.
	fault        atomic.Pointer[error]
	rest, rested int // the watchdog's count of ticks

	dry       *dryPath
	pitchHz   float64 // at the last reading of the meter
	wet       float32 // the engine's share of the output; below 0 while it fills up again
	blendStep float32
}

// newFallback returns one for blocks of up to maxBlock frames.
func newFallback(e engine, sampleRate, maxBlock int) *fallback {
	return &fallback{
		engine: e, dry: newDryPath(sampleRate, e.Latency(), maxBlock),
		wet: 1, blendStep: 1 / (blendSeconds * float32(sampleRate)),
	}
}

func (f *fallback) latency() int { return f.dry.latency }

// process needs out and in apart.
func (f *fallback) process(out, in, lead []float32) {
	f.dry.write(in)
	defer f.dry.played(out)
	// A restarted engine has no lag, so it waits until the dry sound has none either.
	working := f.fault.Load() == nil && f.dry.lag == 0 && f.try(out, in, lead)
	if working && f.wet == 1 {
		return
	}

	gain := float32(math.Pow(10, f.engine.Get(effect.Gain)/20))
	if f.engine.Get(effect.Bypass) != 0 {
		gain = 1
	}
	if !working {
		if f.wet > 0 {
			f.dry.takeOver(f.pitchHz, gain)
		}
		f.wet = -float32(f.latency()) * f.blendStep
		copy(out, f.dry.read(len(in), gain))
		return
	}
	for i, dry := range f.dry.read(len(in), gain) {
		f.wet = min(f.wet+f.blendStep, 1)
		out[i] = dry + max(f.wet, 0)*(out[i]-dry)
	}
}

var errNotFinite = errors.New("its output was not a number")

// try runs the engine and reports whether the output is good.
func (f *fallback) try(out, in, lead []float32) (ok bool) {
	defer f.catch()
	if f.lead != nil {
		f.lead.Write(lead)
	}
	f.engine.Process(out, in)
	for _, x := range out {
		if !finite(x) {
			f.fault.Store(&errNotFinite)
			return false
		}
	}
	return true
}

// meter is the engine's, or nothing while it is out of use.
func (f *fallback) meter() (m effect.Meter) {
	if f.fault.Load() != nil {
		return m
	}
	defer f.catch()
	m = f.engine.Meter()
	f.pitchHz = m.PitchHz
	return m
}

// revive clears a faulty engine and hands it back to the audio thread. It is
// for the watchdog, and reports whether it worked.
func (f *fallback) revive() (ok bool) {
	defer f.catch()
	f.engine.Reset()
	if f.lead != nil {
		f.lead.Reset()
	}
	f.fault.Store(nil)
	return true
}

// catch, deferred, turns a panic into a fault.
func (f *fallback) catch() {
	if cause := recover(); cause != nil {
		err := fmt.Errorf("%v, in %s", cause, panicSite())
		f.fault.Store(&err)
	}
}

// panicSite names the function and line that panicked. Only catch may call it.
func panicSite() string {
	var callers [8]uintptr
	frames := runtime.CallersFrames(callers[:runtime.Callers(3, callers[:])])
	for {
		frame, more := frames.Next()
		if !more || !strings.HasPrefix(frame.Function, "runtime.") {
			return fmt.Sprintf("%s:%d", frame.Function, frame.Line)
		}
	}
}
