package effect

import (
	"math"

	"github.com/vibfx/vibfx/internal/dsp"
	"github.com/vibfx/vibfx/internal/pitch"
)

// A Meter tells what the engine is doing to the sound that is leaving it now.
// Pitches are 0 while that sound is unpitched.
type Meter struct {
	PitchHz     float64 // as performed
	MidlineHz   float64 // the same without the performer's vibrato
	OutputHz    float64 // what the engine is turning it into
	RateHz      float64 // of the performer's vibrato; 0 if there is none
	ExtentCents float64 // of the performer's vibrato; 0 if there is none
	LevelDB     float64 // RMS of the input against full scale; at least -120
	Clarity     float64 // how periodic the input is: 0 for noise, 1 for one clean note
	Notes       int     // notes begun so far

	// Withheld says in a few words what a pitched sound was taken for, if that
	// keeps the new vibrato from it, such as "a chord or a mix". Otherwise it is empty.
	Withheld string
}

// A refusal is a reason to withhold the new vibrato.
type refusal int

const (
	notRefused refusal = iota
	polyphonic
	aboveRange
	inBackground
)

var refusals = [...]string{polyphonic: "a chord or a mix", aboveRange: "a note above the range", inBackground: "background sound"}

// A reading is a Meter in the units that the audio thread has at hand.
type reading struct {
	cents, swing, shift float64 // cents is NaN if there is no pitch
	rate, extent        float64
	power, clarity      float64
	notes               int
	refusal             refusal
}

type meter struct{ cents, swing, shift, rate, extent, power, clarity, notes, refusal atomicFloat }

// update spares the audio thread a store's barrier when nothing has changed.
func update(a *atomicFloat, v float64) {
	if a.bits.Load() != math.Float64bits(v) {
		a.store(v)
	}
}

func (m *meter) publish(r *reading) {
	update(&m.cents, r.cents)
	update(&m.swing, r.swing)
	update(&m.shift, r.shift)
	update(&m.rate, r.rate)
	update(&m.extent, r.extent)
	update(&m.power, r.power)
	update(&m.clarity, r.clarity)
	update(&m.notes, float64(r.notes))
	update(&m.refusal, float64(r.refusal))
}

// Meter returns the latest readings, which change as a call of Process ends, every 3.3 ms of sound at most. While
// Process is running, they may come from two neighbouring moments.
func (p *Processor) Meter() Meter {
	m := &p.meter
	out := Meter{
		RateHz: m.rate.load(), ExtentCents: m.extent.load(),
		LevelDB: pitch.LevelDB(m.power.load()), Clarity: m.clarity.load(), Notes: int(m.notes.load()),
		Withheld: refusals[int(m.refusal.load())],
	}
	if cents := m.cents.load(); !math.IsNaN(cents) {
		out.PitchHz, out.MidlineHz, out.OutputHz = dsp.Ratio(cents), dsp.Ratio(cents-m.swing.load()), dsp.Ratio(cents+m.shift.load())
	}
	return out
}
