package expression

import (
	"math"
	"slices"

	"github.com/vibfx/vibfx/internal/pitch"
	"github.com/vibfx/vibfx/internal/study/analysis"
)

const (
	// overhang is how long a glissando's far end is held into the rest, so that
	// a sound that starts early or rings on does not jump. It is half of phraseGap.
	overhang = phraseGap / 2
	// leastScoop, in cents, is the least of a performer's own glide that is worth taking out.
	leastScoop = 40
)

// A Bend is the cents to add to a melody, a value for each pitch.Step.
type Bend []float64

func newBend(notes []Note) Bend {
	if len(notes) == 0 {
		return nil
	}
	return make(Bend, frameAt(notes[len(notes)-1].End+overhang)+2)
}

// At interpolates the bend at a time. It is 0 beyond the ends, and does not allocate.
func (b Bend) At(seconds float64) float64 {
	at := seconds / pitch.Step
	if !(at >= 0 && at < float64(len(b)-1)) {
		return 0
	}
	i := int(at)
	return b[i] + (b[i+1]-b[i])*(at-float64(i))
}

// Paste resynthesises the placed expressions, scaled by amount.
func Paste(notes []Note, placed []Placement, amount float64) Bend {
	b := newBend(notes)
	for _, p := range placed {
		b.add(p.Expression, notes[p.Index], amount)
	}
	return b
}

func (b Bend) add(e Expression, n Note, amount float64) {
	s := e.shape()
	from, to := e.Time, e.Time+s.length
	switch e.Kind {
	case KindGlissup:
		from = n.Start - overhang
	case KindGlissdown:
		to = n.End + overhang
	}
	for i := max(0, int(math.Ceil(from/pitch.Step))); i < len(b) && timeOf(i) <= to; i++ {
		b[i] += amount * s.at(timeOf(i)-e.Time)
	}
}

// Restyle is [Paste] for a recording, whose performer has ornaments already. A
// new glissando takes the place of the performer's own, where adding would
// double it, and a note that has a kobushi gets no second one. It returns what it laid on.
func Restyle(r *analysis.Result, notes []Note, placed []Placement, amount float64) (Bend, []Placement) {
	placed = slices.DeleteFunc(slices.Clone(placed), func(p Placement) bool {
		return p.Kind == KindKobushi && Count(Transcribe(r, notes[p.Index:p.Index+1]).Expressions, KindKobushi).Count > 0
	})
	b := Paste(notes, placed, amount)
	for _, p := range placed {
		if p.Kind != KindGlissup && p.Kind != KindGlissdown {
			continue
		}
		if own, ok := sungGlide(r, notes[p.Index], p.Kind, leastScoop); ok {
			b.add(own.Expression, notes[p.Index], -min(amount, 1))
		}
	}
	return b, placed
}
