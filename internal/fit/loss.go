package main

import (
	"math"

	"github.com/vibfx/vibfx/internal/pitch/midline"
)

// A loss weighs what is left of a vibrato against what is done to everything else.
type loss struct {
	harm  float64 // for each cent moved away from vibrato, against a vibrato left whole
	slow  float64 // for an error too slow to be heard as vibrato, against a quick one
	whole float64 // the part that goes by the power of a whole phrase's error, which the first cycles rule, and not by that of each cycle or two
}

const (
	slowShare   = 0.06  // a step: what is slower than 1 Hz is intonation
	blockSteps  = 32    // about two cycles
	floor       = 0.008 // -42 dB: nothing is gained by leaving less
	leastExtent = 8     // cents added to an extent, before an error is set against it
	harmless    = 0.5   // cents

	// A block's loss is the root of its error, and so nearly its level in dB. Its
	// slope is a phrase's where the error is this share of the extent.
	usualError = 0.2

	verdictWeight = 0.03
)

// A residue is what one step adds to the loss, and the gradient of that.
type residue struct {
	cents, dCents float64 // the swing that was removed, less the right one
	rough, dRough float64 // in cents²: roughness that was added
	label
}

// smooth replaces x by its convolution with a two-sided exponential, which is its own adjoint.
func smooth(x []float64) {
	var forward [batchSteps]float64
	sum := 0.0
	for i, v := range x {
		sum = (1-slowShare)*sum + v
		forward[i] = sum
	}
	sum = 0
	for i := len(x) - 1; i >= 0; i-- {
		x[i], sum = forward[i]+sum, (1-slowShare)*(sum+x[i])
	}
}

// of returns the loss within vibrato and outside it, and sets the gradients.
func (l loss) of(steps []residue) (left, harm float64) {
	var stores [6][batchSteps]float64
	n := len(steps)
	weight, total, quick, power, dPower, back := stores[0][:n], stores[1][:n], stores[2][:n], stores[3][:n], stores[4][:n], stores[5][:n]
	for i := range steps {
		s := &steps[i]
		weight[i] = float64(s.sure * s.vibrato)
		total[i], quick[i] = weight[i]+1e-6, weight[i]*s.cents
		plain, size := l.harm*float64(s.sure*(1-s.vibrato)), math.Sqrt(s.cents*s.cents+harmless*harmless)
		harm, s.dCents = harm+plain*(size-harmless), plain*s.cents/size
	}
	smooth(total)
	smooth(quick)
	for i, s := range steps {
		quick[i] = s.cents - quick[i]/total[i]
		power[i] = (quick[i]*quick[i] + l.slow*s.cents*s.cents + s.rough) / s.scale()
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
	rootMean(0, n, l.whole, 1)
	for from := 0; from < n; from += blockSteps {
		rootMean(from, min(n, from+blockSteps), 1-l.whole, 0.5)
	}
	for i := range steps {
		s := &steps[i]
		s.dRough = dPower[i] / s.scale()
		s.dCents += 2 * s.dRough * (quick[i] + l.slow*s.cents)
		back[i] = 2 * s.dRough * quick[i] / total[i]
	}
	smooth(back)
	for i := range steps {
		steps[i].dCents -= weight[i] * back[i]
	}
	return left, harm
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
		off := float64(out[midline.OutRate+i]) - want
		size := math.Sqrt(off*off + 0.01)
		sum += weight * size
		dOut[midline.OutRate+i] += float32(weight * off / size)
	}
	return sum
}
