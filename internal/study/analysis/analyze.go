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
	r := &Result{Cents: mend(c)}
	chains := r.findMelody()
	if o.Span != nil {
		o.measureSpan(r, c.LevelDB, *o.Span)
	} else {
		for i := range r.Notes {
			if ctx.Err() != nil {
				break
			}
			o.measureNote(r, c.LevelDB, i, chains)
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

// measureNote adds the sections of one note.
func (o Options) measureNote(r *Result, levels []float64, note int, chains []Span) {
	whole := r.Notes[note].Span
	var votes []vote
	spans := overlapping(chains, whole)
	if o.Method != Fused {
		votes = o.Method.poll(excerptOf(r.Cents, whole), whole, o.Sound)
		spans = o.Method.elected(votes)
	}
	for _, s := range spans {
		// Where a vibrato is carried through a change of note, the change is no part of its measure.
		clean := s.within(whole)
		if s.Start < whole.Start {
			clean.Start += noteChange / 2
		}
		if s.End > whole.End {
			clean.End -= noteChange / 2
		}
		section := Section{Span: s.within(whole), Note: note, Turns: turnsWithin(r.Turns, clean)}
		if len(section.Turns) < fewestTurns {
			continue
		}
		x := excerptOf(r.Cents, fullSwing(section.Turns, clean))
		if o.measure(r, &section, x, levels, votes) && (o.Method != Fused || !doubtful(section)) {
			r.Sections = append(r.Sections, section)
		}
	}
}

// fewestTurns make a cycle and a half: the least of a vibrato carried through a
// note that counts as a section of it.
const fewestTurns = 4

// noteChange is about how long a legato change of note takes, in seconds.
const noteChange = 0.14

// measureSpan adds the part of a span that has a pitch as one section, with its gaps bridged.
func (o Options) measureSpan(r *Result, levels []float64, s Span) {
	offset, _ := s.Frames(len(r.Cents))
	cents := slices.Clone(r.Cents)
	first, last := -1, -1
	for from, to := range Voiced(s.of(r.Cents)) {
		if first < 0 {
			first = from
		} else {
			bridge(cents, offset+last, offset+from)
		}
		last = to - 1
	}
	note, most := -1, 0.0
	for i, n := range r.Notes {
		if shared := n.within(s).Duration(); shared > most {
			note, most = i, shared
		}
	}
	if note < 0 || first < 0 {
		return
	}
	s = spanOf(offset+first, offset+last+1)
	x := excerptOf(cents, s)
	var votes []vote
	if o.Method.NeedsSound() {
		votes = o.Method.poll(x, s, o.Sound)
	}
	section := Section{Span: s, Note: note, Turns: turnsWithin(r.Turns, Span{s.Start - edgeSlack, s.End + edgeSlack})}
	if o.measure(r, &section, x, levels, votes) {
		r.Sections = append(r.Sections, section)
	}
}

// measure completes a section that has its span, note and turning points, from
// the excerpt x. It reports false if the method finds no oscillation at all.
func (o Options) measure(r *Result, s *Section, x excerpt, levels []float64, votes []vote) bool {
	const least = 0.5 // cents; less is the tracker's own noise
	measured := spanOf(x.from, x.to)
	if o.Method.NeedsSound() {
		s.Estimate = o.Method.heard(votes, x, measured)
	} else {
		s.Estimate = o.Method.measure(x)
	}
	if !(s.Rate > 0 && s.Extent >= least) {
		return false
	}
	s.Cents, s.Delay = Median(s.of(r.Midline)), max(0, s.Start-r.Notes[s.Note].Start)
	s.Regularity, s.Cycles = regularity(s.Turns), cyclesOf(s.Turns, x)
	if t := o.Method.measure(excerptOf(levels, measured)); t.Rate > 0 && t.Extent > 0 {
		s.Tremolo = Tremolo{t, Lead(measured.of(levels), x.values(), s.Rate)}
	}
	return true
}
