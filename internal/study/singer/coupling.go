package singer

import (
	"math"

	"gonum.org/v1/gonum/floats"

	"github.com/vibfx/vibfx/internal/pitch"
	"github.com/vibfx/vibfx/internal/study/analysis"
	"github.com/vibfx/vibfx/internal/study/partials"
)

// Vibrato sweeps each partial across the resonances of the vocal tract. Below a
// resonance the partial swells as the pitch rises, and above it fades. The lower
// resonances make the vowel; those from 2 kHz up change little, and mark the singer.
const (
	lowestBandHz = 2000
	bandCents    = 100
	bands        = 24
	// couplingSeconds of one recording's vibrato are measured so. More would cost time and tell no more.
	couplingSeconds = 60
)

// Coupling is how the upper partials' levels follow the pitch, in semitone bands from 2 to 8 kHz.
// It does not depend on how loud a band is.
type Coupling struct {
	// Correlation is 1 in a band where a partial grows whenever the pitch rises, and -1 where it fades.
	Correlation [bands]float64 `json:"correlation"`
	// Cycles is for how many cycles of the vibrato the band held a partial, summed over the partials.
	Cycles [bands]float64 `json:"cycles"`
}

// measureCoupling takes sections in order of time. cents is the contour of the whole recording.
func measureCoupling(sound *analysis.Sound, cents []float64, s analysis.Section) (c Coupling) {
	const mostPartials = 120 // which reach the top band from a bass's C2
	span := analysis.Span{Start: s.Turns[0].Time, End: min(s.Turns[len(s.Turns)-1].Time, s.Turns[0].Time+couplingSeconds)}
	from, to := span.Frames(len(cents))
	contour, lowest := analysis.Smoothed(cents[from:to]), pitch.Cents(lowestBandHz)
	count := min(pitch.Hz(lowest+bands*bandCents-floats.Min(contour)), mostPartials)
	if !(count >= 1) {
		return c
	}
	period := int(math.Round(1 / (s.Rate * pitch.Step)))
	bend, each := normalSlope(contour, period), s.Rate*pitch.Step
	for _, p := range partials.Track(sound, cents, span, int(count)) {
		for i, swell := range normalSlope(analysis.Smoothed(p.LevelDB()), period) {
			if band := math.Floor((contour[i] + pitch.Cents(float64(p.Number)) - lowest) / bandCents); 0 <= band && band < bands {
				c.Correlation[int(band)] += each * bend[i] * swell
				c.Cycles[int(band)] += each
			}
		}
	}
	rounded := func(x float64) float64 { return math.Round(100*x) / 100 }
	for k, cycles := range c.Cycles {
		c.Correlation[k], c.Cycles[k] = rounded(min(max(c.Correlation[k]/max(cycles, each), -1), 1)), rounded(cycles)
	}
	return c
}

// normalSlope is the slope of x over the RMS of that slope in the period, in frames, around it.
func normalSlope(x []float64, period int) []float64 {
	slope, squares := make([]float64, len(x)), make([]float64, len(x)+1) // the second is a running sum
	for i := range x {
		slope[i] = x[min(i+1, len(x)-1)] - x[max(i-1, 0)]
		squares[i+1] = squares[i] + square(slope[i])
	}
	for i := range slope {
		from, to := max(0, i-period/2), min(len(x), i+period/2+1)
		slope[i] /= math.Sqrt((squares[to]-squares[from])/float64(to-from) + 1e-9)
	}
	return slope
}
