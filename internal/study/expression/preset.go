package expression

import (
	"github.com/vibfx/vibfx/effect"
	"github.com/vibfx/vibfx/internal/dsp"
	"github.com/vibfx/vibfx/internal/format/score"
	"github.com/vibfx/vibfx/internal/pitch"
	"github.com/vibfx/vibfx/vibrato"
)

const (
	// LongNote is the least length of a note that gets a preset's vibrato, in seconds.
	LongNote = 0.5
	// tickSlack lets in a note that an editor has ended a tick early.
	tickSlack = 0.002
	// settle is how long the vibrato takes to die at a note's end.
	settle = 0.05
)

// PresetBend puts a vibrato on each long note, as Lee, Dong and Chan (2011) do
// in section IV.D, and returns how many there were. Theirs is a plain sine; this
// one is the effect's, with the shape, onset and drift that the values give it.
func PresetBend(written []score.Note, values map[effect.Param]float64, amount float64) (b Bend, count int) {
	value := func(p effect.Param) float64 {
		if v, ok := values[p]; ok {
			return v
		}
		return p.Spec().Default
	}
	b = newBend(ScoreNotes(written))
	extent := amount * value(effect.Extent)
	for i, n := range written {
		if n.End-n.Start < LongNote-tickSlack || extent == 0 {
			continue
		}
		s := vibrato.Settings{
			Rate: value(effect.Rate), Shape: vibrato.Shape(value(effect.Shape)), Variation: value(effect.Variation),
			Delay: value(effect.Delay) / 1000, Attack: value(effect.Attack) / 1000,
		}
		if rate := dsp.SyncedRate(int(value(effect.Sync)), n.BPM, effect.Rate.Spec().Max); rate > 0 {
			s.Rate = rate
		}
		oscillator := vibrato.NewOscillator(uint64(i))
		for k := frameAt(n.Start) + 1; timeOf(k) < n.End; k++ {
			b[k] = extent * oscillator.Next(pitch.Step, s) * dsp.Ramp(n.End-timeOf(k), 0, settle)
		}
		count++
	}
	return b, count
}
