package vibrato

import (
	"math"
	"math/rand/v2"

	"github.com/vibfx/vibfx/internal/dsp"
)

// A Shape is the form of one cycle of a new vibrato.
type Shape int

// The shapes. Each starts at the centre, rising, and peaks at the extent.
const (
	Sine Shape = iota
	Triangle
	Square
	Saw
	Natural // rises faster than it falls, and quickens late in a long note
	shapeCount
)

// Settings describe a new vibrato.
type Settings struct {
	Rate      float64 // Hz
	Shape     Shape
	Delay     float64 // seconds from a note's start
	Attack    float64 // seconds of fade-in
	Variation float64 // drift of rate and extent, 0 to 1
	Locked    bool    // the rate neither drifts nor quickens, to keep to a tempo
}

const (
	glideSeconds   = 0.02 // for a change of shape or depth, and for the fade at a new note
	resumeSeconds  = 0.08
	edgeSeconds    = 0.016 // a square's or a saw's jump: no voice or finger is faster
	driftSeconds   = 0.7   // between the drift's random values
	rateDrift      = 0.12  // at full variation, either way
	extentDrift    = 0.35
	alignedDepth   = 0.8 // share of the extent from which Align does nothing
	alignSeconds   = 0.1 // its time constant at full depth; the fainter the vibrato, the quicker it may be
	naturalSkew    = 0.3
	naturalQuicken = 0.12 // by the time a note is three seconds old
)

// An Oscillator makes a new vibrato. Its output never jumps, whatever changes.
// It is for one goroutine at a time.
type Oscillator struct {
	seed   uint64
	random rand.PCG

	phase           float64 // in cycles
	pull            float64 // cycles, that Align asks for
	age             float64 // of the note
	depth           float64
	restarting      bool // it is fading out for a new note
	paused, resumed bool
	shapes          [shapeCount]float64 // the share of each

	drift        float64 // how far from one random value to the next
	rate, extent [2]float64
}

// NewOscillator returns an oscillator at a note's start. The seed picks its drift.
func NewOscillator(seed uint64) *Oscillator {
	o := &Oscillator{seed: seed}
	o.Reset()
	return o
}

// Reset returns the oscillator to how it began.
func (o *Oscillator) Reset() {
	*o = Oscillator{seed: o.seed, drift: 1}
	o.random.Seed(o.seed, 0x76696266)
}

// Restart begins a new note: the vibrato fades out, waits for its delay and comes in again from the centre.
func (o *Oscillator) Restart() { o.age, o.restarting, o.paused, o.resumed = 0, true, false, false }

// Pause is Restart for a note that may yet turn out to carry the vibrato on: its phase keeps running.
func (o *Oscillator) Pause() { o.age, o.restarting, o.paused, o.resumed = 0, true, true, false }

// Resume brings a paused vibrato back without its delay.
func (o *Oscillator) Resume() { o.resumed = o.paused }

// Align draws the next step's phase towards another, in cycles from a rise through the
// centre, with a strength from 0 to 1. It acts only while a note's vibrato is fading in.
func (o *Oscillator) Align(phase, strength float64) {
	if pull := strength * (phase - o.phase - math.Floor(phase-o.phase+0.5)); !o.paused && !math.IsNaN(pull) {
		o.pull = dsp.Clamp(pull, -0.5, 0.5)
	}
}

// Next moves on by dt seconds, a few ms at most, and returns the vibrato as a
// share of its extent: from -1 to 1, give or take the variation.
func (o *Oscillator) Next(dt float64, s Settings) float64 {
	o.age += dt
	step := dt / glideSeconds
	depth := dsp.Ramp(o.age, s.Delay, s.Delay+max(s.Attack, glideSeconds))
	if o.resumed {
		depth, step = 1, dt/resumeSeconds
	} else if o.restarting {
		depth = 0
	}
	o.depth += dsp.Clamp(depth-o.depth, -step, step)
	if o.depth == 0 {
		if o.restarting, step = false, 1; !o.paused {
			o.phase = 0
		}
	}

	if o.drift += dt / driftSeconds; o.drift >= 1 {
		o.drift = 0
		o.rate, o.extent = [2]float64{o.rate[1], o.draw()}, [2]float64{o.extent[1], o.draw()}
	}
	u := dsp.Ramp(o.drift, 0, 1)
	rate := s.Rate
	if !s.Locked {
		rate *= 1 + s.Variation*rateDrift*(o.rate[0]+u*(o.rate[1]-o.rate[0]))
		rate *= 1 + o.shapes[Natural]*naturalQuicken*dsp.Ramp(o.age, 1, 3)
	}
	o.phase += rate*dt + o.pull*dsp.Ramp(o.depth, alignedDepth, 0)*dt/(dt+alignSeconds*o.depth)
	o.pull = 0
	o.phase -= math.Floor(o.phase)

	sum, total := 0.0, 1e-12
	for shape := range shapeCount {
		share := &o.shapes[shape]
		if shape == s.Shape {
			*share = min(1, *share+step)
		} else if *share == 0 {
			continue
		} else {
			*share = max(0, *share-step)
		}
		sum += *share * shape.at(o.phase, dsp.Clamp(rate*edgeSeconds, 1e-4, 0.4))
		total += *share
	}
	return o.depth * sum / total * (1 + s.Variation*extentDrift*(o.extent[0]+u*(o.extent[1]-o.extent[0])))
}

func (o *Oscillator) draw() float64 { return float64(o.random.Uint64()>>11)/(1<<52) - 1 }

// at returns the shape at a phase from 0 to 1. edge is a jump's length in cycles.
func (s Shape) at(phase, edge float64) float64 {
	triangle := 4*math.Abs(phase-0.25-math.Floor(phase+0.25)) - 1
	switch s {
	case Triangle:
		return -triangle
	case Square:
		return 2*dsp.Ramp(-triangle, -2*edge, 2*edge) - 1
	case Saw:
		return (2*phase - 2*dsp.Clamp((phase-0.5)/edge+0.5, 0, 1)) / (1 - edge)
	case Natural:
		return dsp.Sine(phase + naturalSkew/(2*math.Pi)*dsp.Sine(phase))
	default:
		return dsp.Sine(phase)
	}
}
