package main

import (
	"math"
	"slices"

	"github.com/vibfx/vibfx/internal/dsp"
	"github.com/vibfx/vibfx/internal/pitch/midline"
)

// What the causal network removes has jitter in it, which roughens the tone. It counts
// as an error against the vibrato's extent, and again by itself, for a wide vibrato hides none of it.
const (
	// The weight of a bend's square on a note that the tracker blurs by this much: one of 200 Hz.
	roughWeight, roughBlur = 0.35, 2e-6

	// The loss for each cent² by itself. Beyond the knee it rises as a level in dB does.
	jitterWeight, jitterKnee = 0.011, 10.0
)

const settlingSteps = 4 // that the jitter filter needs at a batch's start

// roughness is the weight on a note of some blur. The lower the note, the more harmonics it has, and the sooner jitter fills the gaps between them.
func roughness(blur float64) float64 {
	lowness := dsp.Clamp(blur/roughBlur, 0.3, 1.5)
	return roughWeight * lowness * lowness
}

// bend is how far swing j is from the sine that the two before it lie on, at the vibrato's rate.
func bend(readings []reading, swings []float64, j int) float64 {
	if j < 2 || !readings[j].joined || !readings[j-1].joined {
		return 0
	}
	return swings[j] - readings[j].turn*swings[j-1] + swings[j-2]
}

// unbend adds the gradient of a bend to those of its swings.
func unbend(readings []reading, dSwings []float64, j int, dBend float64) {
	if dBend != 0 {
		dSwings[j], dSwings[j-1], dSwings[j-2] = dSwings[j]+dBend, dSwings[j-1]-readings[j].turn*dBend, dSwings[j-2]+dBend
	}
}

// judgeRoughness returns the loss for the roughness by itself, and adds its gradient.
func judgeRoughness(steps []residue) (sum float64) {
	for i := range steps {
		s, weight := &steps[i], jitterWeight*float64(steps[i].sure)
		sum += weight * jitterKnee * math.Log1p(s.rough/jitterKnee)
		s.dRough += weight / (1 + s.rough/jitterKnee)
	}
	return sum
}

// filter returns the readings' swings as the engine's jitter filter leaves them.
func filter(readings []reading, swings []float64) []float64 {
	var f midline.JitterFilter
	filtered := make([]float64, len(swings))
	for j, v := range swings {
		filtered[j] = v + readings[j].filtered*(f.Linear(v)-v)
	}
	return filtered
}

// unfilter takes a gradient back through filter. A filter's adjoint is the same filter, run backwards.
func unfilter(readings []reading, gradient []float64) {
	var f midline.JitterFilter
	for j, v := range slices.Backward(gradient) {
		gradient[j] = (1-readings[j].filtered)*v + f.Linear(readings[j].filtered*v)
	}
}
