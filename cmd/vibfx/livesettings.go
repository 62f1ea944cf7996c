package main

import (
	"errors"
	"io/fs"
	"maps"
	"os"
	"path/filepath"
	"slices"
	"strings"

	"github.com/spf13/cobra"

	"github.com/vibfx/vibfx/control"
	"github.com/vibfx/vibfx/effect"
	"github.com/vibfx/vibfx/internal/offline/follow"
	"github.com/vibfx/vibfx/internal/pitch"
	"github.com/vibfx/vibfx/presets"
)

// The preset files in which live keeps its settings, and those of the run before.
const lastSettings, earlierSettings = "last-settings.toml", "earlier-settings.toml"

// configPath places a file in the user's folder for vibfx. A service may have no home, and then uses the working folder.
func configPath(name string) string {
	folder, _ := os.UserConfigDir()
	return filepath.Join(folder, "vibfx", name)
}

// newConsole holds the presets, and the settings to start from: those handed
// over, if previous is not nil, or else the resumed ones under --preset under the flags.
func (l *liveFlags) newConsole(cmd *cobra.Command, s engineSettings, previous *handover) *control.Console {
	bank := withPreset(presetBank(cmd), s.preset)
	values, selected := map[effect.Param]float64{}, s.preset.Name
	if l.resume && previous == nil {
		last := readLastSettings(cmd)
		if maps.Copy(values, last.Values); selected == "" {
			selected = last.Source
		} else {
			maps.Copy(values, s.preset.Settings())
		}
	}
	if maps.Copy(values, s.values); l.request.LeadChannel != 0 {
		// The lead's is the only new vibrato, whatever the preset, unless a flag asks for another on top of it.
		for _, param := range []effect.Param{effect.Extent, effect.Tremolo} {
			values[param] = l.engine.sound.given[param]
			for _, p := range bank {
				p.Values[param] = values[param]
			}
		}
	}
	if previous != nil {
		values, selected = previous.Values, previous.LastPreset
	}

	console := control.NewConsole(nil, bank)
	_ = console.SelectPreset(selected) // only as the place that a footswitch counts from, so it may be gone
	for _, param := range effect.Params() {
		v, given := values[param]
		if !given {
			v = param.Spec().Default
		}
		console.Set(param, v)
	}
	return console
}

// readLastSettings only warns if it cannot, so that a script that always says --resume always gives sound.
func readLastSettings(cmd *cobra.Command) presets.Preset {
	path := configPath(lastSettings)
	last, err := presets.Load(path)
	switch {
	case errors.Is(err, fs.ErrNotExist):
		cmd.PrintErrf("vibfx: warning: there is nothing to resume yet in %s\n", path)
	case err != nil:
		cmd.PrintErrln("vibfx: warning: cannot resume:", err)
	default:
		cmd.PrintErrln("Resumed from", path)
	}
	return last
}

// withPreset adds the preset that the show starts with, so that a controller
// can come back to it even if it is a file from elsewhere.
func withPreset(bank []presets.Preset, p presets.Preset) []presets.Preset {
	if p.Path == "" {
		return bank
	}
	if i := slices.IndexFunc(bank, func(q presets.Preset) bool { return strings.EqualFold(q.Name, p.Name) }); i >= 0 {
		return slices.Replace(bank, i, i+1, p)
	}
	return append(bank, p)
}

// engineMaker returns the function for show.Config.NewEngine.
func (l *liveFlags) engineMaker(s engineSettings) func(sampleRate int) (*effect.Processor, *follow.Lead, error) {
	return func(sampleRate int) (*effect.Processor, *follow.Lead, error) {
		var lead *follow.Lead
		if l.request.LeadChannel != 0 {
			lead = follow.NewLead(sampleRate, pitch.Range{Low: min(s.config.LowHz, pitch.Auto.Low), High: max(s.config.HighHz, pitch.Auto.High)}, s.config.Latency)
			s.config.Bend = func(seconds float64) float64 { return l.followAmount * lead.Swing(seconds) }
		}
		p, err := s.newProcessor(sampleRate, 1)
		return p, lead, err
	}
}
