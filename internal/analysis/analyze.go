package analysis

import (
	"slices"

	"github.com/vibfx/vibfx/internal/pitch"
)

// Analyze finds the notes and the vibrato of a contour by the default method.
func Analyze(c pitch.Contour) *Result {
	r := &Result{Cents: mend(c.Cents), Verdict: Straight}
	r.Midline = slices.Clone(r.Cents)
	for from, to := range Voiced(r.Cents) {
		run := spanOf(from, to)
		copy(r.Midline[from:], smoothed(r.Cents[from:to]))
		turns := findTurns(r.Midline[from:to], run.Start, faintestSwing)
		r.Turns = append(r.Turns, turns...)
		var spans []Span
		for _, chain := range findChains(turns) {
			s := chainSpan(chain)
			s = Span{max(s.Start, run.Start), min(s.End, run.End)}
			drawMidline(r.Midline, chain, s)
			spans = append(spans, s)
		}
		for _, note := range findNotes(r.Midline, from, to) {
			r.Notes = append(r.Notes, note)
			for _, s := range spans {
				s = Span{max(s.Start, note.Start), min(s.End, note.End)}
				own := turnsWithin(turns, s)
				if len(own) < 4 {
					continue
				}
				a, b := s.Frames(len(r.Cents))
				section := Section{Span: s, Estimate: fromTurns(own), Cents: Median(r.Midline[a:b]), Note: len(r.Notes) - 1,
					Delay: s.Start - note.Start, Regularity: regularity(own), Turns: own}
				for i := 1; i+1 < len(own); i += 2 {
					section.Cycles = append(section.Cycles, cycleAround(own, i))
				}
				section.Tremolo.Estimate = fromTurns(findTurns(smoothed(levelled(c.LevelDB[a:b])), s.Start, 0.1))
				r.Sections, r.Verdict = append(r.Sections, section), HasVibrato
			}
		}
	}
	return r
}

func fromTurns(turns []Turn) Estimate {
	if len(turns) < 3 {
		return Estimate{}
	}
	halves, sum := float64(len(turns)-1), 0.0
	for i := range turns[1:] {
		sum += swing(turns[i], turns[i+1])
	}
	return Estimate{halves / 2 / (turns[len(turns)-1].Time - turns[0].Time), sum / halves / 2, regularity(turns)}
}
