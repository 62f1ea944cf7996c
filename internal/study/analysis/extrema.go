package analysis

import (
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

	periods := periodsOf(turns)
	inBand := floats.Count(func(p float64) bool { return 1/fastestRate <= p && p <= 1/slowestRate }, periods)
	return Estimate{1 / period, extent, float64(inBand) / float64(len(periods)) * share(1-3*stat.StdDev(periods, nil)/period)}
}

// periodsOf lists the times from each turning point to the next of its kind.
func periodsOf(turns []Turn) []float64 {
	var periods []float64
	for i := 1; i < len(turns)-1; i++ {
		periods = append(periods, cycleAround(turns, i).Duration())
	}
	return periods
}
