package analysis

import (
	"math"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/stat"
)

// doubtful reports a section that fell in line by chance. The methods have little
// confidence in it, and it is shallow, or is a few uneven swings such as consonants and ornaments make.
func doubtful(s Section) bool {
	const shallowCents, fewCycles, uneven = 12, 5, 0.1
	return s.Confidence < leastConfidence/2 && (s.Extent < shallowCents || s.Duration()*s.Rate < fewCycles && s.Regularity < uneven)
}

// A weighted is an estimate with the weights that its rate and its extent deserve.
type weighted struct {
	Estimate
	rateWeight, extentWeight float64
}

// fused combines the methods, as Rossignol et al. (1999) propose and leave undone.
// Each is trusted where it is strong:
//
//   - Turning points count the cycles exactly, however the rate wanders, but
//     jitter moves them.
//   - The fitted sine and the autocorrelation average jitter away, but weigh
//     the middle of a span above its ends.
//   - The peak of a long DFT is the sharpest of all if the rate is constant.
//
// A rate far from the median is left out, and counts against the confidence.
// Every method reads a crest that is not a sine's too low or too high, so their
// extents are taken as the fundamental's and scaled by the mean cycle's shape.
//
// The analytic signal is left out because it made the extent worse. AR
// prediction, the Chebyshev filters and the two methods that read the sound cost
// more than those above and err more.
func fused(x excerpt) Estimate {
	const (
		agreement = 0.1 // the most that a rate may differ from the median, as a share
		// On a clean contour the turning points outweigh the others together.
		turnsRateWeight, turnsExtentWeight = 8, 12
		// At this RMS of jitter against the extent, turning points lose half their weight.
		tellingJitter = 0.07
		// At this relative spread of the periods, the DFT weighs as much as one other method.
		tellingSpread = 0.012
		// At this spread the turning points weigh double, since the others assume one period.
		tellingUnevenness = 0.05
	)
	values, turns := x.values(), x.turns()
	byTurns := fromTurns(turns)
	estimates := []weighted{
		{byTurns, 0, 0},
		{overWindows(x, likelihoodWindow, likelihood), 1, 1.5},
		{overWindows(x, longWindow, autocorrelation), 2, 0},
	}
	rate := medianRate(estimates)
	if rate == 0 {
		return Estimate{}
	}
	whole, smooth := meanShape(values, turns).extents(rate)
	spread := 0.0
	periods := periodsOf(turns)
	if len(periods) >= fewestTurns {
		spread = stat.StdDev(periods, nil) * rate
	}
	var jitter float64
	if byTurns.Rate > 0 {
		jitter = floats.Distance(values, Smoothed(values), 2) / math.Sqrt(float64(len(values))) / byTurns.Extent
		noisy := jitter / tellingJitter
		uneven := max(0, spread-jitter) / tellingUnevenness // what jitter does not account for
		trust := 1 / (1 + noisy*noisy)
		estimates[0].rateWeight, estimates[0].extentWeight = turnsRateWeight*trust*(1+uneven*uneven), turnsExtentWeight*trust
		estimates[0].Extent /= smooth
	}

	var sum weighted
	add := func(o weighted) {
		if contrast(o.Rate, rate) > agreement {
			return
		}
		sure := o.Confidence + 0.01
		sum.Rate, sum.rateWeight = sum.Rate+sure*o.rateWeight*o.Rate, sum.rateWeight+sure*o.rateWeight
		sum.Extent, sum.extentWeight = sum.Extent+sure*o.extentWeight*o.Extent, sum.extentWeight+sure*o.extentWeight
		sum.Confidence += o.Confidence / float64(len(estimates))
	}
	for _, o := range estimates {
		add(o)
	}
	confidence := sum.Confidence * share(1-jitter*jitter)
	if len(periods) >= fewestTurns {
		peak, _ := strongestRate(Levelled(values), frameRate, 8*len(values))
		steady := tellingSpread / (spread + tellingSpread/10)
		add(weighted{Estimate{Rate: peak, Confidence: 1}, steady * steady * steady, 0})
	}
	if sum.extentWeight == 0 {
		return Estimate{rate, MeanSwing(Smoothed(swingOf(values)), rate) / 2, confidence}
	}
	return Estimate{sum.Rate / sum.rateWeight, whole * sum.Extent / sum.extentWeight, confidence}
}

// medianRate is the rate of one of the estimates, or 0 if none has any. Of two
// in the middle it takes the one that comes first in the list.
func medianRate(estimates []weighted) float64 {
	best, least := 0.0, math.Inf(1)
	for _, a := range estimates {
		var distance float64
		for _, b := range estimates {
			if b.Rate > 0 {
				distance += math.Abs(a.Rate - b.Rate)
			}
		}
		if a.Rate > 0 && distance < least-1e-9 {
			best, least = a.Rate, distance
		}
	}
	return best
}
