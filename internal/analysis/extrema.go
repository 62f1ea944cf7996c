package analysis

import "gonum.org/v1/gonum/stat"

// extrema is the minima and maxima method of Rossignol et al. (1999, 2.5).
// Turning points are placed by interpolation. There is vibrato where the times
// from peak to peak, and from trough to trough, vary little and mostly lie in
// the range of vibrato periods; the extent is half the distance between the
// lines through the peaks and the troughs.
//
// The paper's periods, 0.15 to 0.25 s, leave out half of all violinists, so the
// band of its section 2.4 is used. It gives no threshold for the variance; the
// confidence reaches 0 where the periods spread by a third of their mean.
func extrema(x excerpt) Estimate { return fromTurns(x.turns()) }

func fromTurns(turns []Turn) Estimate {
	if len(turns) < 3 {
		return Estimate{}
	}
	// Rises and falls are averaged apart, since they may differ in length and number.
	var lengths, swings [2][]float64
	for i, next := range turns[1:] {
		lengths[i%2] = append(lengths[i%2], next.Time-turns[i].Time)
		swings[i%2] = append(swings[i%2], swing(turns[i], next))
	}
	period := stat.Mean(lengths[0], nil) + stat.Mean(lengths[1], nil)
	extent := (stat.Mean(swings[0], nil) + stat.Mean(swings[1], nil)) / 4

	var periods []float64
	var inBand float64
	for i := 1; i < len(turns)-1; i++ {
		c := cycleAround(turns, i)
		periods = append(periods, c.Duration())
		if slowestRate <= c.Rate && c.Rate <= fastestRate {
			inBand++
		}
	}
	return Estimate{1 / period, extent, inBand / float64(len(periods)) * share(1-3*stat.StdDev(periods, nil)/period)}
}
