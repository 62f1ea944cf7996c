package main

import (
	"math"

	"github.com/vibfx/vibfx/internal/pitch/midline"
)

// A loss weighs what is left of a vibrato against what is done to everything else.
type loss struct {
	harm    float64 // for each cent moved away from vibrato, against a vibrato left whole
	detune  float64 // for each cent by which a held note's centre is moved
	whole   float64 // the part that goes by the power of a whole phrase's error, which the first cycles rule, and not by that of each cycle or two
	settled float64 // the extra weight of a vibrato that has gone on for a cycle or two
}

const (
	driftHz     = 1.35  // what is slower is intonation: a quarter of a usual vibrato's rate
	blockSteps  = 32    // about two cycles
	floor       = 0.008 // -42 dB: nothing is gained by leaving less
	leastExtent = 8     // cents added to an extent, before an error is set against it
	harmless    = 0.5   // cents
	inTune      = 5     // cents of detuning, under which it counts less and less

	// The midline of a lopsided vibrato is off its mean, which is the pitch that is heard. Detuning counts from this share of the way there.
	meanShare = 0.5

	// A block's loss is the root of its error, and so nearly its level in dB. Its
	// slope is a phrase's where the error is this share of the extent.
	usualError = 0.2

	verdictWeight = 0.03
)

// A residue is what one step adds to the loss, and the gradient of that.
type residue struct {
	cents, dCents float64 // the swing that was removed, less the right one
	rough, dRough float64 // in cents²: roughness that was added
	settled       float64 // 0 to 1
	label
}

// drift returns the part of a value that, along each held vibrato, is too slow
// to be heard as one: the first terms of its cosine series. It is its own adjoint.
func drift(steps []residue, value func(i int) float64) (slow [batchSteps]float64) {
	const leastSteps = 9 // half a cycle
	var x, cosine [batchSteps]float64
	for from := 0; from < len(steps); from++ {
		to := from
		for ; to < len(steps) && steps[to].held > 0.5 && steps[to].sure > 0; to++ {
			x[to] = value(to)
		}
		n := float64(to - from)
		terms := 2*driftHz*n*midline.StepSeconds + 0.5
		for k := 0.0; n >= leastSteps && k < terms; k++ {
			now, turn, sum := math.Cos(math.Pi*k/n/2), 2*math.Cos(math.Pi*k/n), 0.0
			for i, before := from, now; i < to; i, before, now = i+1, now, turn*now-before {
				cosine[i], sum = now, sum+now*x[i]
			}
			sum *= min(k+1, 2) / n * min(1, terms-k)
			for i := from; i < to; i++ {
				slow[i] += sum * cosine[i]
			}
		}
		from = to
	}
	return slow
}

// of returns the loss for the vibrato that is left and for all else, and sets the gradients.
func (l loss) of(steps []residue) (left, harm float64) {
	var weight, power, dPower, dSlow [batchSteps]float64
	slow := drift(steps, func(i int) float64 { return steps[i].cents })
	lopsided := drift(steps, func(i int) float64 { return float64(steps[i].swing) })
	for i := range steps {
		s := &steps[i]
		var moved, detuned float64
		moved, s.dCents = softSize(l.harm*float64(s.sure*(1-s.vibrato)), s.cents, harmless)
		detuned, dSlow[i] = softSize(l.detune*float64(s.sure*s.held), slow[i]+meanShare*lopsided[i], inTune)
		harm += moved + detuned
		weight[i] = float64(s.sure*s.vibrato) * (1 + l.settled*s.settled)
		power[i] = ((s.cents-slow[i])*(s.cents-slow[i]) + s.rough) / s.scale()
	}
	rootMean := func(from, to int, share, exponent float64) {
		sum, count := 0.0, 1e-9
		for i := from; i < to; i++ {
			sum, count = sum+weight[i]*power[i], count+weight[i]
		}
		root := math.Sqrt(sum/count + floor*floor)
		share *= math.Pow(root/usualError, exponent-1)
		left += share * count * root / exponent
		for i := from; i < to; i++ {
			dPower[i] += share * weight[i] / (2 * root)
		}
	}
	rootMean(0, len(steps), l.whole, 1)
	for from := 0; from < len(steps); from += blockSteps {
		rootMean(from, min(len(steps), from+blockSteps), 1-l.whole, 0.5)
	}
	for i := range steps {
		s := &steps[i]
		s.dRough = dPower[i] / s.scale()
		dQuick := 2 * s.dRough * (s.cents - slow[i])
		s.dCents, dSlow[i] = s.dCents+dQuick, dSlow[i]-dQuick
	}
	back := drift(steps, func(i int) float64 { return dSlow[i] })
	for i := range steps {
		steps[i].dCents += back[i]
	}
	return left, harm
}

// softSize returns weight times the size of x, with its corner at 0 rounded over some width, and the slope of that.
func softSize(weight, x, width float64) (value, slope float64) {
	size := math.Sqrt(x*x + width*width)
	return weight * (size - width), weight * x / size
}

func (l label) scale() float64 { return float64((l.extent + leastExtent) * (l.extent + leastExtent)) }

// judgeVerdict returns the loss of the outputs that describe the vibrato, and adds its gradient.
func judgeVerdict(out, dOut []float32, l label) (sum float64) {
	weight := verdictWeight * float64(l.sure)
	for i, want := range [...]float32{midline.OutPresent: l.vibrato, midline.OutHeld: l.held} {
		p := midline.Sigmoid(out[i])
		sum += weight * (float64(out[i]*(1-want)) - math.Log(p)) // the cross-entropy
		dOut[i] += float32(weight * (p - float64(want)))
	}
	if l.vibrato == 0 {
		return sum
	}
	for i, want := range [...]float64{midline.RateScale * math.Log2(float64(l.rate)/midline.UsualRate), math.Log2(float64(l.extent) / midline.UsualExtent)} {
		value, slope := softSize(weight, float64(out[midline.OutRate+i])-want, 0.1)
		sum += value
		dOut[midline.OutRate+i] += float32(slope)
	}
	return sum
}
