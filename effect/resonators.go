package effect

import (
	"math"

	"github.com/vibfx/vibfx/internal/dsp"
	"github.com/vibfx/vibfx/vibrato"
)

// resonatorWidth is each resonator's bandwidth as a share of the pitch. A wider
// one would let in the noise between the harmonics, and a narrower one miss its own.
const resonatorWidth = 1.0 / 20

// A gain that moves quickly puts sidebands between the harmonics, and the sooner
// the lower the note. So in a frame it goes only a share of the way to its target:
// the least on a low note, and all of it on a high one. The overall level goes levelShare a hop.
const (
	lowHz, highHz  = 110.0, 350.0
	leastGainShare = 0.4
	levelShare     = 0.6
)

// A measurement is late by half its window, so that is short, and the latest frames count most.
// Above the twelfth harmonic, the prediction is no better than none.
var resonatorStyle = steadyStyle{
	harmonics: 12, windowPeriods: 2.5, reaches: []int{2, 3, 4, 5, 7, windowHops}, halved: true,
	memoryFrames: 18, leak: 0.85, ridge: 0.12, uneven: 3,
}

// resonators take the wobble out of each harmonic's level, after the shifter and
// with no look-ahead. A resonator on each harmonic picks it out, and is added back
// with the gain that the note's earlier cycles predict. The overall level goes
// by the follower, which has a fresher measure of it.
type resonators struct {
	*harmonicAnalyzer
	latency, lead int // frames: the windows end lead ahead of the output
	hops          int64

	cos, sin         []float32 // a frame's carrier, whose pitch is steady
	turns, hz, cents float64   // its phase and pitch at the newest frame's middle

	banks         []dsp.Bank              // for each channel
	gains         [][dsp.BankSize]float32 // that the banks will have at the frame's end
	before, after *dsp.Tape[float32]      // the analysed channel
	level         envelope                // takes out the overall level's swing
	levelDB       float64
	active        bool    // the banks are running
	settled       float64 // time constants for which they have been
}

func newResonators(c Config, latency, hop int) *resonators {
	a := newHarmonicAnalyzer(c, hop, resonatorStyle)
	return &resonators{
		harmonicAnalyzer: a, latency: latency, lead: min(latency, 2*hop), cos: make([]float32, len(a.re)), sin: make([]float32, len(a.re)),
		before: dsp.NewTape[float32](windowHops*hop, hop), after: dsp.NewTape[float32](windowHops*hop, hop),
		level: newEnvelope(hop),
		banks: make([]dsp.Bank, c.Channels), gains: make([][dsp.BankSize]float32, c.Channels),
	}
}

func (s *resonators) reset() {
	s.harmonicAnalyzer.reset()
	s.before.Reset()
	s.after.Reset()
	s.level.reset()
	clear(s.banks)
	clear(s.gains)
	s.hops, s.active, s.settled, s.levelDB = 0, false, 0, 0
}

// add corrects the frames that have left the shifter.
func (s *resonators) add(wet [][]float32, analysed int) {
	if s.active {
		copy(s.before.Grow(len(wet[0])), wet[analysed])
		for c, x := range wet {
			s.banks[c].Resonate(x)
		}
		copy(s.after.Grow(len(wet[0])), wet[analysed])
	}
	s.level.apply(wet)
}

// addedDB is by how much the resonators have changed the level, over the last whole periods of a pitch.
func (s *resonators) addedDB(hz float64) float64 {
	period := s.rate / hz
	n := min(int(period*math.Ceil(float64(s.hop)/period)+0.5), windowHops*s.hop)
	before, after := s.before.Last(n), s.after.Last(n)
	return 10 * math.Ln2 / math.Ln10 * dsp.Log2(float64(dsp.Dot(after, after)+1e-20)/float64(dsp.Dot(before, before)+1e-20))
}

// update runs once a hop, with the control for the sound that leaves next.
func (s *resonators) update(in *input, f *vibrato.Follower, c *control) {
	if s.hops++; s.hops%frameHops == 0 {
		s.listen(in, f, c)
		s.aim(c)
	}
	levelDB := -c.steady * c.tremoloDB
	if s.active && !math.IsNaN(c.reading.cents) {
		hz := dsp.Ratio(c.reading.cents + c.reading.shift)
		s.tune(hz)
		levelDB -= s.addedDB(hz)
	}
	if s.levelDB = approach(s.levelDB, levelDB, levelShare, 1e-3); math.IsNaN(c.reading.cents) {
		s.levelDB = 0
	}
	s.level.aim(s.levelDB)
}

