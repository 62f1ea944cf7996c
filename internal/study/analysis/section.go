package analysis

import (
	"slices"
	"sort"

	"gonum.org/v1/gonum/floats"
)

// fewestTurns make a cycle and a half, the least that is measured as a section.
const fewestTurns = 4

// noteChange is about how long a legato change of note takes, in seconds.
const noteChange = 0.14

// usualRate, in Hz, stands in for a vibrato's until that is measured.
const usualRate = 5.5

// addSections parts a span of vibrato at the changes of note. A note that is too
// short for a section of its own goes with the next, or at the end with the last.
func (o Options) addSections(r *Result, levels []float64, vibrato Span, windows []localEstimate) {
	vibrato = sounding(levels, vibrato, usualRate)
	// Where a vibrato is carried through a change of note, the change is no part of its measure.
	clean := func(s Span) Span {
		if s.Start > vibrato.Start {
			s.Start += noteChange / 2
		}
		if s.End < vibrato.End {
			s.End -= noteChange / 2
		}
		return s
	}
	enough := func(s Span) bool { return len(turnsWithin(r.Turns, clean(s))) >= fewestTurns }
	start := vibrato.Start
	for _, note := range r.notesIn(vibrato) {
		s := Span{start, min(note.End, vibrato.End)}
		if !enough(s) {
			continue
		}
		if rest := (Span{s.End, vibrato.End}); !enough(rest) && rest.Duration() > noteChange {
			s.End = vibrato.End
		}
		start = s.End
		o.addSection(r, levels, s, clean(s), windows)
	}
}

// notesIn returns the notes that overlap a span.
func (r *Result) notesIn(s Span) []Note {
	notes := r.Notes[r.noteAfter(s.Start):]
	return notes[:sort.Search(len(notes), func(i int) bool { return notes[i].Start >= s.End })]
}

// noteAfter is the index of the first note that ends after a time.
func (r *Result) noteAfter(t float64) int {
	return sort.Search(len(r.Notes), func(i int) bool { return r.Notes[i].End > t })
}

// mainNote is the index of the note that has the most of a span, or -1.
func (r *Result) mainNote(s Span) int {
	main, most, first := -1, 0.0, r.noteAfter(s.Start)
	for i, n := range r.notesIn(s) {
		if shared := n.within(s).Duration(); shared > most {
			main, most = first+i, shared
		}
	}
	return main
}

// addSection adds a span, of which the part clean is fit to be measured.
func (o Options) addSection(r *Result, levels []float64, s, clean Span, windows []localEstimate) {
	section := Section{Span: s, Note: r.mainNote(s), Turns: turnsWithin(r.Turns, clean)}
	if len(section.Turns) < fewestTurns {
		return
	}
	measured := fullSwing(section.Turns, clean)
	x := excerptOf(r.Cents, measured)
	if len(r.notesIn(clean)) > 1 {
		x = excerptOfAll(r.swingIn(measured))
	}
	if o.measure(r, &section, x, measured, levels, windows) && (o.Method != Fused || !doubtful(section) && !isTrill(r.swingIn(measured), section.Rate)) {
		r.Sections = append(r.Sections, section)
	}
}

// addSpan adds the part of a span that has a pitch as one section, with its gaps bridged.
func (o Options) addSpan(r *Result, levels []float64, s Span) {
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
	note := r.mainNote(s)
	if note < 0 || first < 0 {
		return
	}
	s = spanOf(offset+first, offset+last+1)
	x := excerptOf(cents, s)
	var windows []localEstimate
	if o.Method.NeedsSound() {
		windows = o.Method.estimateWindows(x, s, o.Sound)
	}
	section := Section{Span: s, Note: note, Turns: turnsWithin(r.Turns, Span{s.Start - edgeSlack, s.End + edgeSlack})}
	if o.measure(r, &section, x, s, levels, windows) {
		r.Sections = append(r.Sections, section)
	}
}

// measure completes a section that has its span, note and turning points, from
// x, the pitch in the span measured. It reports false if the method finds no oscillation at all.
func (o Options) measure(r *Result, s *Section, x excerpt, measured Span, levels []float64, windows []localEstimate) bool {
	const least = 0.5 // cents; less is the tracker's own noise
	if o.Method.NeedsSound() {
		s.Estimate = o.Method.fromWindows(windows, x, measured)
	} else {
		s.Estimate = o.Method.measure(x)
	}
	if !(s.Rate > 0 && s.Extent >= least) {
		return false
	}
	own := s.Span
	if o.Span == nil {
		own = s.within(r.Notes[s.Note].Span)
	}
	s.Cents, s.Delay = Median(own.of(r.Midline)), max(0, s.Start-r.Notes[s.Note].Start)
	s.Regularity, s.Cycles = regularity(s.Turns), cyclesOf(s.Turns, x)
	s.Tremolo = o.Method.tremolo(measured.of(levels), x.values(), s.Rate)
	return true
}

// swingIn is the pitch less the midline.
func (r *Result) swingIn(s Span) []float64 {
	swing := slices.Clone(s.of(r.Cents))
	floats.Sub(swing, s.of(r.Midline))
	return swing
}
