package effect

import (
	"math"

	"github.com/vibfx/vibfx/internal/dsp"
	"github.com/vibfx/vibfx/vibrato"
)

// resonatorWidth is each resonator's bandwidth as a share of the pitch. A wider
// one would bend its neighbours' phases, and a narrower one ring after the note.
const resonatorWidth = 1.0 / 6

// A gain that moves quickly puts sidebands between the harmonics, and the sooner
// the lower the note. So in a frame it goes only a share of the way to its target:
// the least on a low note, and the most on a high one. The overall level goes levelShare a hop.
const (
	lowHz, highHz                 = 110.0, 350.0
	leastGainShare, mostGainShare = 0.26, 0.72
	levelShare                    = 0.6
)

// resonators take the wobble out of each harmonic's level, after the shifter and
// with no look-ahead. A resonator on each harmonic picks it out, and is added back
// with the gain that the note's earlier cycles predict. The overall level goes
// by the follower, which has a fresher measure of it.
type resonators struct {
	*harmonicAnalyzer
	latency, lead int // frames: the carrier ends lead ahead of the output
	hops          int64

	banks         [][partSize / dsp.BankSize]dsp.Bank // for each channel
	gains         [][mostHarmonics]float32            // that the banks will have at the frame's end
	before, after *dsp.Tape[float32]                  // the analysed channel
	level         envelope                            // takes out the overall level's swing
	levelDB       float64
	settled       float64 // time constants for which they have been
	active        int     // banks of each channel that are running
}

func newResonators(c Config, latency, hop int) *resonators {
	a := newHarmonicAnalyzer(c, hop, 0, false, 2, 3, 4, 5, 7, windowHops)
	return &resonators{
		harmonicAnalyzer: a, latency: latency, lead: min(latency, 2*hop),
		before: dsp.NewTape[float32](windowHops*hop, hop), after: dsp.NewTape[float32](windowHops*hop, hop),
		level: newEnvelope(hop),
		banks: make([][partSize / dsp.BankSize]dsp.Bank, c.Channels), gains: make([][mostHarmonics]float32, c.Channels),
	}
}

func (s *resonators) reset() {
	s.harmonicAnalyzer.reset()
	s.before.Reset()
	s.after.Reset()
	s.level.reset()
	clear(s.banks)
	clear(s.gains)
	s.hops, s.active, s.settled, s.levelDB = 0, 0, 0, 0
}

// add corrects the frames that have left the shifter.
func (s *resonators) add(wet [][]float32, analysed int) {
	copy(s.before.Grow(len(wet[0])), wet[analysed])
	for c, x := range wet {
		for i := range s.active {
			s.banks[c][i].Resonate(x)
		}
	}
	copy(s.after.Grow(len(wet[0])), wet[analysed])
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
	s.hops++
	end := s.hops*int64(s.hop) - int64(s.latency-s.lead)
	var r vibrato.Reading
	if c.steady != 0 {
		r = f.Peek((float64(end) - float64(s.hop)/2) / s.rate)
	}
	s.carrier.extend(r, s.hop, s.rate)
	if s.hops%frameHops == 0 {
		middle := windowHops * s.hop
		if r.Held > 0 {
			middle = len(s.taper(dsp.Ratio(r.Cents-r.Swing-sameNoteCents))) / 2
		}
		s.measure(in, f, end, middle)
		s.aim(c, &r)
	}
	levelDB := -c.steady * c.tremoloDB
	if s.active > 0 && !math.IsNaN(c.reading.cents) {
		hz := dsp.Ratio(c.reading.cents + c.reading.shift)
		s.tune(hz)
		levelDB -= s.addedDB(hz)
	}
	if s.levelDB = approach(s.levelDB, levelDB, levelShare, 1e-3); math.IsNaN(c.reading.cents) {
		s.levelDB = 0
	}
	s.level.aim(s.levelDB)
}

// aim sets the gains moving to their values for the end of the next frame.
func (s *resonators) aim(c *control, r *vibrato.Reading) {
	count, frame := s.count, float64(frameHops*s.hop)
	if math.IsNaN(c.reading.cents) {
		count = 0
	}
	if count == 0 && s.active == 0 {
		return
	}
	share := leastGainShare + (mostGainShare-leastGainShare)*dsp.Ramp(c.shift.PitchHz, lowHz, highHz)
	late := c.time + (frame/share-float64(s.hop)/2)/s.rate - s.time
	sin, cos := math.Sincos(2 * math.Pi * r.Rate * late)
	b, amount := newBasis(s.swing*complex(cos, sin)), c.steady*dsp.Ramp(r.Held, leastHeld, sureHeld)

	// A resonator rings as it starts, so its gain waits for a few of its time constants.
	s.settled += math.Pi * resonatorWidth * c.shift.PitchHz * frame / s.rate
	amount *= dsp.Ramp(s.settled, 2, 4)
	needed, l := (count+dsp.BankSize-1)/dsp.BankSize, &s.levelling
	if needed > s.active {
		s.settled, amount = 0, 0
	}
	scale := float32(2 * math.Pi * resonatorWidth * c.shift.PitchHz / s.rate) // undoes a resonator's own gain
	for ch, h := range s.channels {
		if count > 0 {
			h.recent.wobble(l.wobble[:columns(count)], b, &s.causal, s.history, h)
			l.wobble[0] = 0
			l.level(h, &h.recent, 0, count, amount)
		}
		for k, from := range &s.gains[ch] {
			to, bank := float32(0), &s.banks[ch][k/dsp.BankSize]
			if k < count {
				to = from + float32(share)*(scale*(l.gain[k+1]-1)-from)
			}
			s.gains[ch][k], bank.Gain[k%dsp.BankSize], bank.Step[k%dsp.BankSize] = to, from, (to-from)*float32(1/frame)
			if from != 0 || to != 0 {
				needed = max(needed, k/dsp.BankSize+1)
			}
		}
	}
	for ch := range s.banks {
		clear(s.banks[ch][needed:])
	}
	s.active = needed
}

// tune puts the resonators on the harmonics of a pitch.
func (s *resonators) tune(hz float64) {
	sin, cos := math.Sincos(2 * math.Pi * hz / s.rate)
	turn, pole := complex(cos, sin), complex(1-math.Pi*resonatorWidth*hz/s.rate, 0)
	for i := range s.active {
		bank := &s.banks[0][i]
		for k := range dsp.BankSize {
			pole *= turn
			bank.Cos[k], bank.Sin[k] = float32(real(pole)), float32(imag(pole))
		}
		for c := 1; c < len(s.banks); c++ {
			s.banks[c][i].Cos, s.banks[c][i].Sin = bank.Cos, bank.Sin
		}
	}
}
