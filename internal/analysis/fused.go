package analysis

// fused combines the opinions of the methods that earn their cost.
func fused(x excerpt) Estimate {
	turns := x.turns()
	byTurns, bySine, bySignal := fromTurns(turns), overWindows(x, 0.5, likelihood), analytic(x)
	opinions := []Estimate{byTurns, bySine, bySignal}
	rate := Median([]float64{byTurns.Rate, bySine.Rate, bySignal.Rate})
	if rate == 0 {
		return bySine
	}
	whole, smooth := meanShape(x.values(), turns).extents(rate)
	opinions[0].Extent /= smooth
	var sum Estimate
	var weights float64
	for i, e := range opinions {
		if contrast(e.Rate, rate) > 0.1 {
			continue
		}
		w := (e.Confidence + 1e-3) * []float64{3, 1, 1}[i]
		sum = Estimate{sum.Rate + w*e.Rate, sum.Extent + w*e.Extent, sum.Confidence + e.Confidence}
		weights += w
	}
	return Estimate{sum.Rate / weights, whole * sum.Extent / weights, sum.Confidence / float64(len(opinions))}
}
