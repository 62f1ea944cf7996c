package main

import (
	"math"
	"slices"

	"github.com/vibfx/vibfx/internal/dsp"
	"github.com/vibfx/vibfx/internal/pitch/midline"
)

var causalLoss = loss{harm: 0.015, slow: 0.36, whole: 0.3}

const (
	pitchWeight = 0.0005 // for each cent by which the extrapolated pitch is off, which the shifter needs everywhere

	// The weight of the square of the swing's second difference, from one reading to the next, on a
	// note that the tracker blurs by this much: one of 200 Hz.
	roughWeight, roughBlur = 0.55, 2e-6

	jitterShare   = 0.15 // by which an error counts that is too quick to be heard as a change of pitch
	settlingSteps = 4    // that the jitter filter needs at a batch's start
)

// roughness is the weight on a note of some blur. The lower the note, the more harmonics it has, and the sooner jitter fills the gaps between them.
func roughness(blur float64) float64 {
	lowness := dsp.Clamp(blur/roughBlur, 0.15, 1.5)
	return roughWeight * lowness * lowness
}

// hear smooths a value of each step much as the ear does a pitch, over some 25 ms. It is its own adjoint.
func hear(steps []residue, value func(*residue) *float64) {
	var x [batchSteps + 4]float64
	for i := range steps {
		x[i+2] = *value(&steps[i])
	}
	for i := range steps {
		*value(&steps[i]) = jitterShare*x[i+2] + (1-jitterShare)*(x[i]+4*x[i+1]+6*x[i+2]+4*x[i+3]+x[i+4])/16
	}
}

// startCausal sets the biases so that the fit begins from an extrapolation of the smoothed pitch, and a centre that holds still.
func startCausal(bias []float32) {
	bias[midline.OutCentres+midline.Centres], bias[midline.OutTerms+midline.Terms-1] = 3, 1
	copy(bias[midline.OutTerms:], []float32{-1.2, 0, -1.6, 0, 6, 3.6, -3, -1.6})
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

// judgeCausal runs [midline.Decision] over a lane, and takes the loss back to the network's outputs.
func judgeCausal(l *lane) (sum tally) {
	var decisions [batchSteps]midline.Decision
	var last [batchSteps]float64
	var steps [batchSteps]residue
	e, first := &l.episode, l.episode.first[l.at:]
	readings := e.readings[first[0]:first[batchSteps]]
	raw, dSwings := make([]float64, len(readings)), make([]float64, len(readings))
	each := func(i int, do func(j int, share float64)) {
		for j := first[i]; j < first[i+1]; j++ {
			do(j-first[0], 1/float64(first[i+1]-first[i]))
		}
	}
	for i := range steps {
		step, s := &e.steps[l.at+i], &steps[i]
		last[i] = l.decision.Last(step)
		l.decision.Next(step, l.out(i))
		decisions[i], s.label = l.decision, e.labels[l.at+i]
		if first[i] == first[i+1] {
			s.sure = 0
		}
		each(i, func(j int, _ float64) {
			r, d := &readings[j], &decisions[i]
			away := d.Pitch(&r.view) - d.Centre
			raw[j] = d.Share * min(max(away, -midline.MostSwing), midline.MostSwing)
		})
	}
	swings := filter(readings, raw)
	bend := func(j int) float64 { return swings[j] - 2*swings[j-1] + swings[j-2] }
	for i := range steps {
		s := &steps[i]
		if i < settlingSteps && l.at > 0 {
			s.sure = 0
		}
		each(i, func(j int, share float64) {
			if s.cents += share * (swings[j] - readings[j].swing); i > 0 && j >= 2 && steps[i-1].sure > 0 {
				s.rough += share * readings[j].rough * bend(j) * bend(j)
			}
		})
	}
	hear(steps[:], func(s *residue) *float64 { return &s.cents })
	sum.left, sum.harm = causalLoss.of(steps[:])
	hear(steps[:], func(s *residue) *float64 { return &s.dCents })

	for i := range steps {
		s := &steps[i]
		each(i, func(j int, share float64) {
			if dSwings[j] += share * s.dCents; i > 0 && j >= 2 && steps[i-1].sure > 0 {
				dBend := 2 * share * readings[j].rough * s.dRough * bend(j)
				dSwings[j], dSwings[j-1], dSwings[j-2] = dSwings[j]+dBend, dSwings[j-1]-2*dBend, dSwings[j-2]+dBend
			}
		})
	}
	unfilter(readings, dSwings)

	dCentre := 0.0
	for i := batchSteps - 1; i >= 0; i-- {
		step, d, dOut := &e.steps[l.at+i], &decisions[i], l.dOut(i)
		sum.verdict += judgeVerdict(l.out(i), dOut, steps[i].label)
		each(i, func(j int, share float64) {
			r := &readings[j]
			terms := r.view.Terms(d.Centre)
			cents, dPitch := d.Pitch(&r.view), 0.0
			if off := cents - r.pitch; math.Abs(off) < midline.MostSwing {
				size := math.Sqrt(off*off + 1)
				sum.verdict, dPitch = sum.verdict+share*pitchWeight*size, share*pitchWeight*off/size
			}
			dOut[midline.OutShare] += float32(dSwings[j] * raw[j] * (1 - d.Share))
			if math.Abs(cents-d.Centre) < midline.MostSwing {
				dPitch, dCentre = dPitch+dSwings[j]*d.Share, dCentre-dSwings[j]*d.Share
			}
			for k, term := range terms {
				dOut[midline.OutTerms+k] += float32(dPitch * term)
			}
			if math.Abs(d.Centre-r.view.Cents) < midline.MostSwing {
				dCentre += dPitch * float64(l.out(i)[midline.OutTerms+midline.Terms-1]) * r.view.Bend()
			}
		})
		for k, w := range d.Weights {
			centre := last[i]
			if k < midline.Centres {
				centre = float64(step.Centres[k])
			}
			dOut[midline.OutCentres+k] += float32(dCentre * w * (centre + step.Cents - d.Centre))
		}
		if dCentre *= d.Weights[midline.Centres]; math.Abs(last[i]) == midline.MostSwing {
			dCentre = 0
		}
	}
	return sum
}
