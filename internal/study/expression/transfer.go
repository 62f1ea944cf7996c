package expression

import (
	"cmp"
	"math"
	"slices"

	"github.com/vibfx/vibfx/internal/study/analysis"
)

// DefaultTolerance is the paper's M, for which it gives no value.
const DefaultTolerance = 12

// Rules say which expressions may go on a note (section 4.3).
type Rules struct {
	Kinds     []Kind
	Tolerance int  // semitones; the two notes must differ by less
	AnyPlace  bool // lets a vibrato or a kobushi come from another place in the phrase
}

// A Placement is an expression laid on a note. Its Time and Note are the new ones.
type Placement struct {
	Expression
	Index int // of the note
}

// Transfer chooses expressions from the library for each note, and returns them
// in order of time, with the semitones by which it shifted the library's range.
func (l *Library) Transfer(notes []Note, rules Rules) (placed []Placement, shift int) {
	all := l.Expressions()
	if len(all) == 0 || len(notes) == 0 {
		return nil, 0
	}
	shift = lowestKey(notes) - slices.MinFunc(all, func(a, b Expression) int { return cmp.Compare(a.Note.Key, b.Note.Key) }).Note.Key
	all = slices.DeleteFunc(all, func(e Expression) bool { return !slices.Contains(rules.Kinds, e.Kind) })
	for i := range all {
		all[i].Note.Key += shift
	}
	for i, n := range notes {
		for _, e := range rules.ornament(n, all) {
			e.Delay, e.Note = e.Time-n.Start, n.Context
			placed = append(placed, Placement{e, i})
		}
	}
	slices.SortStableFunc(placed, func(a, b Placement) int { return cmp.Compare(a.Time, b.Time) })
	return placed, shift
}

// lowestKey passes over the briefest notes, which in a recording are often a creak or a tracker's slip.
func lowestKey(notes []Note) int {
	const brief = 0.1
	held := slices.DeleteFunc(slices.Clone(notes), func(n Note) bool { return n.Length < brief })
	if len(held) == 0 {
		held = notes
	}
	return slices.MinFunc(held, func(a, b Note) int { return cmp.Compare(a.Key, b.Key) }).Key
}

// ornament gives a note at most one expression of each kind. Each takes its time
// out of what the ones before left free, so that none overlap.
func (r Rules) ornament(n Note, all []Expression) (chosen []Expression) {
	free := n.Heard
	shorter := func(e Expression) bool { return e.Length() < free.Duration() }
	if e, ok := r.nearest(n, all, KindGlissup, shorter); ok && n.Place.opens() {
		e.Time = free.Start
		chosen, free.Start = append(chosen, e), free.Start+e.Length()
	}
	if e, ok := r.nearest(n, all, KindGlissdown, shorter); ok && n.Place.closes() {
		e.Time = free.End - e.Length()
		chosen, free.End = append(chosen, e), e.Time
	}
	sameTurn := func(e Expression) bool {
		return cmp.Compare(e.Note.FromPrevious, 0) == cmp.Compare(n.FromPrevious, 0) &&
			cmp.Compare(e.Note.ToNext, 0) == cmp.Compare(n.ToNext, 0) && shorter(e)
	}
	if e, ok := r.nearest(n, all, KindKobushi, sameTurn); ok {
		// It keeps its share of the way through the note.
		share := min(1, e.Delay/max(e.Note.Length-e.Length(), 1e-3))
		e.Time = free.Start + share*(free.Duration()-e.Length())
		if chosen = append(chosen, e); share < 0.5 {
			free.Start = e.Time + e.Length()
		} else {
			free.End = e.Time
		}
	}
	room := func(e Expression) analysis.Span {
		return analysis.Span{Start: max(free.Start, n.Start+e.Delay), End: free.End}
	}
	fits := func(e Expression) bool { return e.Vibrato.fitted(min(room(e).Duration(), 2)) != nil }
	if e, ok := r.nearest(n, all, KindVibrato, fits); ok {
		e.Time, e.Vibrato = room(e).Start, e.Vibrato.fitted(room(e).Duration())
		chosen = append(chosen, e)
	}
	return chosen
}

// nearest returns the expression of a kind that matches n and passes a test, and
// whose note is nearest in pitch, and then in length.
func (r Rules) nearest(n Note, all []Expression, kind Kind, passes func(Expression) bool) (best Expression, found bool) {
	var bestKeys int
	var bestLength float64
	for _, e := range all {
		keys, length := max(e.Note.Key-n.Key, n.Key-e.Note.Key), math.Abs(e.Note.Length-n.Length)
		if e.Kind != kind || keys >= r.Tolerance || !r.AnyPlace && !e.Note.Place.matches(n.Place) {
			continue
		}
		if (!found || keys < bestKeys || keys == bestKeys && length < bestLength) && passes(e) {
			best, bestKeys, bestLength, found = e, keys, length, true
		}
	}
	return best, found
}
