package editor

import (
	"cmp"

	"github.com/vibfx/vibfx/effect"
	"github.com/vibfx/vibfx/internal/dsp"
	"github.com/vibfx/vibfx/internal/offline/edits"
	"github.com/vibfx/vibfx/presets"
)

// A preset is one of the effect's, as the edit of a note.
type preset struct {
	Name        string     `json:"name"`
	Description string     `json:"description"`
	Edit        edits.Note `json:"edit"`
	Existing    bool       `json:"existing"` // only for notes that have a vibrato
}

// offeredPresets lists the presets, and tells of any that could not be read.
func offeredPresets() (offered []preset, notices []string) {
	all, err := presets.List()
	for _, p := range all {
		values := p.Settings()
		offered = append(offered, preset{p.Name, p.Description, editOf(values), values[effect.Where] != 0})
	}
	if err != nil {
		return offered, []string{err.Error()}
	}
	return offered, []string{}
}

func editOf(values map[effect.Param]float64) edits.Note {
	switch plain := values[effect.Extent] == 0 && values[effect.Tremolo] == 0; {
	case plain && values[effect.Strip] == 1:
		return edits.Note{Vibrato: edits.Remove, Amount: 1}
	case plain:
		return edits.Note{Vibrato: edits.Scale, Amount: 1 - values[effect.Strip]}
	}
	tempo := cmp.Or(values[effect.Tempo], effect.Tempo.Spec().Default)
	synced := dsp.SyncedRate(int(values[effect.Sync]), tempo, effect.Rate.Spec().Max)
	values[effect.Rate] = effect.Rate.Clamp(cmp.Or(synced, values[effect.Rate]))
	n := edits.Note{Vibrato: edits.Replace, Amount: 1, Values: map[string]float64{}}
	for _, p := range edits.Settings {
		n.Values[p.String()] = values[p]
	}
	return n
}
