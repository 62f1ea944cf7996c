package render

import (
	"math"

	"github.com/vibfx/vibfx/effect"
	"github.com/vibfx/vibfx/internal/offline/pitchplot"
	"github.com/vibfx/vibfx/internal/pitch"
)

const (
	looksPerSecond = 100
	// A block that spans more looks than this leaves too few to follow a vibrato.
	mostMissedLooks = 2
)

// A watch follows the effect's meter over the span that gets the effect.
type watch struct {
	meter  func() effect.Meter
	span   window
	hop    int64 // frames between looks
	due    int64 // the frame of the file at which to look next
	coarse bool

	notes, lastNotes int
	texture          texture
	before, after    gauge

	tracing                       bool
	performed, midline, resulting pitchplot.Trace // if tracing
}

func newWatch(meter func() effect.Meter, sampleRate int, span window, tracing bool) *watch {
	w := &watch{meter: meter, span: span, hop: int64(sampleRate / looksPerSecond), due: span.from, tracing: tracing}
	w.before.step = float64(w.hop) / float64(sampleRate)
	w.after.step, w.before.slowest = w.before.step, slowestSungHz
	return w
}

// reach tells the watch that the file has left the effect up to a frame.
func (w *watch) reach(frame int64) {
	if frame < w.due {
		return
	}
	m := w.meter()
	w.coarse = w.coarse || frame-w.due > mostMissedLooks*w.hop
	for ; w.due <= frame; w.due += w.hop {
		if w.due <= w.span.to {
			w.look(m)
		}
	}
}

func (w *watch) look(m effect.Meter) {
	pitched := m.PitchHz > 0
	if pitched && (m.Notes != w.lastNotes || w.notes == 0) {
		w.notes++
	}
	if !pitched || m.Notes != w.lastNotes {
		w.before.endNote()
		w.after.endNote()
	}
	if pitched {
		w.lastNotes = m.Notes
		w.before.add(m.PitchHz, m.MidlineHz)
		w.after.add(m.OutputHz, m.MidlineHz)
	}
	w.texture.add(m)
	if w.tracing {
		w.performed.Add(traced(m.PitchHz))
		w.midline.Add(traced(m.MidlineHz))
		w.resulting.Add(traced(m.OutputHz))
	}
}

func traced(hz float64) float64 {
	if hz > 0 {
		return pitch.Cents(hz)
	}
	return math.NaN()
}

func (w *watch) result() *Result {
	r := &Result{Notes: w.notes, Gauged: !w.coarse, Withheld: w.texture.withheld()}
	if r.Gauged {
		r.Before, r.After = w.before.vibrato(), w.after.vibrato()
	}
	if doubt := w.texture.doubt(); doubt != "" {
		r.Warnings = []string{doubt}
	}
	return r
}

func (w *watch) picture(title string) *pitchplot.Picture {
	step := w.before.step
	start := float64(w.span.from) / float64(w.hop) * step
	return &pitchplot.Picture{Title: title, Start: start, Step: step * float64(w.performed.Stride()), Curves: []pitchplot.Curve{
		{Name: "before", Look: pitchplot.Before, Cents: w.performed.Cents},
		{Name: "after (as aimed)", Look: pitchplot.After, Cents: w.resulting.Cents},
		{Name: "midline", Look: pitchplot.Midline, Cents: w.midline.Cents},
	}}
}
