package effect

import (
	"math"

	"github.com/vibfx/vibfx/internal/dsp"
	"github.com/vibfx/vibfx/vibrato"
)

const (
	centredReach = 27 // frames each side of the one that is levelled

	// The follower needs this many seconds beyond all that to know a vibrato's start.
	leastLookAhead = 0.2
)

var additiveStyle = steadyStyle{
	harmonics: mostHarmonics, windowPeriods: 4, reaches: []int{4, 5, 6, 7, windowHops}, withPhase: true,
	memoryFrames: 25, ridge: 0.05, uneven: 1.5,
}

// An additive stage takes the wobble out of each harmonic's level and phase, ahead
// of the shifter, by adding the difference between the levelled harmonic and the
// measured one. That difference is slow, so breath and attacks pass as they are.
type additive struct {
	*harmonicAnalyzer
	carrier carrier
	frame   int // in frames of audio
	ahead   int // of the input, that add's frames are behind

	centred window
	fit     wobbleFit
	counts  *dsp.Tape[int] // of each frame's harmonics
	slips   []slip         // for each channel
	hops    int64

	corrections [][]float32 // for each channel, two frames: the one being added and the next
	sounding    int         // how many of those hold anything
	given       int         // frames of audio of the first that add has used
	tent        []float32
}

// newAdditive returns nil if the input is too little ahead of the shifter.
func newAdditive(c Config, ahead, hop int) *additive {
	frame := frameHops * hop
	if float64(ahead-additiveLead(hop)) < leastLookAhead*float64(c.SampleRate) {
		return nil
	}
	s := &additive{
		harmonicAnalyzer: newHarmonicAnalyzer(c, hop, additiveStyle), carrier: newCarrier(additiveLead(hop)+2*frame, hop),
		frame: frame, ahead: ahead, counts: dsp.NewTape[int](centredReach+1, 1), tent: make([]float32, 2*frame),
		slips: make([]slip, c.Channels),
	}
	for range c.Channels {
		s.corrections = append(s.corrections, make([]float32, 2*frame))
	}
	for i := range s.tent {
		s.tent[i] = 1 - float32(math.Abs(float64(i-frame)))/float32(frame)
	}
	s.centred = window{age: centredReach, ridge: s.ridge, uneven: s.uneven}
	const bell = 2*centredReach + 1
	dsp.Hann(s.centred.fit[windowFrames-bell:])
	later := float32(0) // the trend is the mean under the same bell, so a change counts by the bell's share after it
	for i := windowFrames - 1; i >= 0; i-- {
		later += s.centred.fit[i]
		if s.centred.departure[i] = -later; i < windowFrames-centredReach {
			s.centred.departure[i]++
		}
	}
	return s
}

// additiveLead is how far the carrier runs ahead of the shifter's input.
func additiveLead(hop int) int { return ((centredReach+1)*frameHops + windowHops) * hop }

func (s *additive) reset() {
	s.harmonicAnalyzer.reset()
	s.carrier.reset()
	s.counts.Reset()
	clear(s.slips)
	for _, x := range s.corrections {
		clear(x)
	}
	s.hops, s.sounding, s.given = 0, 0, 0
}

// add returns the frames that are about to enter the shifter, corrected: in store, or else as they are.
func (s *additive) add(store, dry [][]float32) [][]float32 {
	n := len(dry[0])
	if s.given += n; s.sounding == 0 {
		return dry
	}
	for c, x := range dry {
		dsp.Offset(store[c], x, s.corrections[c][s.given-n:], false)
	}
	return store
}

// update runs once a hop. amount is the share of the wobble to remove.
func (s *additive) update(in *input, f *vibrato.Follower, amount float64) {
	s.hops++
	next := s.hops*int64(s.hop) - int64(s.ahead) // the input's frame that enters the shifter next
	end := next + int64(additiveLead(s.hop))
	var r vibrato.Reading
	if amount != 0 {
		r = f.Peek((float64(end) - float64(s.hop)/2) / s.rate)
	}
	s.carrier.extend(r, s.hop, s.rate)
	if s.hops%frameHops != 0 {
		return
	}
	s.listen(in, f, end)
	s.counts.Add(s.count)
	if s.given = 0; s.sounding > 0 {
		for _, x := range s.corrections {
			copy(x, x[s.frame:])
			clear(x[s.frame:])
		}
		s.sounding--
	}
	if count := s.counts.Last(centredReach + 1)[0]; count > 0 && amount != 0 {
		t := float64(next+int64(s.frame)) / s.rate
		r = f.Peek(t)
		s.correct(count, newBasis(phasor(f, &r, t)), amount*dsp.Ramp(r.Held, leastHeld, sureHeld))
	} else {
		clear(s.slips)
	}
}

// listen measures the frame whose longest window would end with the carrier, at the input's frame end.
func (s *additive) listen(in *input, f *vibrato.Follower, end int64) {
	middle, unbroken := windowHops*s.hop, s.carrier.unbroken*s.hop
	var r vibrato.Reading
	if unbroken > middle {
		r = f.Peek(float64(end-int64(middle)) / s.rate)
	}
	if r.Held <= leastHeld {
		s.skip()
		return
	}
	taper := s.taper(dsp.Ratio(r.Cents - r.Swing))
	if before := middle + len(taper)/2; unbroken >= before {
		s.measure(in, f, &r, end-int64(before), taper, s.carrier.cos.Last(before), s.carrier.sin.Last(before))
	} else {
		s.skip()
	}
}

// correct adds the correction for the frame in the middle of those measured.
func (s *additive) correct(count int, b basis, amount float64) {
	n, wide, l := 2*s.frame, dsp.Padded(2*s.frame), &s.levelling
	cos, sin := s.carrier.cos.Last(additiveLead(s.hop))[:wide], s.carrier.sin.Last(additiveLead(s.hop))[:wide]
	re, im := s.re[:wide], s.im[:wide]
	var terms [partSize]complex64
	for c, h := range s.channels {
		frames := h.values.Last(centredReach + 2)
		before, values := frames[0][:count+1], frames[1][:count+1]
		s.fit.weigh(&s.centred, s.history)
		s.fit.fit(&s.centred, s.history, h, phases+columns(count))
		s.fit.wobble(l.wobble[:phases+columns(count)], b, &s.centred, s.history, h)
		l.level(h, &s.fit, centredReach, count, amount)
		for k := 1; k <= count; k++ {
			turn := complex64(dsp.Phasor(float64(l.share[k]*l.wobble[phases+k]) * (-0.5 / math.Pi)))
			terms[k] = values[k] * complex(l.gain[k]*real(turn), l.gain[k]*imag(turn))
		}
		back := s.slips[c].next(terms[:count+1], values, before)
		for k, turn := 1, back; k <= count; k, turn = k+1, turn*back {
			terms[k] = terms[k]*(1+complex(l.share[k], 0)*(turn-1)) - values[k]
		}
		dsp.Series(re, im, cos, sin, terms[1:count+1])
		dsp.Mul(re[:n], re, s.tent)
		dsp.Offset(s.corrections[c], s.corrections[c], re, false)
	}
	s.sounding = 2
}
