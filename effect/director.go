package effect

import (
	"math"

	"github.com/vibfx/vibfx/internal/dsp"
	"github.com/vibfx/vibfx/pitchshift"
	"github.com/vibfx/vibfx/vibrato"
)

const (
	existingSeconds = 0.04 // how fast the new vibrato follows the old one's coming and going
	bypassSeconds   = 0.04
	meterConfidence = 0.5 // from which the meter shows a vibrato

	maxRiseCents   = 40.0 // a hop: a greater change of shift is a step, not a slope to go on with
	blurredClarity = 0.2  // and above, the sound has some period
	faintCents     = 0.05 // a move of the formants not worth a second grain
)

// An order is what the stages are to do for the next hop.
type order struct {
	shift   pitchshift.Shift
	levelDB float64
	steady  float64 // share of each harmonic's swing to remove
	reading reading
}

// A director turns the parameters and what the listener heard into orders.
type director struct {
	sampleRate float64
	latency    float64 // seconds
	step       float64 // seconds a hop
	harmonics  bool    // a steady stage levels each harmonic, so the overall level needs nothing
	bender     bender
	oscillator *vibrato.Oscillator
	notes      notes
	solo       solo
	realigner  realigner

	smooth     [paramCount]float64
	wet        float64 // 0 in bypass, and 1 out of it
	existing   float64
	retriggers uint32
	fresh      bool
	order      order
	cents      float64 // the last shift, at the middle of its hop
}

func newDirector(c Config, latency, hop int, harmonics bool) *director {
	rate := float64(c.SampleRate)
	return &director{
		sampleRate: rate, latency: float64(latency) / rate, step: float64(hop) / rate,
		harmonics: harmonics, bender: bender{curve: c.Bend}, oscillator: vibrato.NewOscillator(c.Seed),
		notes: notes{carriedWithin: carriedSeconds - c.Latency.Seconds()},
	}
}

func (d *director) reset() {
	d.oscillator.Reset()
	d.notes.reset()
	d.bender.wide, d.realigner = false, realigner{}
	d.solo, d.order, d.existing, d.cents, d.fresh = solo{}, order{}, 0, 0, true
}

// direct returns the next hop's order. lag is the shifter's, in frames.
func (d *director) direct(p *params, l *listener, lag float64) *order {
	d.glide(p)
	// What matters to a period that begins in this hop is the pitch at its middle.
	at := l.now() - d.latency - lag/d.sampleRate + d.step/2
	heard := l.leaving()
	if heard.Hz > 0 {
		at += 0.5 / heard.Hz
	}
	r := l.follower.Read(at)
	pitched := heard.Hz > 0 && !math.IsNaN(r.Cents)
	solo := d.solo.next(heard, d.step)
	wet := dsp.Ramp(d.wet, 0, 1)
	wave := wet * solo * d.wave(p, &r, pitched)

	strip, formant := wet*d.smooth[Strip], d.smooth[Formant]
	o, last := &d.order, d.order.shift.PitchHz
	*o = order{
		steady:  strip * d.smooth[Steady],
		reading: reading{cents: math.NaN(), power: heard.Power, clarity: heard.Clarity, notes: d.notes.count},
	}
	bend, hz := d.bender.next(l.now()-d.latency+d.step/2, d.cents, l)
	bend *= wet
	idle := wet == 0 || strip == 0 && d.smooth[Extent] == 0 && d.bender.curve == nil
	if !idle {
		d.realigner = realigner{}
	}
	if !pitched && bend != 0 {
		o.shift = d.shift(1200*dsp.Log2(hz), bend, bend*(1-formant))
		return o
	}
	if !pitched {
		// In a blurred moment between two notes, to take the lag home would be heard as a blip.
		if d.cents = 0; !idle && d.notes.rest < restSeconds && heard.Clarity > blurredClarity {
			o.shift.PitchHz = last
		}
		return o
	}
	removed, added := -strip*r.Swing, wave*d.smooth[Extent]+bend
	o.levelDB = wave * d.smooth[Tremolo]
	resampled := formant
	if d.harmonics {
		// Levelled harmonics hold the formants already, and overlap-add would set them swinging again.
		resampled = max(formant, d.smooth[Steady]*r.Held)
	} else {
		o.levelDB -= o.steady * r.SwingDB
	}

	o.shift = d.shift(r.Cents, removed+added, removed*(1-resampled)+added*(1-formant))
	if idle {
		o.shift = d.realigner.next(o.shift.PitchHz, lag/d.sampleRate, d.step)
	}

	o.reading.cents, o.reading.swing, o.reading.shift = r.Cents, r.Swing, removed+added
	if solo < 0.5 {
		o.reading.refusal = polyphonic
	}
	if r.Ongoing > meterConfidence {
		o.reading.rate, o.reading.extent = r.Rate, r.Extent
	}
	return o
}

// shift words a change of pitch for the shifter. held is the part of it that must leave the formants still.
func (d *director) shift(pitch, cents, held float64) pitchshift.Shift {
	s := pitchshift.Shift{PitchHz: dsp.Ratio(pitch), OnTime: d.bender.wide}
	rise := dsp.Clamp(cents-d.cents, -maxRiseCents, maxRiseCents)
	if d.cents = cents; cents == 0 {
		return s
	}
	s.Cents, s.Glide = cents-rise/2, rise/d.step // at the hop's start
	if math.Abs(held) < faintCents {
		s.FormantCents = s.Cents
	} else if held != cents {
		s.FormantCents = s.Cents - held
	}
	return s
}

// glide moves the parameters that would click towards their values.
func (d *director) glide(p *params) {
	share, step := d.step/(d.step+smoothingSeconds), d.step/bypassSeconds
	if d.fresh {
		share, step, d.retriggers, d.fresh = 1, 1, p.retriggers.Load(), false
	}
	d.wet = dsp.Clamp(1-p.get(Bypass), d.wet-step, d.wet+step)
	for _, param := range [...]Param{Strip, Steady, Extent, Variation, Tremolo, Formant} {
		d.smooth[param] = approach(d.smooth[param], p.get(param), share, 1e-3*specs[param].Max)
	}
}

// wave returns the new vibrato, as a share of its extent.
func (d *director) wave(p *params, r *vibrato.Reading, pitched bool) float64 {
	d.notes.next(r, pitched, d.step, d.oscillator)
	if retriggers := p.retriggers.Load(); retriggers != d.retriggers {
		d.retriggers = retriggers
		d.oscillator.Restart()
	}

	s := vibrato.Settings{
		Rate: p.get(Rate), Shape: vibrato.Shape(p.get(Shape)),
		Delay: p.get(Delay) / 1000, Attack: p.get(Attack) / 1000, Variation: d.smooth[Variation],
	}
	if rate := dsp.SyncedRate(int(p.get(Sync)), p.get(Tempo), specs[Rate].Max); rate > 0 {
		s.Rate, s.Locked = rate, true
	}
	wanted := 1.0
	if p.get(Where) != 0 {
		wanted = r.Ongoing
	}
	d.existing = approach(d.existing, wanted, d.step/existingSeconds, 1e-3)
	return d.existing * d.oscillator.Next(d.step, s)
}
