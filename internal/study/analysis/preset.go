package analysis

import (
	"math"
	"slices"

	"github.com/vibfx/vibfx/effect"
)

// Preset returns the settings with which the effect imitates the vibrato of
// some sections, or nil if they hold no whole cycle. Each is a median, so that
// an odd note does not colour it.
func Preset(sections []Section) map[effect.Param]float64 {
	const (
		fullShare = 0.8  // of a section's usual extent: its attack is over
		quickRise = 0.47 // of a cycle, or less, is the natural shape
		// At a variation of 1 the effect's rate and extent stray from their
		// middles by these shares, in the median.
		rateStray, extentStray = 0.04, 0.12
	)
	var rates, extents, delays, attacks, tremolos, strays, rises []float64
	for _, s := range sections {
		if len(s.Cycles) == 0 {
			continue
		}
		var own []float64
		for _, c := range s.Cycles {
			rates, own = append(rates, c.Rate), append(own, c.Extent)
			strays = append(strays, contrast(c.Rate, s.Rate)/rateStray, contrast(c.Extent, s.Extent)/extentStray)
		}
		for i := 1; i < len(s.Turns)-1; i++ {
			if s.Turns[i].Peak {
				rises = append(rises, (s.Turns[i].Time-s.Turns[i-1].Time)*cycleAround(s.Turns, i).Rate)
			}
		}
		usual := Median(own)
		full := s.Cycles[slices.IndexFunc(own, func(extent float64) bool { return extent >= fullShare*usual })]
		extents, delays, attacks = append(extents, own...), append(delays, s.Delay), append(attacks, full.Start-s.Start)
		if s.Tremolo.Confidence < leastConfidence/2 {
			s.Tremolo.Extent = 0 // the level moves, but not as a tremolo
		}
		tremolos = append(tremolos, s.Tremolo.Extent)
	}
	if rates == nil {
		return nil
	}
	values := map[effect.Param]float64{}
	set := func(p effect.Param, v, decimals float64) {
		values[p] = p.Clamp(math.Round(v*math.Pow(10, decimals)) / math.Pow(10, decimals))
	}
	set(effect.Rate, Median(rates), 2)
	set(effect.Extent, Median(extents), 1)
	set(effect.Delay, 1000*Median(delays), 0)
	set(effect.Attack, 1000*Median(attacks), 0)
	set(effect.Variation, Median(strays), 2)
	set(effect.Tremolo, Median(tremolos), 1)
	shape := "sine"
	if Median(rises) <= quickRise {
		shape = "natural"
	}
	values[effect.Shape] = float64(slices.Index(effect.Shape.Spec().Choices, shape))
	return values
}
