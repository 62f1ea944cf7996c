package expression

import (
	"cmp"
	"math"
	"slices"

	"github.com/vibfx/vibfx/internal/study/analysis"
)

// A Transcription is the expressions of one performance.
type Transcription struct {
	Expressions []Expression // in order of time
	// Resynthesis is a contour that has the expressions, rebuilt from their parameters, and NaN elsewhere.
	Resynthesis []float64

	sung *analysis.Result
}

// Transcribe finds the expressions on each note of an analysed performance.
// The vibrato sections are the analysis's, in place of the paper's Fourier
// detector and its band of 3 to 8 Hz.
func Transcribe(r *analysis.Result, notes []Note) *Transcription {
	t := &Transcription{Resynthesis: slices.Repeat([]float64{math.NaN()}, len(r.Cents)), sung: r}
	for _, n := range notes {
		t.addVibratos(n)
		for _, kind := range []Kind{KindGlissup, KindGlissdown} {
			if g, ok := sungGlide(r, n, kind, leastGlide); ok {
				t.add(g.Expression, n, g.from, g.to, func(int) float64 { return g.top })
			}
		}
	}
	for i, n := range notes {
		// Where a note is repeated its edge is a guess, which must not cut a kobushi in two.
		reach := n.Span
		if i > 0 && !n.Place.opens() && n.FromPrevious == 0 {
			reach.Start = notes[i-1].Start
		}
		if i+1 < len(notes) && !n.Place.closes() && n.ToNext == 0 {
			reach.End = notes[i+1].End
		}
		t.addKobushi(n, reach)
	}
	slices.SortStableFunc(t.Expressions, func(a, b Expression) int { return cmp.Compare(a.Time, b.Time) })
	return t
}

// add rebuilds an expression over a base line, and compares it with the frames that it was found in.
func (t *Transcription) add(e Expression, n Note, from, to int, base func(frame int) float64) {
	s := e.shape()
	var sum, count float64
	for i := max(from, 0); i < min(to, len(t.Resynthesis)); i++ {
		if sung := t.sung.Cents[i]; !math.IsNaN(sung) {
			t.Resynthesis[i] = base(i) + s.at(timeOf(i)-e.Time)
			sum, count = sum+(t.Resynthesis[i]-sung)*(t.Resynthesis[i]-sung), count+1
		}
	}
	e.Error = round(math.Sqrt(sum/max(count, 1)), 1)
	e.Time, e.Delay = round(max(0, e.Time), 3), round(max(0, e.Time-n.Start), 3)
	e.Note = n.Context
	e.Note.Length = round(n.Length, 3)
	t.Expressions = append(t.Expressions, e)
}

func (t *Transcription) addVibratos(n Note) {
	for _, s := range t.sung.Sections {
		if s.End < n.Start || s.Start > n.End {
			continue
		}
		turns := slices.DeleteFunc(slices.Clone(s.Turns), func(turn analysis.Turn) bool { return turn.Time < n.Start || turn.Time >= n.End })
		if turns = trimTurns(evenTurns(turns, s.Rate)); len(turns) <= fewestPeaks {
			continue
		}
		v := transcribeVibrato(turns)
		if v.Mean().Extent < faintestExtent || v.check() != nil {
			continue
		}
		e := Expression{Kind: KindVibrato, Time: turns[0].Time - v.Peaks[0].leadIn(), Vibrato: v}
		t.add(e, n, frameAt(turns[0].Time), frameAt(turns[len(turns)-1].Time)+1, func(i int) float64 { return t.sung.Midline[i] })
	}
}

// A glide is a glissando where it was found.
type glide struct {
	Expression
	from, to int     // frames
	top      float64 // the pitch at its vertex
}

// sungGlide finds the glissup that opens a phrase on n, or the glissdown that closes one.
func sungGlide(r *analysis.Result, n Note, kind Kind, least float64) (glide, bool) {
	from, to := n.Heard.Frames(len(r.Cents))
	if up := kind == KindGlissup; from >= to || up && !n.Place.opens() || !up && !n.Place.closes() {
		return glide{}, false
	}
	x := slices.Clone(r.Cents[from:to])
	if kind == KindGlissdown {
		slices.Reverse(x)
	}
	var extent float64
	for _, s := range r.Sections {
		if s.Start < n.End && s.End > n.Start {
			extent = max(extent, s.Extent)
		}
	}
	low, high, ok := findGlide(x, n.Cents, extent, least)
	if !ok {
		return glide{}, false
	}
	fit, vertex := fitGlissando(x[low : high+1])
	g := glide{Expression{Kind: kind, Time: timeOf(from + low), Glissando: &fit}, from + low, from + low + frameAt(fit.Length) + 1, vertex}
	if kind == KindGlissdown {
		g.from, g.to, g.Time = to-1-low-frameAt(fit.Length), to-low, timeOf(to-1-low)-fit.Length
	}
	return g, fit.check() == nil
}

// addKobushi finds those that peak on n and lie within reach.
func (t *Transcription) addKobushi(n Note, reach analysis.Span) {
	from, to := reach.Frames(len(t.sung.Cents))
	x := make([]float64, to-from)
	for i := range x {
		// What another expression has taken cannot be part of a kobushi.
		if x[i] = t.sung.Cents[from+i] - n.Cents; !math.IsNaN(t.Resynthesis[from+i]) {
			x[i] = math.NaN()
		}
	}
	begin, end := n.Heard.Frames(len(t.sung.Cents))
	for top := max(1, begin-from); top < min(len(x)-1, end-from); top++ {
		if !(x[top] > mainPeakCents && x[top] >= x[top-1] && x[top] > x[top+1]) {
			continue
		}
		at, ok := findKobushi(x, top)
		if !ok || slices.Max(x[at[0]:at[4]]) > x[top] {
			continue
		}
		first, last := from+at[0], from+at[4]
		a, b := t.sung.Cents[first], t.sung.Cents[last]
		if k, start := transcribeKobushi(x, at); k[2].Cents > mainPeakCents && k.check() == nil {
			t.add(Expression{Kind: KindKobushi, Time: timeOf(first) + start, Kobushi: k}, n, first, last+1, func(i int) float64 {
				return a + (b-a)*float64(i-first)/float64(last-first)
			})
		}
		top = at[4]
	}
}

// A Tally sums up the expressions of one kind.
type Tally struct {
	Count int     `json:"count"`
	Error float64 `json:"error_cents"` // the RMS of their errors
}

// Count tallies the expressions of some kinds.
func Count(expressions []Expression, kinds ...Kind) (t Tally) {
	for _, e := range expressions {
		if slices.Contains(kinds, e.Kind) {
			t.Count++
			t.Error += e.Error * e.Error
		}
	}
	t.Error = round(math.Sqrt(t.Error/float64(max(t.Count, 1))), 1)
	return t
}
