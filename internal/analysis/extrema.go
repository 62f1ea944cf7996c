package analysis

import (
	"math"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/stat"
)

// extrema is the minima and maxima method of Rossignol et al. (1999, 2.5).
// Turning points are placed by interpolation. There is vibrato where the times
// from peak to peak, and from trough to trough, vary little and mostly lie in
// the range of vibrato periods; the extent is half the distance between the
// lines through the peaks and the troughs.
//
// The paper's periods, 0.15 to 0.25 s, leave out half of all violinists, so the
// band of its section 2.4 is used. It gives no threshold for the variance; the
// confidence reaches 0 where the periods spread by a third of their mean.
func extrema(x []float64) Estimate { return fromTurns(turnsOf(x)) }

// turnsOf finds the turning points of an oscillation in any unit, timed from x[0].
func turnsOf(x []float64) []Turn {
	const faintest = 0.25 // of the oscillation's RMS
	smooth := smoothed(x)
	spread := floats.Norm(swingOf(smooth), 2) / math.Sqrt(float64(len(x)))
	return findTurns(smooth, 0, max(faintest*spread, 1e-6))
}

func fromTurns(turns []Turn) Estimate {
	if len(turns) < 3 {
		return Estimate{}
	}
	var periods []float64
	var extent, inBand float64
	for i := 1; i < len(turns)-1; i++ {
		c := cycleAround(turns, i)
		periods = append(periods, c.Duration())
		extent += c.Extent
		if slowestRate <= c.Rate && c.Rate <= fastestRate {
			inBand++
		}
	}
	n := float64(len(periods))
	period, spread := stat.MeanStdDev(periods, nil)
	return Estimate{1 / period, extent / n, inBand / n * share(1-3*spread/period)}
}
