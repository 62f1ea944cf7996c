package editor

import (
	"context"
	"math"
	"slices"

	"github.com/vibfx/vibfx/internal/offline/edits"
	"github.com/vibfx/vibfx/internal/pitch"
	"github.com/vibfx/vibfx/internal/study/analysis"
)

// fullShare of a vibrato's usual extent ends its attack.
const fullShare = 0.85

// A section is a stretch of vibrato as it was sung, with the figures that "analyze" gives.
type section struct {
	Start  float64 `json:"start"`
	End    float64 `json:"end"`
	Rate   float64 `json:"rate"`
	Extent float64 `json:"extent"`
	Attack float64 `json:"attack"` // seconds; a cycle at least, or a vibrato modelled on it would start with a jolt
}

// analyze finds the notes, to the millisecond, and the vibrato in the sound that comes in blocks.
func (t *take) analyze(ctx context.Context, blocks <-chan []float32, r pitch.Range) error {
	recorder := pitch.NewRecorder(t.SampleRate, r)
	for block := range blocks {
		recorder.Write(block)
	}
	result, err := analysis.Options{}.Analyze(ctx, recorder.Contour())
	if err != nil {
		return err
	}
	t.notes, t.sections = make([]edits.Note, len(result.Notes)), make([]section, len(result.Sections))
	for i, n := range result.Notes {
		t.notes[i] = edits.Note{Start: math.Round(1000*n.Start) / 1000, End: math.Round(1000*n.End) / 1000, Vibrato: edits.Keep, Amount: 1}
	}
	for i, s := range result.Sections {
		t.sections[i] = section{Start: s.Start, End: s.End, Rate: s.Rate, Extent: s.Extent, Attack: 1 / s.Rate}
		if full := slices.IndexFunc(s.Cycles, func(c analysis.Cycle) bool { return c.Extent >= fullShare*s.Extent }); full >= 0 {
			t.sections[i].Attack = max(1/s.Rate, s.Cycles[full].Start-s.Start)
		}
	}
	return nil
}
