// Package synth sings: it turns a pitch curve and a level curve into a voice,
// a bowed string or a plain tone, for the demo, for scores and for tests.
//
// The model is source and filter, worked out partial by partial, so nothing
// aliases and the pitch and the level are exactly those asked for.
package synth

import (
	"math"
	"math/rand/v2"

	"github.com/vibfx/vibfx/internal/dsp"
)

// DefaultLevelDB is the level of a Voice that gives none.
const DefaultLevelDB = -18

const (
	stepsPerSecond = 1000 // the curves are read this often and joined by straight lines
	gateSteps      = 5    // a rest is entered and left over this many steps, so as not to click
	lowestHz       = 10   // a pitch below this is a rest
	// Partials fade out between these shares of the sample rate, which leaves
	// room below half of it for the sidebands of their modulation.
	fadeFrom, fadeTo = 0.44, 0.48
)

// A Voice is a performance. Only Pitch must be given.
type Voice struct {
	Pitch  Curve   // in Hz; 0 or NaN is a rest
	Level  Curve   // RMS in dB against full scale, before Breath; nil means DefaultLevelDB
	Timbre Timbre  // nil means Ah
	Breath float64 // RMS of the breath noise as a share of the tone's: 0.03 is 30 dB down
	Seed   uint64  // picks the noise
}

// Render returns the first seconds of the performance, in mono.
func (v Voice) Render(sampleRate int, seconds float64) []float32 {
	out := make([]float32, int(math.Round(seconds*float64(sampleRate))))
	v.Stream(sampleRate).Fill(out)
	return out
}

// A Stream sings a Voice from time 0 on, in constant memory.
type Stream struct {
	voice      Voice
	sampleRate float64
	steps      int
	gate       int     // 0 in a rest, up to gateSteps
	phase      float64 // of the fundamental, in cycles
	from, to   moment  // the ends of the current step
	breath     breath

	turn, power []complex128 // per sample of the step: the phasors of the fundamental and of one partial
	sound       []float64    // the current step
	unread      []float64
}

// A moment is the sound at one instant.
type moment struct {
	hz, rms  float64
	partials []complex128
}

// Stream starts the performance. The samples do not depend on how Fill cuts them up.
func (v Voice) Stream(sampleRate int) *Stream {
	if v.Level == nil {
		v.Level = Constant(DefaultLevelDB)
	}
	if v.Timbre == nil {
		v.Timbre = Ah
	}
	n := max(1, sampleRate/stepsPerSecond)
	s := &Stream{
		voice: v, sampleRate: float64(sampleRate), gate: gateSteps,
		breath: newBreath(float64(sampleRate), rand.New(rand.NewPCG(v.Seed, 0))),
		turn:   make([]complex128, n), power: make([]complex128, n), sound: make([]float64, n),
	}
	if !(v.Pitch(0) >= lowestHz) {
		s.gate = 0
	}
	s.readCurves()
	return s
}

// Fill writes the next len(out) samples.
func (s *Stream) Fill(out []float32) {
	for i := range out {
		if len(s.unread) == 0 {
			s.readCurves()
			s.sing()
			s.unread = s.sound
		}
		out[i], s.unread = float32(s.unread[0]), s.unread[1:]
	}
}

// readCurves moves on one step.
func (s *Stream) readCurves() {
	t := float64(s.steps*len(s.sound)) / s.sampleRate
	s.steps++
	s.from, s.to = s.to, moment{hz: s.to.hz, partials: s.from.partials[:0]}

	rms := s.from.rms * float64(s.gate-1) / float64(max(1, s.gate))
	if hz := s.voice.Pitch(t); hz >= lowestHz && hz < fadeTo*s.sampleRate {
		if s.gate == 0 {
			s.from.hz = hz
		}
		s.to.hz, s.gate = hz, min(s.gate+1, gateSteps)
		rms = math.Pow(10, s.voice.Level(t)/20) * float64(s.gate) / gateSteps
	} else {
		s.gate = max(s.gate-1, 0)
	}
	if rms > 0 {
		s.to.rms = rms
		s.to.partials = s.spectrum(s.to.partials, s.to.hz, rms)
	}
}

// spectrum appends the partials of a note, scaled to a level.
func (s *Stream) spectrum(partials []complex128, hz, rms float64) []complex128 {
	power, heard := 0.0, 0
	for k := 1; float64(k)*hz < fadeTo*s.sampleRate; k++ {
		f := float64(k) * hz
		a := scale(s.voice.Timbre(k, f), 1-dsp.Ramp(f/s.sampleRate, fadeFrom, fadeTo))
		partials = append(partials, a)
		if a != 0 {
			heard = k
			power += (real(a)*real(a) + imag(a)*imag(a)) / 2
		}
	}
	partials = partials[:heard]
	for k, a := range partials {
		partials[k] = scale(a, rms/math.Sqrt(power))
	}
	return partials
}

// sing works out the sound between s.from and s.to.
func (s *Stream) sing() {
	clear(s.sound)
	if s.from.rms == 0 && s.to.rms == 0 {
		return
	}
	n := float64(len(s.sound))
	for i := range s.sound {
		sin, cos := math.Sincos(2 * math.Pi * s.phase)
		s.turn[i], s.power[i] = complex(cos, sin), 1
		s.phase += mix(s.from.hz, s.to.hz, (float64(i)+0.5)/n) / s.sampleRate
		if s.voice.Breath > 0 {
			s.sound[i] = s.voice.Breath * mix(s.from.rms, s.to.rms, float64(i)/n) * s.breath.next()
		}
	}
	s.phase -= math.Floor(s.phase)

	sound := s.sound
	turn, power := s.turn[:len(sound)], s.power[:len(sound)]
	for k := range max(len(s.from.partials), len(s.to.partials)) {
		a := s.from.partial(k)
		slope := scale(s.to.partial(k)-a, 1/n)
		for i := range sound {
			z := power[i] * turn[i]
			power[i] = z
			sound[i] += real(a)*imag(z) + imag(a)*real(z)
			a += slope
		}
	}
}

func (m *moment) partial(k int) complex128 {
	if k < len(m.partials) {
		return m.partials[k]
	}
	return 0
}

func scale(z complex128, by float64) complex128 { return complex(real(z)*by, imag(z)*by) }