// listen measures the latest frame that it can.
func (s *resonators) listen(in *input, f *vibrato.Follower, c *control) {
	if c.steady == 0 || c.held <= leastHeld/2 {
		s.skip()
		return
	}
	taper := s.taper(dsp.Ratio(c.reading.cents - c.reading.swing))
	from := s.hops*int64(s.hop) - int64(s.latency-s.lead+len(taper)*s.stride)
	t := float64(from+int64(len(taper)*s.stride/2)) / s.rate
	r := f.Peek(t)
	if r.Held <= leastHeld || s.count > 0 && math.Abs(r.Cents-s.cents) > otherNoteCents {
		s.skip()
		return
	}
	hz := dsp.Ratio(r.Cents)
	if s.turns += (t - s.time) * (s.hz + hz) / 2; s.count == 0 {
		s.turns = 0
	}
	s.turns, s.hz, s.cents = s.turns-math.Floor(s.turns), hz, r.Cents
	turn, n := hz*float64(s.stride)/s.rate, dsp.Padded(len(taper))
	dsp.Spiral(s.cos[:n], s.sin, dsp.Phasor(s.turns-turn*float64(len(taper)/2)), dsp.Phasor(turn))
	s.measure(in, f, &r, from, taper, s.cos, s.sin)
}

// aim sets the gains moving to their values for the end of the next frame.
func (s *resonators) aim(c *control) {
	count, frame := s.count, float64(frameHops*s.hop)
	if count == 0 && !s.active {
		return
	}
	share := leastGainShare + (1-leastGainShare)*dsp.Ramp(c.shift.PitchHz, lowHz, highHz)
	late := c.time + (frame/share-float64(s.hop)/2)/s.rate - s.time
	b, amount := newBasis(s.swing*dsp.Phasor(c.rate*late)), c.steady*dsp.Ramp(c.held, leastHeld, sureHeld)

	// A resonator rings as it starts, so its gain waits for a few of its time constants.
	s.settled += math.Pi * resonatorWidth * c.shift.PitchHz * frame / s.rate
	amount *= dsp.Ramp(s.settled, 2, 4)
	if !s.active {
		s.settled, amount = 0, 0
	}
	s.active = count > 0
	l, scale := &s.levelling, float32(math.Pi*resonatorWidth*c.shift.PitchHz/s.rate) // undoes a resonator's own gain
	for ch, h := range s.channels {
		if count > 0 {
			h.recent.wobble(l.wobble[:columns(count)], b, &s.causal, s.history, h)
			l.wobble[0] = 0
			l.level(h, &h.recent, 0, count, amount)
		}
		bank := &s.banks[ch]
		for k, from := range s.gains[ch][:s.harmonics] {
			to := float32(0)
			if k < count {
				to = from + float32(share)*(scale*(l.gain[k+1]-1)-from)
			}
			s.gains[ch][k], bank.Gain[k], bank.Step[k] = to, from, (to-from)*float32(1/frame)
			s.active = s.active || from != 0
		}
	}
	if !s.active {
		clear(s.banks)
	}
}

// tune puts the resonators on the harmonics of a pitch.
func (s *resonators) tune(hz float64) {
	sine := dsp.Sine(hz / s.rate / 2)
	cos := 1 - 2*sine*sine
	kept := 1 - 2*math.Pi*resonatorWidth*hz/s.rate // of a resonator's energy, each sample
	bank, first, before := &s.banks[0], (1+kept)*cos, 1+kept
	for k := range s.harmonics {
		if float64(k+1)*hz > 0.45*s.rate { // at half the sample rate, it would ring for ever
			first, before, kept = 0, 0, 0
		}
		bank.First[k], bank.Second[k] = float32(first), float32(-kept)
		first, before = 2*cos*first-before, first
	}
	for c := 1; c < len(s.banks); c++ {
		s.banks[c].First, s.banks[c].Second = bank.First, bank.Second
	}
}
