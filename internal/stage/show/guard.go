package show

import (
	"errors"
	"fmt"
	"math"
	"runtime"
	"strings"
	"sync/atomic"

	"github.com/vibfx/vibfx/effect"
)

const (
	blendSeconds = 0.02  // from the dry sound back to a restarted engine
	glideSeconds = 0.002 // time constant of the dry sound's level, and of the step at a fault
)

// An engine is what the audio thread needs of an [effect.Processor].
type engine interface {
	Process(out, in []float32)
	Get(effect.Param) float64
	Meter() effect.Meter
	Latency() int
	Reset()
}

// A guard runs the engine, and passes the dry sound in its place, at the same
// latency and gain, if it panics or gives anything but numbers.
type guard struct {
	engine engine

	// fault says why the engine is out of use. While it is set, the engine
	// belongs to the watchdog, and otherwise to the audio thread.
	fault        atomic.Pointer[error]
	rest, rested int // the watchdog's count of ticks

	line      []float32 // the input of the last Latency frames
	at        int
	wet       float32 // the engine's share of the output; below 0 while it fills up again
	blendStep float32
	glide     float32
	gain      float32 // of the dry sound
	last      float32 // sample put out
	step      float32 // what is left of the difference between wet and dry at the fault
}

func newGuard(e engine, sampleRate int) *guard {
	return &guard{
		engine:    e,
		line:      make([]float32, e.Latency()),
		wet:       1,
		blendStep: 1 / (blendSeconds * float32(sampleRate)),
		glide:     1 / (glideSeconds * float32(sampleRate)),
	}
}

func (g *guard) latency() int { return len(g.line) }

// process needs out and in apart.
func (g *guard) process(out, in []float32) {
	working := g.fault.Load() == nil && g.try(out, in)
	if working && g.wet == 1 {
		for _, x := range in {
			g.delay(x)
		}
		g.last = out[len(out)-1]
		return
	}

	gain := float32(math.Pow(10, g.engine.Get(effect.Gain)/20))
	if g.engine.Get(effect.Bypass) != 0 {
		gain = 1
	}
	if !working {
		if g.wet > 0 {
			g.gain, g.step = gain, g.last-gain*g.line[g.at]
		}
		g.wet = -float32(len(g.line)) * g.blendStep
		clear(out)
	}
	for i, x := range in {
		g.gain += g.glide * (gain - g.gain)
		g.step -= g.glide * g.step
		dry := g.gain*g.delay(x) + g.step
		if working {
			g.wet = min(g.wet+g.blendStep, 1)
		}
		out[i] = dry + max(g.wet, 0)*(out[i]-dry)
	}
	if math.Abs(float64(g.step)) < 1e-9 { // before it turns subnormal, which is slow
		g.step = 0
	}
	g.last = out[len(out)-1]
}

func (g *guard) delay(x float32) float32 {
	x, g.line[g.at] = g.line[g.at], x
	if g.at++; g.at == len(g.line) {
		g.at = 0
	}
	return x
}

var errNotFinite = errors.New("its output was not a number")

// try runs the engine and reports whether the output is good.
func (g *guard) try(out, in []float32) (ok bool) {
	defer g.catch()
	g.engine.Process(out, in)
	for _, x := range out {
		if !finite(x) {
			g.fault.Store(&errNotFinite)
			return false
		}
	}
	return true
}

// meter is the engine's, or nothing while it is out of use.
func (g *guard) meter() (m effect.Meter) {
	if g.fault.Load() != nil {
		return m
	}
	defer g.catch()
	return g.engine.Meter()
}

// revive clears a faulty engine and hands it back to the audio thread. It is
// for the watchdog, and reports whether it worked.
func (g *guard) revive() (ok bool) {
	defer g.catch()
	g.engine.Reset()
	g.fault.Store(nil)
	return true
}

// catch, deferred, turns a panic into a fault.
func (g *guard) catch() {
	if cause := recover(); cause != nil {
		err := fmt.Errorf("%v, in %s", cause, panicSite())
		g.fault.Store(&err)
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
