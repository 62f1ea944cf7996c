package effect

import (
	"math"

	"github.com/vibfx/vibfx/internal/dsp"
	"github.com/vibfx/vibfx/internal/pitch"
	"github.com/vibfx/vibfx/vibrato"
)

const (
	// Shares of the power that is in other notes, over some time. Between the first two,
	// overlap-add begins to turn them into hash. Between the next a sound comes to be taken
	// for a chord or a mix, or between the last if it has a vibrato, as a player in a hall does.
	cleanRivals, roughRivals = 0.02, 0.05
	soloRivals, mixRivals    = 0.1, 0.16
	hallRivals, bandRivals   = 0.16, 0.24
	drownedRivals            = 0.75
	someClarity              = 0.3 // from which a sound counts, with or without a pitch
	rivalSeconds             = 0.3

	// Where the performer's own vibrato has been this likely, the sound is theirs, unless a room's tail could waver as widely by chance.
	doubtedVibrato, sureVibrato = 0.4, 0.7
	vibratoSeconds, roomCents   = 0.1, 16.0

	voicingFade, backgroundFade = 0.02, 0.035 // s
	doubtfulFade                = 0.12        // s: a mix has moments in which it nearly repeats
)

// voicing decides whether a pitched sound is the performer's, and so gets the new
// vibrato. Overlap-add would only roughen a chord or a mix, and hum or a room's
// tail should not move at all. Breath is no reason to hold back.
type voicing struct {
	amplitude, rivals float64 // running means
	last              float64 // share that the other notes had
	rest              float64 // seconds of silence or plain noise
	vibrato           float64
	background        background
	solo, foreground  float64 // 0 to 1
}

// A verdict says how a sound may be treated. Its shares go from 0 to 1.
type verdict struct {
	strip, impose float64 // of the old vibrato's removal, and of the new one
	resample      float64 // how far to let the formants move with the pitch
	refusal       refusal
}

// next takes the estimate and the reading for the sound that is leaving, dt after the last, and a later estimate if there is one.
func (v *voicing) next(e, later *pitch.Estimate, r *vibrato.Reading, dt float64) verdict {
	if e.Hz > 0 {
		v.last = e.Rivals
	} else if e.Chord || v.last > soloRivals { // the other notes have drowned it
		v.last = drownedRivals
	}
	if e.Clarity > someClarity {
		v.rest = 0
		// By amplitude, so that a quiet note after a loud one is soon judged on its own.
		weight := math.Sqrt(e.Power)
		v.amplitude += (weight - v.amplitude) * dt / rivalSeconds
		v.rivals += (weight*v.last + 1e-30 - v.rivals) * dt / rivalSeconds
	} else if e.Clarity == 0 {
		v.last = 0
		if v.rest += dt; v.rest > rivalSeconds { // what comes next is judged as the first sound is
			v.amplitude, v.rivals, v.solo = 0, 0, 0
		}
	}
	v.vibrato = approach(v.vibrato, r.Ongoing, dt/vibratoSeconds, 1e-3)
	stripped := dsp.Ramp(v.vibrato, doubtedVibrato, sureVibrato)
	foreground, rivals := 1.0, v.rivals/(v.amplitude+1e-20)
	solo := max(dsp.Ramp(rivals, mixRivals, soloRivals), stripped*dsp.Ramp(rivals, bandRivals, hallRivals))
	if v.background.next(later, dt) {
		foreground = stripped * dsp.Ramp(r.Extent, roomCents, 1.5*roomCents)
	}
	if v.foreground = approach(v.foreground, foreground, dt/backgroundFade, 1e-3); e.Hz > 0 {
		fade := voicingFade
		if solo > v.solo && rivals > soloRivals/2 {
			fade = doubtfulFade
		}
		v.solo = approach(v.solo, solo, dt/fade, 1e-3)
	}

	why := notRefused
	switch {
	case e.Above:
		why = aboveRange
	case e.Hz == 0 && !e.Chord:
	case foreground < 0.5:
		why = inBackground
	case solo < 0.5:
		why = polyphonic
	}
	return verdict{v.solo, v.solo * v.foreground, dsp.Ramp(rivals, cleanRivals, roughRivals), why}
}
