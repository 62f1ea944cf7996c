package analysis

import (
	"context"
	"slices"

	"github.com/vibfx/vibfx/internal/pitch"
)

// Options choose how to analyse. The zero value is the default.
type Options struct {
	Method Method
	// Sound is the recording, for a method that needs it.
	Sound *Sound
	// Span, if not nil, is measured as the only section, whether or not vibrato is detected there.
	Span *Span
}

// Analyze finds the notes and the vibrato of a contour by the default method.
func Analyze(c pitch.Contour) *Result {
	r, _ := Options{}.Analyze(context.Background(), c) // it fails only if cancelled or reading sound
	return r
}

// Analyze finds the notes and the vibrato of a contour.
func (o Options) Analyze(ctx context.Context, c pitch.Contour) (*Result, error) {
	r := &Result{Cents: repair(c), levels: c.LevelDB}
	r.chains = r.findMelody()
	switch {
	case o.Span != nil:
		o.addSpan(r, c.LevelDB, *o.Span)
	case o.Method == Fused:
		for _, s := range r.detect(r.chains, followed(ctx, r.Cents, c)) {
			if ctx.Err() == nil {
				o.addSections(r, c.LevelDB, s, nil)
			}
		}
	default:
		for _, note := range r.Notes {
			if ctx.Err() != nil {
				break
			}
			windows := o.Method.estimateWindows(excerptOf(r.Cents, note.Span), note.Span, o.Sound)
			for _, s := range o.Method.vibratoSpans(windows) {
				o.addSections(r, c.LevelDB, s.within(note.Span), windows)
			}
		}
	}
	if err := ctx.Err(); err != nil {
		return nil, err
	}
	r.Verdict = r.verdict(c.LevelDB, o.Span)
	return r, o.Sound.Err()
}

// findMelody fills in the turning points, the midline and the notes, which are
// the same for every method. It returns the spans in which the turning points make vibrato.
func (r *Result) findMelody() (chains []Span) {
	r.Midline = slices.Clone(r.Cents)
	for from, to := range Voiced(r.Cents) {
		run := spanOf(from, to)
		copy(r.Midline[from:], Smoothed(r.Cents[from:to]))
		turns := findTurns(r.Midline[from:to], run.Start, faintestSwing)
		r.Turns = append(r.Turns, turns...)
		for _, chain := range findChains(turns) {
			s, crests := chainSpan(chain, r.Midline)
			if n := len(chains); n > 0 {
				s.Start = max(s.Start, chains[n-1].End)
			}
			drawMidline(r.Midline, crests, s)
			chains = append(chains, s)
		}
		r.Notes = append(r.Notes, findNotes(r.Midline, from, to)...)
	}
	return chains
}
