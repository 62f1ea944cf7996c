package synth

import (
	"math"

	"github.com/vibfx/vibfx/internal/dsp"
)

// DemoSeconds is the length of [Demo].
const DemoSeconds = 9.0

// A demoNote is sung from start to end. A note that starts as the one before
// ends is reached by a glide.
type demoNote struct {
	start, end  float64
	semitones   float64 // from concert A
	extentCents float64
}

var demoNotes = [...]demoNote{
	{0.25, 1.85, -7, 60}, {1.85, 2.15, -5, 0}, {2.15, 2.45, -3, 0}, {2.45, 4.45, 0, 80},
	{4.85, 6.05, -2, 60}, {6.05, 6.3, -3, 0}, {6.3, 6.55, -5, 0}, {6.55, 8.75, -7, 70},
}

// Demo is a phrase in two breaths, sung to "ah": four long notes with vibrato,
// and short ones between them without.
func Demo() Voice {
	return Voice{Pitch: demoPitch, Level: demoLevel, Timbre: Ah, Breath: 0.02}
}

func demoPitch(t float64) float64 {
	const (
		glide      = 0.05 // seconds either side of a note change
		scoop      = 0.12 // seconds to rise to the first note after a breath
		scoopCents = 70
	)
	start, _, ok := demoBreath(t)
	if !ok {
		return 0
	}
	cents := 0.0
	for _, n := range demoNotes {
		if n.start == start {
			cents = 100 * n.semitones
		} else if n.start > start {
			cents = mix(cents, 100*n.semitones, dsp.Ramp(t, n.start-glide, n.start+glide))
		}
	}
	cents -= scoopCents * (1 - dsp.Ramp(t, start, start+scoop))
	drift := 4*math.Sin(2*math.Pi*0.43*t) + 2*math.Sin(2*math.Pi*1.1*t+1)
	return 440 * math.Exp2((cents+drift+demoVibrato(t))/1200)
}

// demoVibrato gives cents. It blooms after the note's start, quickens as the
// note goes on, and no two cycles are alike.
func demoVibrato(t float64) float64 {
	for _, n := range demoNotes {
		if age := t - n.start; age >= 0 && t < n.end {
			cycles := 5.3*age + 0.12*age*age + 0.04*math.Sin(2*math.Pi*0.8*t)
			bloom := dsp.Ramp(age, 0.12, 0.55) * (1 - dsp.Ramp(t, n.end-0.12, n.end))
			return n.extentCents * bloom * (1 + 0.1*math.Sin(2*math.Pi*0.67*t)) * math.Sin(2*math.Pi*cycles)
		}
	}
	return 0
}

func demoLevel(t float64) float64 {
	const wobbleDBPerCent = 0.012 // loudness follows the vibrato, as a singer's does
	start, end, _ := demoBreath(t)
	envelope := dsp.Ramp(t, start, start+0.08) * (1 - dsp.Ramp(t, end-0.25, end))
	swell := 4 * math.Sin(math.Pi*(t-start)/(end-start))
	return -22 + swell + wobbleDBPerCent*demoVibrato(t) + 20*math.Log10(envelope)
}

// demoBreath finds the run of joined notes that is being sung at t.
func demoBreath(t float64) (start, end float64, ok bool) {
	for _, n := range demoNotes {
		if n.start != end {
			if t < n.start {
				break
			}
			start = n.start
		}
		end = n.end
	}
	return start, end, start <= t && t < end
}
