package panel

import (
	"errors"
	"fmt"
	"path/filepath"
	"slices"
	"strings"
	"sync"
	"unicode/utf8"

	"github.com/vibfx/vibfx/control"
	"github.com/vibfx/vibfx/internal/format/userfile"
	"github.com/vibfx/vibfx/presets"
)

var errNameTaken = errors.New("there is already a preset of that name")

// A presetSaver stores the current sound among the user's presets, and adds it to the show's.
type presetSaver struct {
	console *control.Console
	saved   func()
	mu      sync.Mutex
}

func (s *presetSaver) save(name string, replace bool) error {
	s.mu.Lock()
	defer s.mu.Unlock()
	name = strings.TrimSpace(name)
	path, err := presets.Path(name)
	if err != nil {
		return err
	}
	if path == name || !utf8.ValidString(name) { // the page may write nowhere but in the presets' folder
		return fmt.Errorf("%q cannot name a preset: use no slash, and no .toml at the end", name)
	}
	// A preset that names nothing sets just the parameters of the sound, and not those of the show.
	p := presets.Preset{Values: presets.Preset{}.Settings()}
	bank := s.console.Presets()
	old := slices.IndexFunc(bank, func(p presets.Preset) bool { return strings.EqualFold(p.Name, name) })
	if !replace && (old >= 0 || userfile.CheckFree(path, false) != nil) {
		return errNameTaken
	}
	if old >= 0 && bank[old].Path != "" { // the user's own keeps its description, and its gain or tempo if it has one
		p.Description, p.Values = bank[old].Description, bank[old].Values
	}
	for param := range p.Values {
		p.Values[param] = s.console.Get(param)
	}
	if p.Path, err = presets.Save(name, p); err != nil {
		return err
	}
	p.Name = strings.TrimSuffix(filepath.Base(p.Path), filepath.Ext(p.Path))
	s.console.AddPreset(p)
	s.saved()
	if s.console.Preset() == "" { // a pedal has moved while the disk was at work
		return nil
	}
	return s.console.SelectPreset(p.Name)
}
