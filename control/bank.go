package control

import (
	"fmt"
	"maps"
	"slices"
	"strings"

	"github.com/vibfx/vibfx/effect"
	"github.com/vibfx/vibfx/internal/format/userfile"
	"github.com/vibfx/vibfx/presets"
)

// Presets returns the caller's own copy of the bank, in order, each preset with
// all its [presets.Preset.Settings] as Values.
func (c *Console) Presets() []presets.Preset {
	c.mu.Lock()
	defer c.mu.Unlock()
	bank := slices.Clone(c.bank)
	for i := range bank {
		bank[i].Values = maps.Clone(bank[i].Values)
	}
	return bank
}

// AddPreset puts p in the place of the bank's preset of that name, in any case,
// or else at the end, so that no other preset's number changes. It changes no
// setting, and writes no file.
func (c *Console) AddPreset(p presets.Preset) {
	p.Values = p.Settings()
	c.mu.Lock()
	defer c.mu.Unlock()
	if i := c.find(p.Name); i >= 0 {
		c.bank[i] = p
	} else {
		c.bank = append(c.bank, p)
	}
}

func (c *Console) find(name string) int {
	return slices.IndexFunc(c.bank, func(p presets.Preset) bool { return strings.EqualFold(p.Name, name) })
}

// SelectPreset applies the [presets.Preset.Settings] of the bank's preset of
// that name, in any case. It never opens a file.
func (c *Console) SelectPreset(name string) error {
	c.mu.Lock()
	defer c.mu.Unlock()
	i := c.find(name)
	if i < 0 {
		var names []string
		for _, p := range c.bank {
			names = append(names, p.Name)
		}
		return userfile.Unknown("preset", name, names)
	}
	c.choose(i)
	return nil
}

func (c *Console) selectNumber(n float64) error {
	c.mu.Lock()
	defer c.mu.Unlock()
	if n < 0 || n >= float64(len(c.bank)) {
		return fmt.Errorf("presets are numbered 0 to %d", len(c.bank)-1)
	}
	c.choose(int(n))
	return nil
}

// stepPreset selects the next preset or, with -1, the one before, round the ends.
func (c *Console) stepPreset(step int) {
	c.mu.Lock()
	defer c.mu.Unlock()
	if len(c.bank) == 0 {
		return
	}
	from := c.chosen
	if from < 0 {
		from = c.matching()
	}
	if from < 0 && step < 0 {
		from = 0
	}
	c.choose((from + step + len(c.bank)) % len(c.bank))
}

func (c *Console) choose(i int) {
	c.chosen = i
	for param := range effect.Param(len(c.values)) {
		if v, ok := c.bank[i].Values[param]; ok {
			c.set(param, v)
		}
	}
}

func (c *Console) presetCount() int {
	c.mu.Lock()
	defer c.mu.Unlock()
	return len(c.bank)
}

// Preset names the preset that the settings now equal, or is empty. Of two
// alike, it names the one last selected.
func (c *Console) Preset() string {
	c.mu.Lock()
	defer c.mu.Unlock()
	return c.name(c.matching())
}

// LastPreset names the preset last selected, whatever has changed since, or is
// empty. The next and the previous preset are counted from it.
func (c *Console) LastPreset() string {
	c.mu.Lock()
	defer c.mu.Unlock()
	return c.name(c.chosen)
}

func (c *Console) name(i int) string {
	if i < 0 {
		return ""
	}
	return c.bank[i].Name
}

// matching returns the number of the preset that the settings equal, or -1.
func (c *Console) matching() int {
	for n := range c.bank {
		if i := (max(c.chosen, 0) + n) % len(c.bank); c.equals(c.bank[i].Values) {
			return i
		}
	}
	return -1
}

func (c *Console) equals(values map[effect.Param]float64) bool {
	for param, v := range values {
		if c.values[param] != v {
			return false
		}
	}
	return true
}
