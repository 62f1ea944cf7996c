package render

import (
	"math"

	"github.com/vibfx/vibfx/effect"
	"github.com/vibfx/vibfx/internal/offline/pitchplot"
	"github.com/vibfx/vibfx/internal/pitch"
)

const (
	readingsPerSecond = 100
	// A block that spans more readings than this leaves too few to follow a vibrato.
	mostMissedReadings = 2
)

// A monitor follows the effect's meter over the span that gets the effect.
type monitor struct {
	meter      func() effect.Meter
	span       window
	hop        int64 // frames between readings
	first, due int64 // the frames of the file at which to read the meter first, and next
	coarse     bool

	notes, lastNotes int
	voicing          voicing
	before, after    cycleHistogram

	tracing                       bool
	performed, midline, resulting pitchplot.Trace // if tracing
}

func newMonitor(meter func() effect.Meter, sampleRate int, latency int64, span window, tracing bool) *monitor {
	m := &monitor{meter: meter, span: span, hop: int64(sampleRate / readingsPerSecond), tracing: tracing}
	// At the usual rates, the effect then stops for a reading where it would for a decision.
	m.first = span.from + (m.hop-(span.from+latency)%m.hop)%m.hop
	m.due = m.first
	m.before.step = float64(m.hop) / float64(sampleRate)
	m.after.step, m.before.slowest = m.before.step, slowestSungHz
	return m
}

// reach tells the monitor that the file has left the effect up to a frame.
func (m *monitor) reach(frame int64) {
	if frame < m.due {
		return
	}
	reading := m.meter()
	m.coarse = m.coarse || frame-m.due > mostMissedReadings*m.hop
	for ; m.due <= frame; m.due += m.hop {
		if m.due <= m.span.to {
			m.add(&reading)
		}
	}
}

func (m *monitor) add(reading *effect.Meter) {
	pitched := reading.PitchHz > 0
	if pitched && (reading.Notes != m.lastNotes || m.notes == 0) {
		m.notes++
	}
	if !pitched || reading.Notes != m.lastNotes {
		m.before.endNote()
		m.after.endNote()
	}
	if pitched {
		m.lastNotes = reading.Notes
		m.before.add(reading.PitchHz, reading.MidlineHz)
		m.after.add(reading.OutputHz, reading.MidlineHz)
	}
	m.voicing.add(reading)
	if m.tracing {
		m.performed.Add(traced(reading.PitchHz))
		m.midline.Add(traced(reading.MidlineHz))
		m.resulting.Add(traced(reading.OutputHz))
	}
}

func traced(hz float64) float64 {
	if hz > 0 {
		return pitch.Cents(hz)
	}
	return math.NaN()
}

func (m *monitor) result() *Result {
	r := &Result{Notes: m.notes, Measured: !m.coarse, Withheld: m.voicing.withheld()}
	if r.Measured {
		r.Before, r.After = m.before.vibrato(), m.after.vibrato()
	}
	if warning := m.voicing.warning(); warning != "" {
		r.Warnings = []string{warning}
	}
	return r
}

func (m *monitor) picture(title string) *pitchplot.Picture {
	step := m.before.step
	start := float64(m.first) / float64(m.hop) * step
	return &pitchplot.Picture{Title: title, Start: start, Step: step * float64(m.performed.Stride()), Curves: []pitchplot.Curve{
		{Name: "before", Look: pitchplot.Before, Cents: m.performed.Cents},
		{Name: "after (as aimed)", Look: pitchplot.After, Cents: m.resulting.Cents},
		{Name: "midline", Look: pitchplot.Midline, Cents: m.midline.Cents},
	}}
}
