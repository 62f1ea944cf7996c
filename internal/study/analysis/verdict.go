package analysis

import (
	"math"

	"gonum.org/v1/gonum/floats"

	"github.com/vibfx/vibfx/internal/pitch"
)

const (
	silenceDB      = -70 // no frame of a silent recording is louder
	shortestJudged = 0.4 // seconds
	// Speech holds a pitch, for sungSeconds at a time, in less than sungShare of its voiced frames.
	sungSeconds, sungShare = 0.12, 0.33
)

// verdict sums up the recording, or the part of it in a span that is not nil.
func (r *Result) verdict(levels []float64, only *Span) Verdict {
	s := spanOf(0, len(levels))
	if only != nil {
		s = s.within(*only)
	}
	for _, section := range r.Sections {
		if only == nil || section.Confidence >= leastConfidence/2 && section.Extent >= shallowest {
			return HasVibrato
		}
	}
	voiced := pitch.Step * float64(floats.Count(func(v float64) bool { return !math.IsNaN(v) }, s.of(r.Cents)))
	var sung float64
	for _, note := range r.Notes {
		if t := held(note.within(s).of(r.Midline), note.Cents); t >= sungSeconds {
			sung += t
		}
	}
	switch {
	case s.Duration() < shortestJudged:
		return TooShort
	case floats.Max(s.of(levels)) < silenceDB && voiced == 0:
		return Silent
	case voiced < shortestNote:
		return Unpitched
	case voiced < shortestJudged:
		return TooShort
	case sung < sungShare*voiced:
		return Unsustained
	default:
		return Straight
	}
}
