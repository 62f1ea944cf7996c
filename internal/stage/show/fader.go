package show

import (
	"sync/atomic"

	"github.com/vibfx/vibfx/internal/dsp"
)

const (
	fadeInSeconds  = 0.02 // only against a click
	fadeOutSeconds = 0.25 // long enough to sound meant
)

// A fader brings the output up when a stream starts, and down at the end.
type fader struct {
	sampleRate float32
	position   float32 // 0 to 1
	ending     atomic.Bool
	silent     atomic.Bool // the fade-out is over
}

// begin prepares a fade-in. No stream may be running.
func (f *fader) begin() { f.position = 0 }

// end starts the fade-out, from any goroutine.
func (f *fader) end() { f.ending.Store(true) }

// apply fades the effect and the dry feed, which may be nil.
func (f *fader) apply(out, dry []float32) {
	step := 1 / (fadeInSeconds * f.sampleRate)
	if f.ending.Load() {
		step = -1 / (fadeOutSeconds * f.sampleRate)
	} else if f.position == 1 {
		return
	}
	for i := range out {
		f.position = min(max(f.position+step, 0), 1)
		gain := float32(dsp.Ramp(float64(f.position), 0, 1))
		if out[i] *= gain; dry != nil {
			dry[i] *= gain
		}
	}
	f.silent.Store(step < 0 && f.position == 0)
}
