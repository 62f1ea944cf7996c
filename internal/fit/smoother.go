package main

import (
	"math"

	"github.com/vibfx/vibfx/internal/dsp"
	"github.com/vibfx/vibfx/internal/pitch/midline"
)

var smootherLoss = loss{harm: 0.05, detune: 0.03, whole: 0.4, settled: 4}

// The first steps of a window lack the past that the follower has, and do not
// count. The last have little look-ahead, and their larger errors count less.
const pastlessSteps, blindSteps, blindShare = 16, 30, 0.2

// startSmoother sets the biases so that the fit begins from a stiff line.
func startSmoother(bias []float32) {
	bias[midline.OutSize], bias[midline.OutSlope], bias[midline.OutBend] = -1, -0.5, 1
}

// judgeSmoother fits [midline.Line] to each window of a lane, and takes the loss
// back to the network's outputs by the adjoint of its equations.
func judgeSmoother(l *lane) (sum tally) {
	var knots [batchSteps]midline.Knot
	var steps [batchSteps]residue
	var rates, swings [batchSteps]float64
	for i := range knots {
		step, s := &l.episode.steps[l.at+i], &steps[i]
		knots[i], rates[i] = midline.Knot{Cents: step.Cents, Pitched: step.Pitched}, midline.NewVerdict(l.out(i)).Rate
		knots[i].Weigh(l.out(i), rates[i])
		*s = l.episode.residue(l.at + i)
		within := float64(i % windowSteps)
		if s.sure *= float32(1 - (1-blindShare)*dsp.Ramp(within, windowSteps-blindSteps, windowSteps)); !step.Pitched {
			s.sure = 0
		}
		sum.verdict += judgeVerdict(l.out(i), l.dOut(i), s.label)
		if within < pastlessSteps && l.at+i >= windowSteps {
			s.sure = 0
		}
	}
	for w, line := range l.lines {
		copy(swings[w*windowSteps:], line.Fit(knots[w*windowSteps:][:windowSteps]))
	}
	for i := range steps {
		steps[i].cents = swings[i] - float64(steps[i].swing)
	}
	sum.left, sum.harm = smootherLoss.of(steps[:])

	for w, line := range l.lines {
		var adjoint [windowSteps + 2]float64
		from := w * windowSteps
		for i := range windowSteps {
			adjoint[i] = steps[from+i].dCents
		}
		line.Solve(adjoint[:])
		for i := range windowSteps {
			unweigh(l.out(from+i), l.dOut(from+i), knots[from:][:windowSteps], swings[from:], adjoint[:], i, rates[from+i])
		}
	}
	return sum
}

// unweigh adds the gradient of knot i's weights. For each, it is minus the product of its term in the swing and in the adjoint.
func unweigh(out, dOut []float32, knots []midline.Knot, s, a []float64, i int, rate float64) {
	add := func(output int, gradient float64) {
		if math.Abs(float64(out[output])) < midline.WeightLimit || gradient*float64(out[output]) < 0 {
			dOut[output] -= float32(midline.WeightScale * gradient)
		}
	}
	k, line := &knots[i], func(j int) float64 { return s[j] - knots[j].Cents }
	if add(midline.OutSize, k.Size*s[i]*a[i]); i+1 == len(knots) {
		return
	}
	if add(midline.OutSlope, k.Slope*(line(i+1)-line(i))*(a[i+1]-a[i])); i == 0 {
		return
	}
	add(midline.OutBend, k.Bend*(line(i+1)-2*line(i)+line(i-1))*(a[i+1]-2*a[i]+a[i-1]))
	if midline.Swings(knots, i) {
		off, adjoint := s[i+1]-k.Turn*s[i]+s[i-1], a[i+1]-k.Turn*a[i]+a[i-1]
		add(midline.OutSine, k.Sine*off*adjoint)
		angle := 2 * math.Pi * rate * midline.StepSeconds
		dOut[midline.OutRate] -= float32(k.Sine * (a[i]*off + s[i]*adjoint) * 2 * math.Sin(angle) * angle * math.Ln2 / midline.RateScale)
	}
}
