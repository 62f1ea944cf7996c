// Package pitchshift changes the pitch of one voice or instrument by
// pitch-synchronous overlap-add (PSOLA), on a stream, with no look-ahead of its own.
//
// A grain is the input at one fractional delay, centred on a period's energy
// peak. From each grain to the next the shifter crossfades to a delay that is
// longer by the output's period less the input's. The pulses thus come at the
// new rate, each in its own shape, and the formants stay where they are.
package pitchshift

import (
	"fmt"
	"math"

	"github.com/vibfx/vibfx/internal/dsp"
)

const (
	lowestHz = 25.0
	maxCents = 1500.0

	// A grain stands alone for this share of a period each side of its centre.
	// Two grains' treble partly cancels, so a Hann window all the way dulls the
	// tone by a dB, and a much shorter crossfade roughens it.
	plateau = 0.15

	maxBlock = dsp.LongestRun // frames worked at a time
)

// A Shift tells a [Shifter] what to do. The zero Shift passes the input on.
type Shift struct {
	// PitchHz is the pitch of the input that is about to leave, or 0 if it has none.
	PitchHz float64

	// Cents is the change of pitch, up to 1,500 either way, and Glide its own
	// change in cents a second.
	Cents, Glide float64

	// FormantCents moves the formants: 0 holds them and Cents takes them along
	// with the pitch. They never stay more than three semitones behind it.
	FormantCents float64

	// OnTime keeps [Shifter.Lag] at 0, by mixing each grain from the two periods
	// between which it lies. That is smoother under a shift of semitones, and takes
	// about 2 dB of noise out of the tone. It needs a latency of eight periods.
	OnTime bool
}

// A Shifter shifts the pitch of any number of channels by one set of grains. It
// allocates nothing after [New], and is for one goroutine at a time.
type Shifter struct {
	sinc    dsp.Sinc
	latency int
	plan    planner

	now     int64 // frames given out
	fade    fade
	done    int // frames of the fade given out
	shift   Shift
	steered int64 // when
	scratch [3][]float32
}

// New returns a shifter that delays its input by latency frames: 16 at least,
// and a second at most. It repeats a period when it would otherwise run ahead of
// the input, so some 10 ms make for fewer repeats than the least.
func New(sampleRate, channels, latency int) (*Shifter, error) {
	if sampleRate < 1000 || channels < 1 || latency < dsp.SincTaps || latency > sampleRate {
		return nil, fmt.Errorf("pitchshift: cannot run %d channels at %d Hz with a latency of %d frames", channels, sampleRate, latency)
	}
	s := &Shifter{sinc: dsp.NewSinc(), latency: latency, plan: newPlanner(float64(sampleRate), channels, latency)}
	for i := range s.scratch {
		s.scratch[i] = make([]float32, dsp.Padded(maxBlock+1))
	}
	return s, nil
}

// Reset forgets all sound, and the last Shift.
func (s *Shifter) Reset() {
	for _, t := range s.plan.tapes {
		t.Reset()
	}
	s.plan.reset()
	s.now, s.fade, s.done, s.shift, s.steered = 0, fade{}, 0, Shift{}, 0
}

// Steer sets the shift for the periods that begin from now on. A Shift that
// holds a NaN, or a pitch below 25 Hz or above a quarter of the sample rate,
// counts as the zero Shift.
func (s *Shifter) Steer(shift Shift) {
	sum := shift.Cents + shift.Glide + shift.FormantCents
	if !(shift.PitchHz >= lowestHz && shift.PitchHz <= s.plan.rate/4) || math.IsNaN(sum-sum) {
		shift = Shift{}
	}
	if s.plan.trend = 0; shift.PitchHz > 0 && s.now > s.steered && math.Abs(s.shift.PitchHz/shift.PitchHz-1) < mostGrowth {
		s.plan.trend = (s.shift.PitchHz/shift.PitchHz - 1) / float64(s.now-s.steered)
	}
	s.shift, s.steered = shift, s.now
}

// Lag returns by how many frames the output is now later than its latency; it
// may be negative. A shift makes it wander by a few ms. It returns to 0 at once
// in unpitched sound, and slowly while there is no shift.
func (s *Shifter) Lag() float64 {
	if s.done >= s.fade.frames {
		return s.fade.to.centre()
	}
	return s.fade.from.centre() + s.fade.drift*float64(s.done)
}

// Process shifts in into out. Each holds one slice for each channel, all equally
// long, of finite samples. out may be in.
func (s *Shifter) Process(out, in [][]float32) {
	for at, frames := 0, len(in[0]); at < frames; {
		end := min(frames, at+maxBlock)
		for c, t := range s.plan.tapes {
			copy(t.Grow(end-at), in[c][at:end])
		}
		for at < end {
			if s.done >= s.fade.frames {
				s.begin()
			}
			n := end - at
			if s.fade.frames > 0 {
				n = min(n, s.fade.frames-s.done)
			}
			s.play(out, at, n)
			at, s.now, s.done = at+n, s.now+int64(n), s.done+n
		}
	}
}

// begin plans the fade from the grain that is centred now to the next.
func (s *Shifter) begin() {
	shift := s.shift
	glided := shift.Glide * min(float64(s.now-s.steered)/s.plan.rate, 1)
	if shift.Cents != 0 {
		shift.FormantCents += glided * dsp.Clamp(shift.FormantCents/shift.Cents, 0, 1)
	}
	shift.Cents = dsp.Clamp(shift.Cents+glided, -maxCents, maxCents)
	s.plan.next(&s.fade, &shift, s.now-int64(s.latency))
	s.done = 0
}

// play writes n frames of the present fade to out, from at on.
func (s *Shifter) play(out [][]float32, at, n int) {
	f, home := &s.fade, s.now-int64(s.latency)
	if f.frames == 0 {
		for c, t := range s.plan.tapes {
			copy(out[c][at:at+n], t.From(home))
		}
		return
	}
	leaving, coming := f.from, f.to
	leaving.lag += f.slope * dsp.Position(s.done)
	coming.lag -= f.slope * dsp.Position(f.frames-s.done)
	alone := int(float64(f.frames) * plateau)
	from, to := min(max(alone-s.done, 0), n), min(max(f.frames-alone-s.done, 0), n) // the crossfade's part of these frames
	if leaving == coming {
		from, to = n, n
	}
	coming.lag += f.slope * dsp.Position(from)
	old, next := s.scratch[0][:to], s.scratch[1][:n-from]
	for c, t := range s.plan.tapes {
		s.readGrain(old, t, home, leaving)
		s.readGrain(next, t, home+int64(from), coming)
		dsp.Crossfade(old[from:], next, s.done+from-alone, f.frames-2*alone)
		copy(out[c][at:], old)
		copy(out[c][at+to:], next[to-from:])
	}
}

func (s *Shifter) readGrain(dst []float32, t *dsp.Tape[float32], home int64, g grain) {
	if len(dst) == 0 {
		return
	}
	if s.read(dst, t, home, g.lag); g.share == 0 {
		return
	}
	twin := s.scratch[2][:len(dst)]
	s.read(twin, t, home, g.lag+g.twin)
	for i, v := range twin {
		dst[i] += g.share * (v - dst[i])
	}
}

func (s *Shifter) read(dst []float32, t *dsp.Tape[float32], home int64, lag dsp.Position) {
	back := lag.Whole() + dsp.SincTaps
	s.sinc.Read(dst, t.From(home-int64(back)), dsp.Position(back)*dsp.OneSample-lag, dsp.OneSample-s.fade.slope)
}
