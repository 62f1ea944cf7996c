package analysis

import (
	"math"

	"gonum.org/v1/gonum/floats"

	"github.com/vibfx/vibfx/internal/dsp"
)

// autocorrelation is the method of Lee, Dong and Chan (2011, III), for vibrato
// of any shape. The period is the lag at which the centred contour's
// autocorrelation, smoothed over seven lags, peaks. The contour is cut into
// periods, and the extent is the mean of each one's greatest rise and fall.
//
// Departures:
//   - The paper's pitch step of 0.05 s leaves four frames to a cycle, and its
//     seven-tap average would span nearly two. 0.005 s is taken to be meant.
//   - Its "lag above 0 that maximises" is always 1. The highest local peak among
//     the periods of vibrato is taken, and placed between lags.
//   - Its sum has fewer terms at longer lags, which pulls the peak towards
//     short ones, so the peak is placed on the normalised correlation.
//   - Drift is removed along with the mean, and jitter before the rises and
//     falls are read, since both would count as extent.
func autocorrelation(x excerpt) Estimate {
	const taps = 7
	y := swingOf(x.values())
	shortest, longest := frames(1/fastestSearched), min(frames(1/slowestSearched), len(y)*2/3)
	plain, normalised := make([]float64, longest+taps), make([]float64, longest+taps)
	for lag := range min(len(plain), len(y)) {
		a, b := y[lag:], y[:len(y)-lag]
		plain[lag] = floats.Dot(a, b)
		normalised[lag] = plain[lag] / math.Sqrt(floats.Dot(a, a)*floats.Dot(b, b)+1e-30)
	}
	average := make([]float64, taps)
	floats.AddConst(1.0/taps, average)
	plain, normalised = slide(plain, average), slide(normalised, average) // index i is now lag i+taps/2

	best := 0
	for i := shortest - taps/2; i < longest-taps/2; i++ {
		if normalised[i] > normalised[i-1] && normalised[i] >= normalised[i+1] && (best == 0 || plain[i] > plain[best]) {
			best = i
		}
	}
	if best == 0 || plain[best] <= 0 {
		return Estimate{}
	}
	peak := dsp.ExtremumAt(normalised, best)
	period := peak.At + taps/2
	return Estimate{frameRate / period, MeanSwing(Smoothed(y), frameRate/period) / 2, share(peak.Value)}
}

// MeanSwing cuts a contour into whole periods at a rate, and returns the mean
// distance from the highest value in each to the lowest.
func MeanSwing(x []float64, rate float64) float64 {
	period := min(frameRate/rate, float64(len(x)))
	count := math.Floor(float64(len(x)) / period)
	spare := (float64(len(x)) - count*period) / 2
	var sum float64
	for k := range int(count) {
		start := spare + float64(k)*period
		part := x[int(start):min(int(math.Ceil(start+period)), len(x))]
		sum += floats.Max(part) - floats.Min(part)
	}
	return sum / count
}
