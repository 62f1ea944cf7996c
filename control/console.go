// Package control changes a running effect from outside. OSC packets, MIDI
// messages and automation files come in, and parameter values go out to an
// [effect.Processor]. A [Console] holds the values and records their changes;
// a [Server] and a [MIDI] turn messages into changes, by our own addresses and
// controller numbers or by the routes of a [Map].
package control

import (
	"math"
	"sync"
	"time"

	"github.com/vibfx/vibfx/effect"
	"github.com/vibfx/vibfx/presets"
)

// silenceDB is the lowest [effect.Meter.LevelDB].
const silenceDB = -120

// A Console holds the settings of a show. Every change goes through it, so
// that all controllers agree, the recording misses nothing, and the settings
// outlive any one [effect.Processor].
//
// Its methods may be called from any goroutine but the audio thread, which
// needs none of them. None waits for the disk or the network, except Record.
type Console struct {
	mu        sync.Mutex
	values    []float64        // by effect.Param
	bank      []presets.Preset // each with all its Settings as Values
	chosen    int              // the preset last selected, or -1
	taps      tapTempo
	processor *effect.Processor
	recorder  *recorder
}

// NewConsole returns a console with the given values, defaults for the rest,
// and a bank of presets to select from.
func NewConsole(values map[effect.Param]float64, bank []presets.Preset) *Console {
	c := &Console{chosen: -1}
	for _, p := range bank {
		p.Values = p.Settings()
		c.bank = append(c.bank, p)
	}
	for _, param := range effect.Params() {
		c.values = append(c.values, param.Spec().Default)
	}
	for param, v := range values {
		c.set(param, v)
	}
	return c
}

// Attach gives p the console's settings, now and from now on, in place of the
// processor attached before. Call it before p's first Process. With nil, the
// console keeps changes for the next processor.
func (c *Console) Attach(p *effect.Processor) {
	c.mu.Lock()
	defer c.mu.Unlock()
	if c.processor = p; p != nil {
		for param, v := range c.values {
			p.Set(effect.Param(param), v)
		}
	}
}

// Set changes a parameter to the valid value nearest to v. It ignores a NaN.
func (c *Console) Set(param effect.Param, v float64) {
	c.mu.Lock()
	defer c.mu.Unlock()
	c.set(param, v)
}

func (c *Console) set(param effect.Param, v float64) {
	if math.IsNaN(v) || param.Clamp(v) == c.values[param] {
		return
	}
	v = param.Clamp(v)
	c.values[param] = v
	if c.processor != nil {
		c.processor.Set(param, v)
	}
	c.log(param, v)
}

// Get returns a parameter's value.
func (c *Console) Get(param effect.Param) float64 {
	c.mu.Lock()
	defer c.mu.Unlock()
	return c.values[param]
}

// Retrigger restarts the new vibrato.
func (c *Console) Retrigger() {
	c.mu.Lock()
	defer c.mu.Unlock()
	if c.processor != nil {
		c.processor.Retrigger()
	}
	c.log(retrigger, 0)
}

// Meter returns the attached processor's readings, or those of silence.
func (c *Console) Meter() effect.Meter {
	c.mu.Lock()
	defer c.mu.Unlock()
	if c.processor == nil {
		return effect.Meter{LevelDB: silenceDB}
	}
	return c.processor.Meter()
}

// toggle sets a parameter to on, or to off if it is at on.
func (c *Console) toggle(param effect.Param, off, on float64) {
	c.mu.Lock()
	defer c.mu.Unlock()
	if c.values[param] == param.Clamp(on) {
		on = off
	}
	c.set(param, on)
}

// tap takes a beat, and sets the tempo from the second on.
func (c *Console) tap(now time.Time) {
	c.mu.Lock()
	defer c.mu.Unlock()
	if bpm, ok := c.taps.add(now); ok {
		c.set(effect.Tempo, bpm)
	}
}
