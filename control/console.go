// Package control changes a running effect from outside: over OSC, and from
// automation files, which it also records.
package control

import (
	"maps"
	"math"
	"slices"
	"strings"
	"sync"

	"github.com/vibfx/vibfx/effect"
	"github.com/vibfx/vibfx/internal/format/userfile"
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
	bank []presets.Preset // never changed, each with all its Settings as Values

	mu        sync.Mutex
	values    []float64 // by effect.Param
	chosen    int       // the preset last selected
	processor *effect.Processor
	recorder  *recorder
}

// NewConsole returns a console with the given values, defaults for the rest,
// and a bank of presets to select from.
func NewConsole(values map[effect.Param]float64, bank []presets.Preset) *Console {
	c := &Console{}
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

// Presets returns the caller's own copy of the bank, in order, each preset with
// all its [presets.Preset.Settings] as Values.
func (c *Console) Presets() []presets.Preset {
	bank := slices.Clone(c.bank)
	for i := range bank {
		bank[i].Values = maps.Clone(bank[i].Values)
	}
	return bank
}

// SelectPreset applies the [presets.Preset.Settings] of the bank's preset of
// that name, in any case. It never opens a file.
func (c *Console) SelectPreset(name string) error {
	i := slices.IndexFunc(c.bank, func(p presets.Preset) bool { return strings.EqualFold(p.Name, name) })
	if i < 0 {
		var names []string
		for _, p := range c.bank {
			names = append(names, p.Name)
		}
		return userfile.Unknown("preset", name, names)
	}
	c.mu.Lock()
	defer c.mu.Unlock()
	c.chosen = i
	for param := range effect.Param(len(c.values)) {
		if v, ok := c.bank[i].Values[param]; ok {
			c.set(param, v)
		}
	}
	return nil
}

// Preset names the preset that the settings now equal, or is empty. Of two
// alike, it names the one last selected.
func (c *Console) Preset() string {
	c.mu.Lock()
	defer c.mu.Unlock()
	for i := range c.bank {
		if p := c.bank[(c.chosen+i)%len(c.bank)]; c.equals(p.Values) {
			return p.Name
		}
	}
	return ""
}

func (c *Console) equals(values map[effect.Param]float64) bool {
	for param, v := range values {
		if c.values[param] != v {
			return false
		}
	}
	return true
}
