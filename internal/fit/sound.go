package main

import (
	"math"

	"gonum.org/v1/gonum/dsp/fourier"

	"github.com/vibfx/vibfx/internal/dsp"
	"github.com/vibfx/vibfx/internal/pitch"
	"github.com/vibfx/vibfx/internal/synth"
)

const (
	synthRate    = 16000 // the tracker reads nothing above 8 kHz
	synthSeconds = 13    // with the longest room, this just fits a transform of 2¹⁸

	lingerSeconds = 0.4 // after a vibrato, the room's echo of it is neither right nor wrong to remove
)

// synthesize draws a performer, sounds a performance, and tracks it.
func synthesize(c chance) take {
	hz := c.pick(c.scaled(52, 1700), c.scaled(110, 600))
	var p performance
	if c.odds(0.07) {
		p = speak(c, pitch.Cents(c.scaled(90, 260)), synthSeconds)
	} else {
		p = newPerformer(c).perform(pitch.Cents(hz), synthSeconds)
	}
	timbres := []synth.Timbre{synth.Ah, synth.Eh, synth.Ee, synth.Oh, synth.Oo, synth.Bowed, synth.Bowed, synth.Tone(1, 0.3, 0.1, 0.04), synth.Tone(1, 0.7, 0.6, 0.4, 0.3, 0.2)}
	level := func(t float64) float64 { return p.levelDB[index(t, len(p.levelDB)-1)] }
	x := synth.Voice{
		Pitch: func(t float64) float64 { return pitch.Hz(float64(p.at(t).pitch)) + 0*level(t) },
		Level: func(t float64) float64 {
			if next := level(t + scoreStep); !math.IsNaN(next) {
				return synth.DefaultLevelDB + level(t) + math.Mod(t/scoreStep, 1)*(next-level(t))
			}
			return synth.DefaultLevelDB + level(t)
		},
		Timbre: timbres[c.IntN(len(timbres))], Breath: c.pick(c.scaled(0.001, 0.03), c.scaled(0.01, 0.3)), Seed: c.Uint64(),
	}.Render(synthRate, synthSeconds)
	if c.odds(0.4) {
		x = inRoom(c, x, synthRate)
	}
	floor, hiss := c.scaled(1e-5, 2e-3), c.pick(0, c.scaled(0.003, 0.06), c.scaled(0.003, 0.06))
	for i := range x {
		size := floor
		if math.IsNaN(level(float64(i) / synthRate)) {
			size += hiss
		}
		x[i] += float32(size * c.within(-1.7, 1.7))
	}
	lingering := 0.0 // steps for which the room may yet sound a vibrato
	for i, l := range p.score {
		if lingering--; !math.IsNaN(p.levelDB[i]) {
			lingering = max(lingering, float64(l.vibrato)*lingerSeconds/scoreStep)
		} else { // what is heard here is the room
			p.score[i] = label{pitch: float32(math.NaN()), sure: float32(1 - (1-unevenSure)*dsp.Ramp(lingering, 0, 1))}
		}
	}
	return track(x, synthRate).labelled(p.score)
}

// inRoom adds the diffuse echo of anything from a booth to a hall, heard from near or far.
func inRoom(c chance, x []float32, sampleRate int) []float32 {
	rate, seconds, belowDB := float64(sampleRate), c.scaled(0.3, 2.4), c.within(-1, 18)
	fft := fourier.NewFFT(dsp.PowerOfTwoFrom(len(x) + int(seconds*rate)))
	dry, echo := make([]float64, fft.Len()), make([]float64, fft.Len())
	for i, v := range x {
		dry[i] = float64(v)
	}
	fall := math.Pow(1e-3, 1/(seconds*rate))
	size := math.Sqrt(1-fall*fall) * math.Pow(10, -belowDB/20)
	for i := int(c.within(0.004, 0.025) * rate); i < int(seconds*rate); i, size = i+1, size*fall {
		echo[i] = size * c.NormFloat64()
	}
	echo[0] = 1
	spectrum := fft.Coefficients(nil, dry)
	for i, h := range fft.Coefficients(nil, echo) {
		spectrum[i] *= h
	}
	wet := make([]float32, len(x))
	for i, v := range fft.Sequence(dry, spectrum)[:len(x)] {
		wet[i] = float32(v / float64(fft.Len()))
	}
	return wet
}
