package main

import (
	"math"

	"github.com/vibfx/vibfx/internal/dsp"
	"github.com/vibfx/vibfx/internal/pitch/midline"
)

var causalLoss = loss{harm: 0.016, detune: 0.028, whole: 0.55, settled: 4.3}

const (
	pitchWeight = 0.0005 // for each cent by which the extrapolated pitch is off, which the shifter needs everywhere
	jitterShare = 0.15   // by which an error counts that is too quick to be heard as a change of pitch
	shareWeight = 0.004  // for removing anything where there is no vibrato, so that the sound is then left exactly as it is
)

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

// judgeCausal runs [midline.Decision] over a lane, and takes the loss back to the network's outputs.
func judgeCausal(l *lane) (sum tally) {
	var decisions [batchSteps]midline.Decision
	var last [batchSteps]float64
	var steps [batchSteps]residue
	e, first := &l.episode, l.episode.first[l.at:]
	readings := e.readings[first[0]:first[batchSteps]]
	raw := make([]float64, len(readings))
	each := func(i int, do func(j int, share float64)) {
		for j := first[i]; j < first[i+1]; j++ {
			do(j-first[0], 1/float64(first[i+1]-first[i]))
		}
	}
	for i := range steps {
		step, s := &e.steps[l.at+i], &steps[i]
		last[i] = l.decision.Last(step)
		l.decision.Next(step, l.out(i))
		decisions[i], *s = l.decision, e.residue(l.at+i)
		if first[i] == first[i+1] || i < settlingSteps && l.at > 0 {
			s.sure = 0
		}
		each(i, func(j int, _ float64) {
			r, d := &readings[j], &decisions[i]
			raw[j] = d.Share * dsp.Clamp(d.Pitch(&r.view)-d.Centre, -midline.MostSwing, midline.MostSwing)
		})
	}
	swings := filter(readings, raw)
	for i := range steps {
		s := &steps[i]
		each(i, func(j int, share float64) {
			bent := bend(readings, swings, j)
			s.cents, s.rough = s.cents+share*(swings[j]-readings[j].swing), s.rough+share*readings[j].rough*bent*bent
		})
	}
	hear(steps[:], func(s *residue) *float64 { return &s.cents })
	sum.left, sum.harm = causalLoss.of(steps[:])
	hear(steps[:], func(s *residue) *float64 { return &s.dCents })
	sum.harm += judgeRoughness(steps[:])

	dSwings := make([]float64, len(readings))
	for i := range steps {
		each(i, func(j int, share float64) {
			dSwings[j] += share * steps[i].dCents
			unbend(readings, dSwings, j, 2*share*readings[j].rough*steps[i].dRough*bend(readings, swings, j))
		})
	}
	unfilter(readings, dSwings)

	dChosen := 0.0
	for i := batchSteps - 1; i >= 0; i-- {
		d, out, dOut := &decisions[i], l.out(i), l.dOut(i)
		idle := shareWeight * float64(steps[i].sure*(1-steps[i].vibrato)) * d.Share
		sum.harm, sum.verdict = sum.harm+idle, sum.verdict+judgeVerdict(out, dOut, steps[i].label)
		dLogShare, dCentre := idle, 0.0
		each(i, func(j int, share float64) {
			r := &readings[j]
			cents, dPitch := d.Pitch(&r.view), 0.0
			if math.Abs(cents-r.pitch) < midline.MostSwing {
				var off float64
				off, dPitch = softSize(share*pitchWeight, cents-r.pitch, 1)
				sum.verdict += off
			}
			if dLogShare += dSwings[j] * raw[j]; math.Abs(cents-d.Centre) < midline.MostSwing {
				dPitch, dCentre = dPitch+dSwings[j]*d.Share, dCentre-dSwings[j]*d.Share
			}
			for k, term := range r.view.Terms(d.Centre) {
				dOut[midline.OutTerms+k] += float32(dPitch * term)
			}
			if math.Abs(d.Centre-r.view.Cents) < midline.MostSwing {
				dCentre += dPitch * float64(out[midline.OutTerms+midline.Terms-1]) * r.view.Bend()
			}
		})
		dOut[midline.OutShare] += float32(dLogShare * (1 - d.Share))
		dChosen = undecide(dOut, &e.steps[l.at+i], d, last[i], dCentre, dChosen)
	}
	return sum
}

// undecide takes the gradients of a decision's centre and of its choice back to the
// network's outputs, and returns that of the choice before, which was last cents from the step.
func undecide(dOut []float32, step *midline.Step, d *midline.Decision, last, dCentre, dChosen float64) float64 {
	for k, lean := range step.Leans {
		dOut[midline.OutLeans+k] += float32(dCentre) * lean
	}
	dChosen += dCentre
	for k, w := range d.Weights {
		centre := last
		if k < midline.Centres {
			centre = float64(step.Centres[k])
		}
		dOut[midline.OutCentres+k] += float32(dChosen * w * (centre + step.Cents - d.Chosen))
	}
	if math.Abs(last) == midline.MostSwing {
		return 0
	}
	return dChosen * d.Weights[midline.Centres]
}
