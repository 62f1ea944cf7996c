package main

import (
	"math"

	"github.com/vibfx/vibfx/internal/pitch/midline"
)

var causalLoss = loss{harm: 0.01, slow: 0.07, whole: 0.5}

const (
	roughWeight = 0.05   // for the square of the swing's second difference from one reading to the next
	pitchWeight = 0.0005 // for each cent by which the extrapolated pitch is off, which the shifter needs everywhere
)

// startCausal sets the biases so that the fit begins from a plain extrapolation, and a centre that holds still.
func startCausal(bias []float32) {
	bias[midline.OutCentres+midline.Centres], bias[midline.OutTerms+3], bias[midline.OutTerms+midline.Terms-1] = 3, 1.6, 1
}

// judgeCausal runs [midline.Decision] over a lane, and takes the loss back to the network's outputs.
func judgeCausal(l *lane) (sum tally) {
	var decisions [batchSteps]midline.Decision
	var last [batchSteps]float64
	var steps [batchSteps]residue
	e, first := &l.episode, l.episode.first[l.at:]
	readings := e.readings[first[0]:first[batchSteps]]
	swings, dSwings := make([]float64, len(readings)), make([]float64, len(readings))
	bend := func(j int) float64 { return swings[j] - 2*swings[j-1] + swings[j-2] }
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
		each(i, func(j int, share float64) {
			r, d := &readings[j], &decisions[i]
			terms := r.view.Terms(d.Centre)
			away := d.Pitch(&r.view, &terms) - d.Centre
			swings[j] = d.Share * min(max(away, -midline.MostSwing), midline.MostSwing)
			if s.cents += share * (swings[j] - r.swing); i > 0 && j >= 2 && steps[i-1].sure > 0 {
				s.rough += share * roughWeight * bend(j) * bend(j)
			}
		})
	}
	sum.left, sum.harm = causalLoss.of(steps[:])

	dCentre := 0.0
	for i := batchSteps - 1; i >= 0; i-- {
		step, s, d, dOut := &e.steps[l.at+i], &steps[i], &decisions[i], l.dOut(i)
		sum.verdict += judgeVerdict(l.out(i), dOut, s.label)
		each(i, func(j int, share float64) {
			if dSwings[j] += share * s.dCents; i > 0 && j >= 2 && steps[i-1].sure > 0 {
				dBend := 2 * share * roughWeight * s.dRough * bend(j)
				dSwings[j], dSwings[j-1], dSwings[j-2] = dSwings[j]+dBend, dSwings[j-1]-2*dBend, dSwings[j-2]+dBend
			}
		})
		each(i, func(j int, share float64) {
			r := &readings[j]
			terms := r.view.Terms(d.Centre)
			cents, dPitch := d.Pitch(&r.view, &terms), 0.0
			if off := cents - r.pitch; math.Abs(off) < midline.MostSwing {
				size := math.Sqrt(off*off + 1)
				sum.verdict, dPitch = sum.verdict+share*pitchWeight*size, share*pitchWeight*off/size
			}
			dOut[midline.OutShare] += float32(dSwings[j] * swings[j] * (1 - d.Share))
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
