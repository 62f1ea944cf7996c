// Package analysis measures vibrato. A pitch and level contour comes in; its notes
// go out, with the sections of them that have vibrato and each one's rate and extent.
//
// The contour is repaired and smoothed, and its turning points found. The midline
// runs halfway between peaks and troughs (Rossignol et al., 1999), and the notes
// are the steps that fit it best. The default method detects a chain, which is a
// run of even turning points, a stretch that a sine fits, or one that the effect's
// own follower is sure of. It then measures by several methods, fused. Each
// published method has a file that names its paper.
//
// Times are in seconds from the start of the recording. Pitches are in cents
// above 1 Hz, and an extent is always the peak, half of peak to peak.
package analysis

import (
	"math"
	"sort"

	"github.com/vibfx/vibfx/internal/pitch"
)

// A Result is the analysis of one recording.
type Result struct {
	// Cents is the contour with the tracker's brief slips and gaps repaired, and
	// Midline is that contour, smoothed, without its vibrato. Both have a value
	// for each frame, which is NaN where there is no pitch.
	Cents, Midline []float64

	Turns    []Turn // every turning point of the pitch, in vibrato or not
	Notes    []Note
	Sections []Section
	Verdict  Verdict

	chains []Span // in which the turning points make vibrato
	levels []float64
}

// A Span is a stretch of time.
type Span struct{ Start, End float64 }

// Duration is the span's length.
func (s Span) Duration() float64 { return s.End - s.Start }

// Frames gives the span as the bounds of a slice of a contour of n frames.
func (s Span) Frames(n int) (from, to int) {
	frame := func(t float64) int { return int(min(max(math.Round(t/pitch.Step), 0), float64(n))) }
	return frame(s.Start), frame(s.End)
}

// of returns the frames of a contour that lie in the span.
func (s Span) of(contour []float64) []float64 {
	from, to := s.Frames(len(contour))
	return contour[from:max(from, to)]
}

// within returns the part of the span that lies in another. If there is none, its duration is not positive.
func (s Span) within(other Span) Span { return Span{max(s.Start, other.Start), min(s.End, other.End)} }

// overlapping returns those of some spans, in order and apart, that overlap s.
func overlapping(spans []Span, s Span) []Span {
	spans = spans[sort.Search(len(spans), func(i int) bool { return spans[i].End > s.Start }):]
	return spans[:sort.Search(len(spans), func(i int) bool { return spans[i].Start >= s.End })]
}

func spanOf(from, to int) Span { return Span{float64(from) * pitch.Step, float64(to) * pitch.Step} }

// A Turn is a peak or trough of the smoothed pitch. Within one voiced stretch,
// peaks and troughs alternate.
type Turn struct {
	Time  float64
	Cents float64
	Peak  bool
}

// A Note is a stretch over which the midline keeps one pitch, with the glide into it.
type Note struct {
	Span
	Cents float64 // the median of the midline
}

// A Section is a stretch of vibrato within one note.
type Section struct {
	Span
	Estimate         // the extent is in cents
	Cents    float64 // the median of the midline
	Note     int     // index in Result.Notes
	Delay    float64 // from the note's start to the section's

	// Regularity is 1 where all cycles are equally long and deep, and falls to
	// 0 as the differences between neighbours near half their size.
	Regularity float64

	Turns   []Turn
	Cycles  []Cycle
	Tremolo Tremolo
}

// An Estimate describes an oscillation. The zero value says that there is none.
type Estimate struct {
	Rate       float64 // Hz
	Extent     float64 // in the unit of the contour
	Confidence float64 // 0 to 1
}

// A Cycle runs from one turning point to the next of its kind.
type Cycle struct {
	Span
	Rate   float64 // Hz
	Extent float64 // cents
}

// Tremolo is the oscillation of the level during a section.
type Tremolo struct {
	Estimate         // the extent is in dB
	Phase    float64 // radians by which the level leads the pitch, at the vibrato's rate
}

// A Verdict sums up a recording.
type Verdict string

// The verdicts. They appear in JSON output, so they never change.
const (
	HasVibrato  Verdict = "vibrato"
	Straight    Verdict = "straight"
	Unsustained Verdict = "unsustained"
	Unpitched   Verdict = "unpitched"
	Silent      Verdict = "silence"
	TooShort    Verdict = "too-short"
)

// Explain puts the verdict in plain words.
func (v Verdict) Explain() string {
	switch v {
	case Straight:
		return "No vibrato: the notes are straight."
	case Unsustained:
		return "No vibrato: no pitch is held for long, as in speech or a quick passage."
	case Unpitched:
		return "No pitch found: this is noise, several voices at once, or outside --range."
	case Silent:
		return "Silence: nothing to measure."
	case TooShort:
		return "Too short to judge: vibrato needs about half a second of one note."
	default:
		return "Vibrato found."
	}
}
