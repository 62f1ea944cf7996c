package singer

import (
	"math"

	"gonum.org/v1/gonum/floats"

	"github.com/vibfx/vibfx/internal/pitch"
	"github.com/vibfx/vibfx/internal/study/analysis"
	"github.com/vibfx/vibfx/internal/study/partials"
)

// Vibrato sweeps each partial across the resonances of the vocal tract. Below a
// resonance the partial swells as the pitch rises, above it fades, and within it
// is delayed. The lower resonances make the vowel; those from 2 kHz up change little.
const (
	lowestBandHz = 250
	bandCents    = 100
	bands        = 60
	lowerBands   = 36  // lie under 2 kHz
	steepSwell   = 0.2 // dB a cent; a steeper one, as beside a notch, counts for little more
	mostPartials = 120 // reach the top band from a bass's C2
	// couplingSeconds of one recording's vibrato are measured so. More would cost time and tell no more.
	couplingSeconds = 60
)

// Coupling is how the partials follow the vibrato, in semitone bands from 250 Hz to 8 kHz.
// It does not depend on how loud a band is.
type Coupling struct {
	// Swell nears 1 in a band where a partial grows whenever the pitch rises, and -1 where it fades.
	Swell [bands]float64 `json:"swell"`
	// Lead nears 1 in a band where a partial's frequency swings ahead of the others', and -1 where it lags.
	Lead [bands]float64 `json:"lead"`
	// Cycles is for how many cycles of the vibrato the band held a partial, summed over the partials.
	Cycles [bands]float64 `json:"cycles"`
}

// add takes some more cycles into the means of one band.
func (c *Coupling) add(band int, cycles, swell, lead float64) {
	if cycles > 0 && !math.IsNaN(swell+lead) {
		c.Cycles[band] += cycles
		c.Swell[band] += (swell - c.Swell[band]) * cycles / c.Cycles[band]
		c.Lead[band] += (lead - c.Lead[band]) * cycles / c.Cycles[band]
	}
}

// pooled is the mean of some couplings, rounded for storing.
func pooled(all []Coupling) (c Coupling) {
	rounded := func(x float64) float64 { return math.Round(100*x) / 100 }
	for k := range bands {
		for i := range all {
			c.add(k, all[i].Cycles[k], all[i].Swell[k], all[i].Lead[k])
		}
		c.Swell[k], c.Lead[k], c.Cycles[k] = rounded(c.Swell[k]), rounded(min(max(c.Lead[k], -1), 1)), rounded(c.Cycles[k])
	}
	return c
}

func (c *Coupling) inRange() bool {
	for k, cycles := range c.Cycles {
		if !(math.Abs(c.Swell[k]) <= 1 && math.Abs(c.Lead[k]) <= 1 && 0 <= cycles && cycles < 1e9) {
			return false
		}
	}
	return true
}

// measureCoupling takes sections in order of time. cents is the contour of the whole recording.
func measureCoupling(sound *analysis.Sound, cents []float64, s analysis.Section) (c Coupling) {
	span := analysis.Span{Start: s.Start, End: min(s.End, s.Start+couplingSeconds)}
	from, to := span.Frames(len(cents))
	contour, lowest := analysis.Smoothed(cents[from:to]), pitch.Cents(lowestBandHz)
	count := min(pitch.Hz(lowest+bands*bandCents-floats.Min(contour)), mostPartials)
	if !(count >= 1) {
		return c
	}
	each, period := s.Rate*pitch.Step, int(math.Round(1/(s.Rate*pitch.Step)))
	bend := slopeOf(contour)
	speed := normalized(bend, period)
	tracks := partials.Track(sound, cents, span, int(count))
	for h, offset := range offsetsOf(tracks) {
		floats.Sub(offset, movingMean(offset, period))
		growth, ahead := slopeOf(analysis.Smoothed(tracks[h].LevelDB())), normalized(offset, period)
		for i := range contour {
			band := math.Floor((contour[i] + pitch.Cents(float64(tracks[h].Number)) - lowest) / bandCents)
			if 0 <= band && band < bands && bend[i] != 0 {
				// The faster the pitch moves, the more a frame tells.
				c.add(int(band), each*math.Abs(speed[i]), math.Tanh(growth[i]/bend[i]/steepSwell), math.Copysign(1, bend[i])*ahead[i])
			}
		}
	}
	return c
}

// offsetsOf gives, for each frame, the cents by which each partial is sharp of the median of the lowest ones.
func offsetsOf(tracks []partials.Partial) [][]float64 {
	const lowest = 12
	if len(tracks) == 0 {
		return nil
	}
	offsets := make([][]float64, len(tracks))
	for h, p := range tracks {
		for _, hz := range analysis.Smoothed(p.Hz) {
			offsets[h] = append(offsets[h], pitch.Cents(hz/float64(p.Number)))
		}
	}
	column := make([]float64, min(lowest, len(tracks)))
	for i := range offsets[0] {
		for h := range column {
			column[h] = offsets[h][i]
		}
		median := analysis.Median(column)
		for _, offset := range offsets {
			offset[i] -= median
		}
	}
	return offsets
}

func slopeOf(x []float64) []float64 {
	slope := make([]float64, len(x))
	for i := range x {
		slope[i] = x[min(i+1, len(x)-1)] - x[max(i-1, 0)]
	}
	return slope
}

// movingMean is the mean of x over the period, in frames, around each frame.
func movingMean(x []float64, period int) []float64 {
	means, sums := make([]float64, len(x)), make([]float64, len(x)+1)
	floats.CumSum(sums[1:], x)
	for i := range means {
		from, to := max(0, i-period/2), min(len(x), i+period/2+1)
		means[i] = (sums[to] - sums[from]) / float64(to-from)
	}
	return means
}

// normalized is x over its RMS in the period around each frame.
func normalized(x []float64, period int) []float64 {
	y := movingMean(floats.MulTo(make([]float64, len(x)), x, x), period)
	for i, power := range y {
		y[i] = x[i] / math.Sqrt(power+1e-9)
	}
	return y
}
