package effect

import (
	"math"
	"sync/atomic"
)

// An atomicFloat passes a number between goroutines without a lock.
type atomicFloat struct{ bits atomic.Uint64 }

func (a *atomicFloat) load() float64   { return math.Float64frombits(a.bits.Load()) }
func (a *atomicFloat) store(v float64) { a.bits.Store(math.Float64bits(v)) }

// params holds what other goroutines ask of the audio thread.
type params struct {
	values     [paramCount]atomicFloat
	retriggers atomic.Uint32
}

func (p *params) init() {
	for i := range specs {
		p.values[i].store(specs[i].Default)
	}
}

func (p *params) get(param Param) float64 { return p.values[param].load() }

// Set changes a parameter to the valid value nearest to v, and ignores a NaN.
// The change acts on the sound that leaves next, not on what comes in next, and
// is smoothed over 20 to 40 ms. Gain begins to move with the next frame, and the
// others within 3.3 ms of it. Once Bypass is on, or Strip and Extent are 0 and there
// is no [Config.Bend], a note glides into phase with the dry sound and is exactly
// that within 0.25 s, or a little more below 90 Hz.
func (p *Processor) Set(param Param, v float64) {
	if !math.IsNaN(v) {
		p.params.values[param].store(param.Clamp(v))
	}
}

// Get returns a parameter's value.
func (p *Processor) Get(param Param) float64 { return p.params.get(param) }

// Retrigger restarts the new vibrato, as a new note does.
func (p *Processor) Retrigger() { p.params.retriggers.Add(1) }

// smoothingSeconds is the time constant of a change of parameter.
const smoothingSeconds = 0.01

// approach moves x a share of the way to a target, and all of it once they are
// within a tolerance, so that a neutral setting becomes exactly neutral.
func approach(x, target, share, tolerance float64) float64 {
	if gap := target - x; gap > tolerance || gap < -tolerance {
		return x + share*gap
	}
	return target
}
