package effect

import (
	"math"

	"github.com/vibfx/vibfx/internal/dsp"
	"github.com/vibfx/vibfx/vibrato"
)

const (
	frameHops = 3 // 10 ms between measurements of the harmonics

	// A harmonic is levelled to its trend over this many cycles either side, and frames at most.
	steadyCycles = 1.6
	steadyReach  = 30
	steadyEdge   = 3 // frames beyond a section, over which the levelling fades

	// The follower needs this many seconds beyond all that to know a section's start.
	steadyNotice = 0.2

	mostHarmonics, leastHarmonics = 28, 8
	topHarmonicHz                 = 5000.0

	// The longest window reaches this many hops each way: four periods at 67 Hz.
	windowHops    = 9
	windowPeriods = 4.0
)

// A steady takes the old vibrato's swing out of each harmonic's level and phase.
//
// As the pitch swings, each harmonic slides over the resonances of the throat,
// the instrument and the room, so it swells and lags in its own way, and that
// stays when the pitch is flattened. The stage measures each harmonic against a
// carrier that follows the tracked pitch, and adds to the sound the difference
// between the harmonic's trend and itself. That difference is slow, so breath
// and attacks pass as they are.
type steady struct {
	rate       float64
	hop, frame int // in frames of audio
	ahead      int // of the input, that add's frames are behind

	carrier  carrier
	windows  [][]float32 // by rising length
	channels []harmonics
	frames   *dsp.Tape[steadyFrame]
	weights  trendWeights
	hops     int64
	given    int // frames of each channel's correction that add has used

	re, im, tent []float32
}

// A steadyFrame is what all channels share at one measurement.
type steadyFrame struct {
	harmonics int // 0 outside a vibrato
	rate      float64
}

// newSteady returns nil if the input is too little ahead of the shifter.
func newSteady(c Config, ahead, hop int) *steady {
	s := &steady{rate: float64(c.SampleRate), hop: hop, frame: frameHops * hop, ahead: ahead}
	if float64(ahead-s.lead()) < steadyNotice*s.rate {
		return nil
	}
	s.carrier = newCarrier(s.lead()+2*s.frame, hop)
	for _, hops := range []int{4, 5, 6, 7, windowHops} {
		s.windows = append(s.windows, dsp.Hann(make([]float32, 2*hops*hop)))
	}
	for range c.Channels {
		s.channels = append(s.channels, newHarmonics(s.frame))
	}
	s.frames = dsp.NewTape[steadyFrame](2*steadyReach+1, 1)
	n := 2 * windowHops * hop
	s.re, s.im, s.tent = make([]float32, dsp.Padded(n)), make([]float32, dsp.Padded(n)), make([]float32, 2*s.frame)
	for i := range s.tent {
		s.tent[i] = 1 - float32(math.Abs(float64(i-s.frame)))/float32(s.frame)
	}
	return s
}

// lead is how far the carrier runs ahead of the shifter's input.
func (s *steady) lead() int { return (steadyReach+1)*s.frame + windowHops*s.hop }

func (s *steady) reset() {
	s.carrier.reset()
	s.frames.Reset()
	for c := range s.channels {
		s.channels[c].reset()
	}
	s.hops, s.given = 0, 0
}

// add corrects the frames that are about to enter the shifter.
func (s *steady) add(wet [][]float32) {
	for c, x := range wet {
		if h := &s.channels[c]; h.sounding > 0 {
			for i, v := range h.correction[s.given : s.given+len(x)] {
				x[i] += v
			}
		}
	}
	s.given += len(wet[0])
}

// work runs once a hop. amount is the share of the swing to remove.
func (s *steady) work(in *input, f *vibrato.Follower, amount float64) {
	s.hops++
	next := s.hops*int64(s.hop) - int64(s.ahead) // the input's frame that enters the shifter next
	end := next + int64(s.lead())
	var r vibrato.Reading
	if amount != 0 {
		r = f.Peek((float64(end) - float64(s.hop)/2) / s.rate)
	}
	s.carrier.extend(r, s.hop, s.rate)
	if s.hops%frameHops != 0 {
		return
	}
	s.measure(in, f, end)
	for c := range s.channels {
		s.channels[c].advance(s.frame)
	}
	s.given = 0
	s.correct(amount * f.Peek(float64(next+int64(s.frame))/s.rate).Confidence)
}

// measure takes the harmonics in the window that ends with the carrier, at the input's frame end.
func (s *steady) measure(in *input, f *vibrato.Follower, end int64) {
	centre := end - int64(windowHops*s.hop)
	frame, last := steadyFrame{}, s.frames.Last(1)[0]
	var window []float32
	if s.carrier.unbroken > windowHops {
		t, edge := float64(centre)/s.rate, float64(steadyEdge*s.frame)/s.rate
		r := f.Peek(t)
		pitch := dsp.Ratio(r.Cents - r.Swing)
		for _, window = range s.windows {
			if float64(len(window))*pitch > windowPeriods*s.rate {
				break
			}
		}
		covered := s.carrier.unbroken >= windowHops+len(window)/(2*s.hop)
		if covered && r.Rate > 0 && (r.Held > 0 || f.Peek(t-edge).Held > 0 || f.Peek(t+edge).Held > 0) {
			if frame = (steadyFrame{last.harmonics, r.Rate}); frame.harmonics == 0 {
				frame.harmonics = int(min(dsp.Clamp(topHarmonicHz/pitch, leastHarmonics, mostHarmonics), 0.42*s.rate/pitch))
			}
		}
	}
	s.frames.Add(frame)
	if frame.harmonics == 0 {
		for c := range s.channels {
			s.channels[c].skip()
		}
		return
	}
	n, before := dsp.Padded(len(window)), windowHops*s.hop+len(window)/2
	cos, sin := s.carrier.cos.Last(before)[:n], s.carrier.sin.Last(before)[:n]
	for c := range s.channels {
		dsp.Mul(s.re[:len(window)], window, in.tapes[c].From(end-int64(before)))
		clear(s.re[len(window):n])
		clear(s.im[:n])
		s.channels[c].measure(frame.harmonics, s.re[:n], s.im[:n], cos, sin)
	}
}

// correct adds the correction for the frame in the middle of those measured.
func (s *steady) correct(amount float64) {
	frames := s.frames.Last(2*steadyReach + 1)
	frame := frames[steadyReach]
	if frame.harmonics == 0 || amount == 0 {
		return
	}
	before, after := 0, 0
	for before < steadyReach && frames[steadyReach-before-1].harmonics > 0 {
		before++
	}
	for after < steadyReach && frames[steadyReach+after+1].harmonics > 0 {
		after++
	}
	cycle := s.rate / (frame.rate * float64(s.frame))
	if float64(before+after) < cycle {
		return
	}
	amount *= dsp.Ramp(float64(min(before, after)), -1, steadyEdge)
	s.weights.set(before, after, cycle)

	n, wide := 2*s.frame, dsp.Padded(2*s.frame)
	cos, sin := s.carrier.cos.Last(s.lead())[:wide], s.carrier.sin.Last(s.lead())[:wide]
	for c := range s.channels {
		h := &s.channels[c]
		h.synthesize(frame.harmonics, &s.weights, amount, s.re[:wide], s.im[:wide], cos, sin)
		dsp.Mul(s.re[:n], s.re, s.tent)
		h.overlap(s.re[:n])
	}
}
