package show

import (
	"os"
	"path/filepath"
	"strings"
	"testing"

	"github.com/vibfx/vibfx/control"
	"github.com/vibfx/vibfx/effect"
	"github.com/vibfx/vibfx/presets"
)

func TestAutosaveKeepsTheLastSettingsAndThoseOfTheRunBefore(t *testing.T) {
	dir := filepath.Join(t.TempDir(), "new")
	path, backup := filepath.Join(dir, "last.toml"), filepath.Join(dir, "earlier.toml")
	for _, gain := range []float64{-3, -9} {
		c := control.NewConsole(nil, presets.Builtin())
		a := NewAutosaver(c, path, func(line string) { t.Error(line) })
		a.Start(backup)
		if err := c.SelectPreset("opera"); err != nil {
			t.Fatal(err)
		}
		c.Set(effect.Gain, gain)
		a.Stop()
	}
	for file, gain := range map[string]float64{path: -9, backup: -3} {
		if p, err := presets.Load(file); err != nil || p.Values[effect.Gain] != gain || p.Source != "opera" || len(p.Values) != len(effect.Params()) {
			t.Errorf("%s: %+v, %v", file, p, err)
		}
	}
}

func TestAutosaveSaysOnceThatItFails(t *testing.T) {
	file := filepath.Join(t.TempDir(), "file")
	if err := os.WriteFile(file, nil, 0o666); err != nil {
		t.Fatal(err)
	}
	c, said := control.NewConsole(nil, nil), make(chan string, 9)
	a := NewAutosaver(c, filepath.Join(file, "last.toml"), func(line string) { said <- line })
	a.Start("")
	first := <-said
	c.Set(effect.Rate, 7)
	if a.Stop(); !strings.Contains(first, file) || len(said) > 0 {
		t.Errorf("said %q, and %d lines more", first, len(said))
	}
}
