package show

import (
	"bytes"
	"os"
	"path/filepath"
	"time"

	"github.com/vibfx/vibfx/control"
	"github.com/vibfx/vibfx/effect"
	"github.com/vibfx/vibfx/internal/format/userfile"
	"github.com/vibfx/vibfx/presets"
)

const (
	autosaveCheck   = 50 * time.Millisecond
	autosaveRest    = 250 * time.Millisecond // between writes, while a pedal keeps moving
	autosaveTimeout = 2 * time.Second
)

// Settings returns a console's state as a preset that names every parameter,
// and whose Source is the preset last selected.
func Settings(c *control.Console) presets.Preset {
	p := presets.Preset{Description: "Kept by vibfx live, for --resume", Source: c.LastPreset(), Values: map[effect.Param]float64{}}
	for _, param := range effect.Params() {
		p.Values[param] = c.Get(param)
	}
	return p
}

// An Autosaver keeps a console's [Settings] in a preset file, from a goroutine of its own.
type Autosaver struct {
	console        *control.Console
	path, backup   string
	say            func(string)
	stopping, done chan struct{} // nil before Start
	saved          presets.Preset
	failing        bool
}

// NewAutosaver returns one that writes nothing yet. say is told when saving begins to fail.
func NewAutosaver(c *control.Console, path string, say func(line string)) *Autosaver {
	return &Autosaver{console: c, path: path, say: say}
}

// Start saves the settings now and whenever they change. If backup is not empty,
// other settings that are in the file are first copied there.
func (a *Autosaver) Start(backup string) {
	a.backup, a.stopping, a.done = backup, make(chan struct{}), make(chan struct{})
	go func() {
		defer close(a.done)
		for timer, last := time.NewTimer(0), false; !last; {
			select {
			case <-timer.C:
			case <-a.stopping:
				last = true
			}
			if timer.Reset(autosaveCheck); a.changed() {
				a.save()
				timer.Reset(autosaveRest)
			}
		}
	}()
}

// Stop saves a last time, if the Autosaver was started and the disk answers.
func (a *Autosaver) Stop() {
	if a.stopping == nil {
		return
	}
	close(a.stopping)
	select {
	case <-a.done:
	case <-time.After(autosaveTimeout):
	}
}

// changed makes no garbage, since it runs all through a show.
func (a *Autosaver) changed() bool {
	for param, v := range a.saved.Values {
		if a.console.Get(param) != v {
			return true
		}
	}
	return a.saved.Values == nil || a.saved.Source != a.console.LastPreset()
}

// save tries once for each change.
func (a *Autosaver) save() {
	a.saved = Settings(a.console)
	err := a.write()
	if err != nil && !a.failing {
		a.say("The settings cannot be kept for --resume, and the show goes on: " + err.Error())
	}
	a.failing = err != nil
}

func (a *Autosaver) write() error {
	text, err := a.saved.TOML()
	if err != nil {
		return err
	}
	if err := os.MkdirAll(filepath.Dir(a.path), 0o777); err != nil {
		return userfile.Blame(filepath.Dir(a.path), err)
	}
	if a.backup != "" {
		if old, err := os.ReadFile(a.path); err == nil && !bytes.Equal(old, text) {
			if err := userfile.Write(a.backup, old); err != nil {
				return err
			}
		}
		a.backup = ""
	}
	return userfile.Write(a.path, text)
}
