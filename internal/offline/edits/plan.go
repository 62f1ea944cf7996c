package edits

import (
	"math"
	"sort"

	"github.com/vibfx/vibfx/effect"
	"github.com/vibfx/vibfx/internal/dsp"
	"github.com/vibfx/vibfx/internal/offline/follow"
	"github.com/vibfx/vibfx/vibrato"
)

const (
	// An edit fades in and out over this long each side of a note's start and
	// end, so that neighbours' edits add up to one and the pitch never steps.
	edgeSeconds = 0.025
	waveStep    = 0.002 // seconds between the points of a new vibrato
)

// A Change is what the edits do at one time.
type Change struct {
	Strip, Steady, Formant float64 // as the effect's parameters
	Cents, LevelDB         float64 // the new vibrato, and its tremolo
}

// A Plan tells what a file's edits do at any time. It is for one goroutine at a time.
type Plan struct {
	lead  follow.Curve
	notes []plannedNote // without those that are kept as they are
}

type plannedNote struct {
	*Note
	wave *wave // made when it is first needed
}

// NewPlan takes a checked file, and its lead's swing if it has one.
func NewPlan(f File, lead follow.Curve) *Plan {
	p := &Plan{lead: lead}
	for i := range f.Notes {
		if n := &f.Notes[i]; n.Vibrato != Keep && (n.Vibrato != Scale || n.Amount != 1) {
			p.notes = append(p.notes, plannedNote{Note: n})
		}
	}
	return p
}

// next returns the index of the first note that ends after a time.
func (p *Plan) next(seconds float64) int {
	return sort.Search(len(p.notes), func(i int) bool { return p.notes[i].End > seconds })
}

// At returns the change at a time of the take.
func (p *Plan) At(seconds float64) Change {
	c := Change{Steady: 1}
	for i := p.next(seconds - edgeSeconds); i < len(p.notes) && p.notes[i].Start-edgeSeconds < seconds; i++ {
		n := &p.notes[i]
		share := dsp.Ramp(seconds-n.Start, -edgeSeconds, edgeSeconds) - dsp.Ramp(seconds-n.End, -edgeSeconds, edgeSeconds)
		switch n.Vibrato {
		case Remove:
			c.Strip += share
		case Scale:
			c.Strip += share * (1 - n.Amount)
		case Follow:
			c.Strip += share
			c.Cents += share * n.Amount * p.lead.At(seconds)
		case Replace:
			if n.wave == nil {
				n.wave = newWave(n.Note)
			}
			full, swing := &n.wave.full, share*n.wave.at(seconds-n.Start)
			c.Strip += share * full.Strip
			c.Steady += share * (full.Steady - 1)
			c.Formant += share * full.Formant
			c.Cents += swing * full.Cents
			c.LevelDB += swing * full.LevelDB
		}
	}
	return c
}

// A wave is a note's new vibrato, worked out as far as it has been asked for.
type wave struct {
	full       Change // at a crest
	oscillator *vibrato.Oscillator
	settings   vibrato.Settings
	curve      follow.Curve
}

func newWave(n *Note) *wave {
	return &wave{
		full: Change{
			Strip: n.value(effect.Strip), Steady: n.value(effect.Steady), Formant: n.value(effect.Formant),
			Cents: n.value(effect.Extent), LevelDB: n.value(effect.Tremolo),
		},
		oscillator: vibrato.NewOscillator(uint64(math.Round(1000 * n.Start))), // each note drifts in its own way
		settings: vibrato.Settings{
			Rate: n.value(effect.Rate), Shape: vibrato.Shape(n.value(effect.Shape)), Variation: n.value(effect.Variation),
			Delay: n.value(effect.Delay) / 1000, Attack: n.value(effect.Attack) / 1000,
		},
		curve: follow.Curve{Step: waveStep, Values: []float32{0}},
	}
}

// at returns the vibrato, as a share of its extent, at an age of the note.
func (w *wave) at(age float64) float64 {
	for float64(len(w.curve.Values)-2)*waveStep <= age {
		w.curve.Values = append(w.curve.Values, float32(w.oscillator.Next(waveStep, w.settings)))
	}
	return w.curve.At(age)
}
