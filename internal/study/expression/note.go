// Package expression transcribes a singer's vibrato, glissandi and kobushi from
// a pitch contour, keeps them in a library, and lays them on other notes, after
// Ikemiya, Itoyama and Okuno (2014), sections 3 and 4.
//
// Times are in seconds. An extent is always the peak, half of peak to peak.
package expression

import (
	"math"

	"github.com/vibfx/vibfx/internal/format/score"
	"github.com/vibfx/vibfx/internal/pitch"
	"github.com/vibfx/vibfx/internal/study/analysis"
)

// phraseGap is the paper's: a longer silence ends a phrase.
const phraseGap = 0.2

// A Place is where in its phrase a note stands.
type Place string

// The places. The paper has no name for a note between two rests.
const (
	Beginning Place = "beginning"
	Middle    Place = "middle"
	End       Place = "end"
	Alone     Place = "alone"
)

func (p Place) opens() bool  { return p == Beginning || p == Alone }
func (p Place) closes() bool { return p == End || p == Alone }

// matches counts a note that is alone as both a beginning and an end.
func (p Place) matches(q Place) bool {
	return p == q || p.opens() && q.opens() || p.closes() && q.closes()
}

// A Context is what the paper calls note information.
type Context struct {
	Key    int     `json:"key"` // MIDI number
	Length float64 `json:"length_s"`
	// The intervals, in semitones, are 0 across a rest.
	FromPrevious int   `json:"from_previous"`
	ToNext       int   `json:"to_next"`
	Place        Place `json:"place"`
}

// A Note is one note of a performance or a score.
type Note struct {
	analysis.Span
	Context
	Cents float64 // as sung, above 1 Hz
	// Heard leaves out the faint edges of the note, where the pitch is the voice starting or dying and no choice of the singer.
	Heard analysis.Span
}

// ScoreNotes gives the notes of a MIDI melody their contexts.
func ScoreNotes(written []score.Note) []Note {
	notes := make([]Note, len(written))
	for i, n := range written {
		span := analysis.Span{Start: n.Start, End: n.End}
		notes[i] = Note{span, Context{Key: n.Key}, pitch.KeyCents(float64(n.Key)), span}
	}
	return withContexts(notes)
}

// SungNotes gives the notes that an analysis found their contexts.
func SungNotes(r *analysis.Result, levelDB []float64) []Note {
	notes := make([]Note, len(r.Notes))
	for i, n := range r.Notes {
		notes[i] = Note{n.Span, Context{Key: int(math.Round(pitch.Key(n.Cents)))}, n.Cents, heard(n.Span, levelDB)}
	}
	return withContexts(notes)
}

// heard trims the edges of a note that lie more than faintDB under its usual level.
func heard(s analysis.Span, levelDB []float64) analysis.Span {
	const faintDB = 15
	from, to := s.Frames(len(levelDB))
	floor := analysis.Median(levelDB[from:to]) - faintDB
	for from < to && levelDB[from] < floor {
		from++
	}
	for from < to && levelDB[to-1] < floor {
		to--
	}
	return analysis.Span{Start: timeOf(from), End: timeOf(to)}
}

// withContexts fills in all but the keys.
func withContexts(notes []Note) []Note {
	joined := func(i int) bool { return i > 0 && i < len(notes) && notes[i].Start-notes[i-1].End <= phraseGap }
	for i := range notes {
		n := &notes[i]
		n.Length, n.Place = n.Duration(), Alone
		if joined(i) {
			n.FromPrevious, n.Place = n.Key-notes[i-1].Key, End
		}
		if joined(i + 1) {
			n.ToNext, n.Place = notes[i+1].Key-n.Key, Beginning
			if joined(i) {
				n.Place = Middle
			}
		}
	}
	return notes
}

func frameAt(seconds float64) int { return int(math.Round(seconds / pitch.Step)) }
func timeOf(frame int) float64    { return float64(frame) * pitch.Step }
