package analysis

import (
	"math"
	"sync"

	"gonum.org/v1/gonum/floats"

	"github.com/vibfx/vibfx/internal/dsp"
)

var chebyshevBand = sync.OnceValue(func() dsp.Cascade {
	const stopDB = 30
	return append(dsp.Chebyshev2(dsp.PassAbove, 6, 2/frameRate, stopDB), dsp.Chebyshev2(dsp.PassBelow, 16, 10/frameRate, stopDB)...)
})

// filteredSpectrum is the method of Loni and Subbaraman (2016). The centred
// contour goes through type II Chebyshev filters, a sixth-order high-pass at
// 2 Hz and a sixteenth-order low-pass at 10 Hz. The rate is the peak of a long
// DFT. The extent is the mean distance of the peaks and troughs from the mean
// pitch, with peaks under 0.1 s apart taken as one.
//
// The paper gives 30 dB of attenuation for the high-pass only; both have it here.
// It takes the logarithm of a contour of zero mean, which cannot be meant, so
// distances are in cents throughout. The filters run both ways, so that the peaks
// stay in place and can be read from the contour itself, as the paper wishes. They
// ring for longer than a note lasts, so the contour is first extended by
// prediction. The confidence is the share of the contour that passes them.
func filteredSpectrum(x excerpt) Estimate {
	const (
		points  = 4096 // 0.05 Hz apart
		closest = 0.1  // seconds between peaks
		pad     = 50   // predicted values at paperRate
	)
	y := Levelled(x.values())
	wide := extrapolated(atPaperRate(y), pad)
	padded := make([]float64, 2*len(wide)-1)
	for i := range padded {
		padded[i] = (wide[i/2] + wide[(i+1)/2]) / 2
	}
	copy(padded[2*pad:], y)
	filtered := chebyshevBand().ZeroPhase(padded, 0)[2*pad:][:len(y)]
	rate, _ := strongestRate(filtered, frameRate, points)

	var kept []dsp.Extremum
	for _, e := range dsp.Extrema(filtered, 0) {
		if n := len(kept); n >= 2 && e.At-kept[n-2].At < closest*frameRate {
			kept = kept[:n-1]
			if math.Abs(e.Value) > math.Abs(kept[n-2].Value) {
				kept[n-2] = e
			}
			continue
		}
		kept = append(kept, e)
	}
	if len(kept) < 2 {
		return Estimate{}
	}
	var sum float64
	near, swing := int(frameRate/rate/8), Smoothed(swingOf(y))
	for _, e := range kept {
		crest := swing[max(int(e.At)-near, 0):min(int(e.At)+near+2, len(y))]
		if e.Peak {
			sum += floats.Max(crest)
		} else {
			sum -= floats.Min(crest)
		}
	}
	left := floats.Distance(y, filtered, 2) / floats.Norm(y, 2)
	return Estimate{rate, max(0, sum/float64(len(kept))), share(1 - left*left)}
}
