package analysis

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/vibfx/vibfx/internal/pitch"
)

// An excerpt is a stretch of a contour, of pitch or of level, that has no gaps.
type excerpt struct {
	context  []float64 // holds the stretch, and what is known on either side
	from, to int
}

// excerptOf cuts a span from a contour that has no gaps within it.
func excerptOf(contour []float64, s Span) excerpt {
	from, to := s.Frames(len(contour))
	return excerpt{contour, from, to}
}

// excerptOfAll is a stretch of which nothing is known on either side.
func excerptOfAll(x []float64) excerpt { return excerpt{x, 0, len(x)} }

func (e excerpt) values() []float64 { return e.context[e.from:e.to] }
func (e excerpt) frames() int       { return e.to - e.from }

// part is size frames of the excerpt, from its frame i on.
func (e excerpt) part(i, size int) excerpt { return excerpt{e.context, e.from + i, e.from + i + size} }

// edgeSlack, in seconds, lets a span drawn from crest to crest include both.
const edgeSlack = 0.025

// turns finds the turning points, timed from the excerpt's first frame.
// It looks past the ends, where alone a turning point on an end shows as one.
func (e excerpt) turns() []Turn {
	const (
		reach    = 0.12 // seconds
		faintest = 0.25 // of the oscillation's RMS, so that any unit will do
	)
	from, to := e.from, e.to
	for from > max(0, e.from-frames(reach)) && !math.IsNaN(e.context[from-1]) {
		from--
	}
	for to < min(len(e.context), e.to+frames(reach)) && !math.IsNaN(e.context[to]) {
		to++
	}
	smooth := Smoothed(e.context[from:to])
	spread := floats.Norm(swingOf(smooth[e.from-from:e.to-from]), 2) / math.Sqrt(float64(e.frames()))
	turns := findTurns(smooth, float64(from-e.from)*pitch.Step, max(faintest*spread, 1e-6))
	return slices.Clip(turnsWithin(turns, Span{-edgeSlack, float64(e.frames())*pitch.Step + edgeSlack}))
}
