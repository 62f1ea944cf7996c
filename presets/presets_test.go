package presets

import (
	"fmt"
	"maps"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"github.com/vibfx/vibfx/effect"
)

func isolate(t *testing.T) {
	t.Helper()
	dir := t.TempDir()
	for _, name := range []string{"HOME", "XDG_CONFIG_HOME", "AppData"} {
		t.Setenv(name, dir)
	}
}

func names(all []Preset) (names []string) {
	for _, p := range all {
		names = append(names, p.Name)
	}
	return names
}

func TestBuiltinKeepTheirNumbersAndLeaveTheShowAlone(t *testing.T) {
	all := Builtin()
	promised := strings.Fields("straight subtle pop ballad opera enka violin cello flute double synth")
	if files, _ := builtinFiles.ReadDir("builtin"); len(files) != len(all) || !slices.Equal(names(all)[:len(promised)], promised) {
		t.Errorf("got %v from %d files", names(all), len(files))
	}
	for _, p := range all {
		if p.Description == "" || p.Source == "" {
			t.Errorf("%s lacks a description or a source", p.Name)
		}
		for _, param := range effect.Params() {
			if _, set := p.Settings()[param]; set == (param == effect.Gain || param == effect.Bypass || param == effect.Tempo) {
				t.Errorf("%s sets %s: %v", p.Name, param, set)
			}
		}
	}
}

func TestVersion1OpensWhole(t *testing.T) {
	p, err := Load("testdata/version1.toml")
	if err != nil || p.Name != "version1" || p.Description != "Every key of version 1" {
		t.Fatalf("got %+v, %v", p, err)
	}
	for param, want := range []float64{0.5, 0.25, 6.25, 75, 3, 120, 80, 0.5, 2, 1, 1, 3, 96, -3, 1} {
		if got := p.Settings()[effect.Param(param)]; got != want {
			t.Errorf("%s is %g, want %g", effect.Param(param), got, want)
		}
	}
}

func TestSaveLoadAndList(t *testing.T) {
	isolate(t)
	mine := Preset{Description: "a \"quote\"\nrate = 1", Values: map[effect.Param]float64{effect.Rate: 1.0 / 3, effect.Sync: 2}}
	var path string
	for _, name := range []string{"Verse 2", "verse 2", "opera", "böse"} {
		var err error
		if path, err = Save(name, mine); err != nil {
			t.Fatal(err)
		}
		if got, err := Load(strings.ToUpper(name)); err != nil || got.Description != mine.Description || !maps.Equal(got.Values, mine.Values) {
			t.Errorf("%s came back as %+v, %v", name, got, err)
		}
	}
	if err := os.WriteFile(filepath.Join(filepath.Dir(path), "broken.toml"), []byte("rate = 99"), 0o666); err != nil {
		t.Fatal(err)
	}
	all, err := List()
	if err == nil || !strings.Contains(err.Error(), "broken.toml:1:") {
		t.Errorf("got the error %v", err)
	}
	if want := append(names(Builtin()), "böse", "Verse 2"); !slices.Equal(names(all), want) || all[4].Path == "" {
		t.Errorf("got %v, want %v with the user's opera", names(all), want)
	}
	for _, name := range []string{"", ".", "..", " a", "a:b", "a\n"} {
		if _, err := Save(name, mine); err == nil {
			t.Errorf("saved as %q", name)
		}
	}
}

func TestMistakesGetTheLineAndTheNearestName(t *testing.T) {
	for text, want := range map[string]string{
		"rate = 5\nextnet = 30":    `f:2: unknown key "extnet"; did you mean "extent"?`,
		"\nshape = 'triangel'":     `did you mean "triangle"?`,
		"# c\n\nrate = 50":         "f:3: rate is a number from 0.1 to 12 Hz",
		"":                         "f: the file is empty",
		"rate = nan":               "f:1: rate is a number",
		"rate = [1, 2]":            "f:1: rate takes one value",
		"\nrate = 5,5":             "f:2: cannot read `rate = 5,5`",
		"shape = sine":             "f:1: cannot read `shape = sine`",
		"rate = 5\nrate = 6":       "f:2:",
		"rate = 5\nRate = 6":       "f:2: rate is given twice",
		"[preset]\nrate = 5":       "f:1: a preset has no sections",
		"wobble = 1\nversion = 2":  "f:2: format version 2 needs a newer vibfx",
		"version = 'one'\nrate= 5": "f:1: the format version",
	} {
		if _, err := parse("f", text); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("%q: got %v, want %s", text, err, want)
		}
	}
}

func FuzzParse(f *testing.F) {
	f.Add("description = 'x'\nrate = '6 Hz'\nbypass = true\nsync = '1/8'")
	f.Fuzz(func(t *testing.T, text string) {
		p, err := parse("f", text)
		if err != nil {
			return
		}
		saved, _ := p.TOML()
		if again, err := parse("f", string(saved)); err != nil || !maps.Equal(again.Values, p.Values) || again.Description != p.Description {
			t.Fatalf("%+v came back as %+v, %v", p, again, err)
		}
	})
}

func ExamplePreset_Settings() {
	processor, _ := effect.New(effect.Config{SampleRate: 48000, Channels: 1})
	opera := Builtin()[4]
	for param, v := range opera.Settings() {
		processor.Set(param, v)
	}
	fmt.Println(opera.Name, processor.Get(effect.Extent))
	// Output: opera 97
}
