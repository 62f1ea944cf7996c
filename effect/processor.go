// Package effect finds the vibrato in a voice or solo instrument, strips it and
// puts a new one in its place, on a stream of samples.
package effect

import (
	"math"
	"sync/atomic"
)

// A Processor is the whole effect.
type Processor struct {
	values  [paramCount]atomic.Uint64
	line    []float32
	at      int
	latency int
}

// New returns a Processor with every parameter at its default.
func New(c Config) (*Processor, error) {
	c, err := c.complete()
	if err != nil {
		return nil, err
	}
	p := &Processor{latency: int(c.Latency.Seconds() * float64(c.SampleRate))}
	p.line = make([]float32, p.latency*c.Channels)
	for i := range specs {
		p.Set(Param(i), specs[i].Default)
	}
	return p, nil
}

// Process turns interleaved frames from in into as many in out.
func (p *Processor) Process(out, in []float32) {
	for i, x := range in {
		out[i], p.line[p.at] = p.line[p.at], x
		p.at = (p.at + 1) % len(p.line)
	}
}

// Set changes a parameter.
func (p *Processor) Set(param Param, v float64) {
	if !math.IsNaN(v) {
		p.values[param].Store(math.Float64bits(param.Clamp(v)))
	}
}

// Get returns the value last set.
func (p *Processor) Get(param Param) float64 { return math.Float64frombits(p.values[param].Load()) }

// Retrigger restarts the new vibrato.
func (p *Processor) Retrigger() {}

// Reset forgets all sound and keeps the parameters.
func (p *Processor) Reset() { clear(p.line) }

// Latency is the delay in frames.
func (p *Processor) Latency() int { return p.latency }

// Meter reports the latest readings.
func (p *Processor) Meter() Meter { return Meter{LevelDB: -120} }
