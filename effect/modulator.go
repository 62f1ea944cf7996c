package effect

import (
	"math"

	"github.com/vibfx/vibfx/internal/dsp"
	"github.com/vibfx/vibfx/internal/pitch/midline"
	"github.com/vibfx/vibfx/pitchshift"
	"github.com/vibfx/vibfx/vibrato"
)

const (
	existingSeconds = 0.04 // how fast the new vibrato follows the old one's coming and going
	bypassSeconds   = 0.04

	// A voice with this much noise, over this time, loses its pitch for moments this long. The new vibrato goes on through them.
	breathyNoise, noiseSeconds, dropoutSeconds = 0.12, 0.2, 0.025

	maxRiseCents   = 40.0 // a hop: a greater change of shift is a step, not a slope to go on with
	blurredClarity = 0.2  // and above, the sound has some period
	faintCents     = 0.05 // a move of the formants not worth a second grain
)

// A control is what the stages are to do for the next hop.
type control struct {
	time                  float64 // of the input, at the hop's middle
	shift                 pitchshift.Shift
	levelDB               float64
	steady                float64 // share of each harmonic's wobble to remove
	tremoloDB, held, rate float64 // as in the performer's Reading; 0 if there is no pitch
	reading               reading
}

// A modulator turns the parameters and the analysis into the change of pitch and level.
type modulator struct {
	sampleRate float64
	latency    float64 // seconds
	step       float64 // seconds a hop
	bender     bender
	oscillator *vibrato.Oscillator
	notes      notes
	voicing    voicing
	realigner  realigner
	residue    residue
	gauge      gauge
	jitter     midline.JitterFilter
	causal     bool // some of the old vibrato's first cycles gets through

	smooth     [paramCount]float64
	wet        float64 // 0 in bypass, and 1 out of it
	noise      float64 // share of the power that is not periodic, a running mean
	existing   float64
	retriggers uint32
	fresh      bool
	control    control
	cents      float64 // the last shift, at the middle of its hop
}

func newModulator(c Config, latency, hop int) *modulator {
	rate, foresight := float64(c.SampleRate), float64(latency)/float64(c.SampleRate)
	causal := foresight < midline.SmootherSeconds
	if causal {
		foresight = min(foresight, midline.CausalSeconds)
	}
	return &modulator{
		sampleRate: rate, latency: float64(latency) / rate, step: float64(hop) / rate,
		causal: causal, bender: bender{curve: c.Bend}, oscillator: vibrato.NewOscillator(c.Seed),
		notes: notes{carriedWithin: carriedSeconds - foresight},
	}
}

func (m *modulator) reset() {
	m.oscillator.Reset()
	m.notes.reset()
	m.noise, m.gauge = 0, gauge{}
	m.bender.wide, m.realigner, m.residue, m.jitter = false, realigner{}, residue{}, midline.JitterFilter{}
	m.voicing, m.control, m.existing, m.cents, m.fresh = voicing{background: newBackground()}, control{reading: reading{cents: math.NaN()}}, 0, 0, true
}

