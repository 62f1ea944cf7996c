package analysis

// Sustained gives sections by a stricter rule than the default method's: only where the
// turning points alone make three clean cycles, and each within one note. Release 0.1.0
// found its sections so, and what it stored compares best with these.
func (r *Result) Sustained() (sections []Section) {
	for _, chain := range r.chains {
		first := r.noteAfter(chain.Start)
		for i, note := range r.notesIn(chain) {
			clean := chain.within(note.Span)
			if chain.Start < note.Start {
				clean.Start += noteChange / 2
			}
			if chain.End > note.End {
				clean.End -= noteChange / 2
			}
			s := Section{Span: chain.within(note.Span), Note: first + i, Turns: turnsWithin(r.Turns, clean)}
			if len(s.Turns) < fewestTurns {
				continue
			}
			measured := fullSwing(s.Turns, clean)
			if (Options{}).measure(r, &s, excerptOf(r.Cents, measured), measured, r.levels, nil) && convincing(s) {
				sections = append(sections, s)
			}
		}
	}
	return sections
}

// convincing wants more confidence of a section that is shallow or uneven.
func convincing(s Section) bool {
	const least, ample, shallowCents, uneven = 0.1, 0.3, 15, 0.2
	return s.Confidence >= ample || s.Confidence >= least && s.Extent >= shallowCents && s.Regularity >= uneven
}
