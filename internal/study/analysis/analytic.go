package analysis

import (
	"math"
	"math/cmplx"
	"sync"

	"gonum.org/v1/gonum/dsp/window"
	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/stat"

	"github.com/vibfx/vibfx/internal/dsp"
)

// analyticTaps is the length of each of the three filters: 0.35 s at paperRate.
const analyticTaps = 35

type analyticFilters struct{ band, hilbert, kay []float64 }

var analyticDesign = sync.OnceValue(func() analyticFilters {
	const n = analyticTaps
	f := analyticFilters{make([]float64, n), make([]float64, n), make([]float64, n)}
	for i := range n {
		k := float64(i - n/2)
		f.band[i] = 2 * (fastestRate - slowestRate) / paperRate
		if k != 0 {
			f.band[i] = (math.Sin(2*math.Pi*k*fastestRate/paperRate) - math.Sin(2*math.Pi*k*slowestRate/paperRate)) / (math.Pi * k)
			f.hilbert[i] = (math.Cos(math.Pi*k) - 1) / (math.Pi * k)
		}
		f.kay[i] = 1 - k*k/((n+1)*(n+1)/4)
	}
	window.Hamming(f.band)
	window.Hamming(f.hilbert)
	floats.AddConst(-stat.Mean(f.band, nil), f.band)
	floats.Scale(1/floats.Sum(f.kay), f.kay)
	return f
})

// analytic is the analytic signal method of Rossignol et al. (1999, 2.4): the
// contour goes through a band-pass of 3 to 11 Hz and a Hilbert filter, and the
// phase steps of the result through Kay's parabolic window.
//
// The paper misplaces a square in Kay's formula; the parabola is meant. Its
// three filters lose half a second at each end, which is most of a note, so the
// contour is first extended by prediction. Filters so short are not flat, so
// their gains at the rate found are divided out. The confidence falls as the
// rate wavers, and as more of the contour lies outside the band.
func analytic(x excerpt) Estimate {
	f := analyticDesign()
	y := Levelled(atPaperRate(x.values()))
	inPhase := slide(extrapolated(y, 3*(analyticTaps/2)+1), f.band)
	quadrature := slide(inPhase, f.hilbert)
	inPhase = inPhase[analyticTaps/2:]

	var rates []float64
	rate, signal := (slowestRate+fastestRate)/2, make([]complex128, len(quadrature))
	steps := make([]float64, len(signal)-1)
	for range 2 { // the second pass knows the rate at which to level the gains
		band := cmplx.Abs(dsp.Transform(f.band, rate/paperRate))
		hilbert := cmplx.Abs(dsp.Transform(f.hilbert, rate/paperRate))
		for i, q := range quadrature {
			signal[i] = complex(inPhase[i]/band, q/band/hilbert)
		}
		for i := range steps {
			steps[i] = cmplx.Phase(signal[i+1]*cmplx.Conj(signal[i])) * paperRate / (2 * math.Pi)
		}
		rates = slide(steps, f.kay)
		if rate = stat.Mean(rates, nil); !(slowestSearched <= rate && rate <= fastestSearched) {
			return Estimate{}
		}
	}
	signal = signal[analyticTaps/2+1:][:len(y)]
	var left float64
	for i, v := range y {
		left += (v - real(signal[i])) * (v - real(signal[i]))
	}
	confidence := share(1-left/floats.Dot(y, y)) * share(1-2*stat.StdDev(rates, nil)/rate)
	return Estimate{rate, stat.Mean(magnitudes(signal), nil), confidence}
}

// slide returns the product of taps with each stretch of x that is as long.
func slide(x, taps []float64) []float64 {
	y := make([]float64, len(x)-len(taps)+1)
	for i := range y {
		y[i] = floats.Dot(taps, x[i:i+len(taps)])
	}
	return y
}