// next returns the next hop's control. lag is the shifter's, in frames.
func (m *modulator) next(p *params, a *analyzer, lag float64) *control {
	m.glide(p)
	// What matters to a period that begins in this hop is the pitch at its middle.
	at := a.now() - m.latency - lag/m.sampleRate + m.step/2
	heard, time := a.leaving(), at
	if heard.Hz > 0 {
		at += 0.5 / heard.Hz
	}
	r := a.follower.Read(at)
	pitched := heard.Hz > 0 && !math.IsNaN(r.Cents)
	if m.causal {
		r.Swing += midline.FilteredShare(heard.Window+heard.Latest.Window) * (m.jitter.Next(r.Swing, pitched) - r.Swing)
	}
	voiced := m.voicing.next(heard, a.later(backgroundHops), &r, m.step)
	wet := dsp.Ramp(m.wet, 0, 1)
	wave := wet * voiced.impose * m.wave(p, &r, pitched, heard.Clarity)

	strip, formant := wet*voiced.strip*m.smooth[Strip], m.smooth[Formant]
	c, last := &m.control, m.control.shift.PitchHz
	*c = control{}
	c.time, c.steady = time, strip*m.smooth[Steady]
	shown := &c.reading
	shown.cents, shown.power, shown.clarity, shown.notes, shown.refusal = math.NaN(), heard.Power, heard.Clarity, m.notes.count, voiced.refusal
	bend, hz := m.bender.next(a.now()-m.latency+m.step/2, m.cents, a)
	bend *= wet
	idle := wet == 0 || m.smooth[Strip] == 0 && m.smooth[Extent] == 0 && m.bender.curve == nil
	if !idle {
		m.realigner = realigner{}
	}
	if !pitched {
		m.gauge.interrupt(m.notes.rest >= restSeconds)
	}
	if !pitched && bend != 0 {
		m.shift(1200*dsp.Log2(hz), bend, bend*(1-formant))
		return c
	}
	if !pitched && !idle && last > 0 && m.notes.rest < dropoutSeconds && m.noise > breathyNoise {
		m.shift(1200*dsp.Log2(last), wave*m.smooth[Extent], 0)
		return c
	}
	if !pitched {
		// In a blurred moment between two notes, to take the lag home would be heard as a blip.
		if m.cents = 0; !idle && m.notes.rest < restSeconds && heard.Clarity > blurredClarity {
			c.shift.PitchHz = last
		}
		return c
	}
	m.noise += (1 - heard.Clarity - m.noise) * m.step / noiseSeconds
	removed, added := -strip*r.Swing, wave*m.smooth[Extent]+bend
	c.levelDB, c.tremoloDB, c.held, c.rate = wave*m.smooth[Tremolo], r.SwingDB, r.Held, r.Rate
	if m.bender.curve == nil {
		formant = max(formant, voiced.resample)
	}
	// Levelled harmonics hold the formants already, and overlap-add would set them swinging again.
	resampled := max(formant, m.smooth[Steady]*dsp.Ramp(r.Held, leastHeld, sureHeld))

	m.shift(r.Cents, removed+added, removed*(1-resampled)+added*(1-formant))
	if idle {
		c.shift = m.realigner.next(c.shift.PitchHz, lag/m.sampleRate, m.step)
	}

	shown.cents, shown.swing, shown.shift = r.Cents, r.Swing, removed+added
	shown.rate, shown.extent = m.gauge.next(&r, m.step)
	return c
}

// shift words a change of pitch in the control. held is the part of it that must leave the formants still.
func (m *modulator) shift(pitch, cents, held float64) {
	s := &m.control.shift
	s.PitchHz, s.OnTime = dsp.Ratio(pitch), m.bender.wide
	rise := dsp.Clamp(cents-m.cents, -maxRiseCents, maxRiseCents)
	if m.cents = cents; cents == 0 {
		return
	}
	s.Cents, s.Glide = cents-rise/2, rise/m.step // at the hop's start
	if math.Abs(held) < faintCents {
		s.FormantCents = s.Cents
	} else if held != cents {
		s.FormantCents = s.Cents - held
	}
}

// glide moves the parameters that would click towards their values.
func (m *modulator) glide(p *params) {
	share, step := m.step/(m.step+smoothingSeconds), m.step/bypassSeconds
	if m.fresh {
		share, step, m.retriggers, m.fresh = 1, 1, p.retriggers.Load(), false
	}
	m.wet = dsp.Clamp(1-p.get(Bypass), m.wet-step, m.wet+step)
	for _, param := range [...]Param{Strip, Steady, Extent, Variation, Tremolo, Formant} {
		m.smooth[param] = approach(m.smooth[param], p.get(param), share, 1e-3*specs[param].Max)
	}
}

// wave returns the new vibrato, as a share of its extent.
func (m *modulator) wave(p *params, r *vibrato.Reading, pitched bool, clarity float64) float64 {
	m.notes.next(r, pitched, clarity, m.step, m.oscillator)
	if retriggers := p.retriggers.Load(); retriggers != m.retriggers {
		m.retriggers = retriggers
		m.oscillator.Restart()
	}

	s := vibrato.Settings{
		Rate: p.get(Rate), Shape: vibrato.Shape(p.get(Shape)),
		Delay: p.get(Delay) / 1000, Attack: p.get(Attack) / 1000, Variation: m.smooth[Variation],
	}
	if rate := dsp.SyncedRate(int(p.get(Sync)), p.get(Tempo), specs[Rate].Max); rate > 0 {
		s.Rate, s.Locked = rate, true
	}
	fadingIn := m.notes.age < trialSeconds+s.Delay+s.Attack
	if pitched && fadingIn && m.causal && !s.Locked && s.Attack >= leastAlignedAttack {
		m.residue.align(m.oscillator, r.Cents-p.get(Strip)*r.Swing, r.Rate, m.step)
	} else {
		m.residue = residue{}
	}
	wanted := 1.0
	if p.get(Where) != 0 {
		wanted = r.Ongoing
	}
	m.existing = approach(m.existing, wanted, m.step/existingSeconds, 1e-3)
	return m.existing * m.oscillator.Next(m.step, s)
}
