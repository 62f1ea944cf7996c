package expression

import "math"

// A Kind is a kind of expression.
type Kind string

// The kinds. Libraries store these names.
const (
	KindVibrato   Kind = "vibrato"
	KindGlissup   Kind = "glissup"
	KindGlissdown Kind = "glissdown"
	KindKobushi   Kind = "kobushi"
)

// Kinds lists every kind.
func Kinds() []Kind { return []Kind{KindVibrato, KindGlissup, KindGlissdown, KindKobushi} }

// An Expression is one ornament with the note that it was sung on. It has the
// one set of parameters that its kind calls for.
type Expression struct {
	Kind  Kind    `json:"kind"`
	Time  float64 `json:"time_s"`  // of its start, in the recording
	Delay float64 `json:"delay_s"` // from the note's start to its own
	Note  Context `json:"note"`

	Vibrato   *Vibrato   `json:"vibrato,omitempty"`
	Glissando *Glissando `json:"glissando,omitempty"`
	Kobushi   Kobushi    `json:"kobushi,omitempty"`

	// Error is the RMS difference between the resynthesis and what was sung, in cents.
	Error float64 `json:"error_cents"`
}

// A shape is a resynthesised expression: cents against the note's pitch, from time 0 to length.
type shape struct {
	length float64
	at     func(t float64) float64
}

func (e Expression) shape() shape {
	switch g := e.Glissando; e.Kind {
	case KindGlissup:
		return shape{g.Length, g.at}
	case KindGlissdown:
		return shape{g.Length, func(t float64) float64 { return g.at(g.Length - t) }}
	case KindKobushi:
		return shape{e.Kobushi[4].Time, e.Kobushi.at}
	default:
		return e.Vibrato.shape()
	}
}

// Length is how long the expression lasts.
func (e Expression) Length() float64 { return e.shape().length }

// round keeps a library readable; the digits that it drops are far below what can be measured.
func round(v float64, decimals int) float64 {
	scale := math.Pow10(decimals)
	return math.Round(v*scale)/scale + 0
}
