package analysis

import (
	"slices"

	"gonum.org/v1/gonum/floats"
)

// paperRate, in Hz, is that of the contours in Rossignol et al. (1999).
const paperRate = frameRate / 2

// atPaperRate keeps every other frame of a contour, less what would alias.
func atPaperRate(x []float64) []float64 {
	y := make([]float64, 0, (len(x)+1)/2)
	for i := 0; i < len(x); i += 2 {
		v := x[i]
		if 0 < i && i < len(x)-1 {
			v = (x[i-1] + 2*v + x[i+1]) / 4
		}
		y = append(y, v)
	}
	return y
}

// autoregressive is the AR prediction method of Rossignol et al. (1999, 2.3).
// A window of 0.3 s holds too few cycles for a spectrum to resolve, so it is
// centred, predicted forwards and backwards to twice its length, and the rate
// read from the peak of the longer signal's spectrum.
//
// The paper names neither the fit nor its order. Burg's is used because its
// predictions cannot grow. The confidence is the share of the window's variance
// that a sine of the rate found explains.
func autoregressive(e excerpt) Estimate {
	x := e.values()
	y := centred(atPaperRate(x))
	rate, extent := strongestRate(centred(extrapolated(y, len(y)/2)), paperRate, 512)
	return Estimate{rate, extent, fitSine(x, rate).Confidence}
}

// extrapolated returns x, which is at paperRate and has no offset, with n
// predicted values before and after it.
func extrapolated(x []float64, n int) []float64 {
	const (
		order  = 8   // an oscillation, its second harmonic, a drift and the noise
		memory = 100 // the last second says most about what comes next
	)
	y := slices.Clone(x)
	for range 2 {
		known := y[len(y)-min(len(x), memory):]
		weights := burg(known, min(order, len(known)/3))
		for range n {
			y = append(y, floats.Dot(weights, y[len(y)-len(weights):]))
		}
		slices.Reverse(y)
	}
	return y
}

// burg fits the weights that predict a value from those before it, oldest first.
func burg(x []float64, order int) []float64 {
	forward, backward := slices.Clone(x), slices.Clone(x)
	var weights []float64
	for range order {
		forward, backward = forward[1:], backward[:len(backward)-1]
		k := 0.0
		if energy := floats.Dot(forward, forward) + floats.Dot(backward, backward); energy > 0 {
			k = 2 * floats.Dot(forward, backward) / energy
		}
		mirrored := slices.Clone(weights)
		slices.Reverse(mirrored)
		floats.AddScaled(weights, -k, mirrored)
		weights = slices.Insert(weights, 0, k)
		for i, f := range forward {
			forward[i], backward[i] = f-k*backward[i], backward[i]-k*f
		}
	}
	return weights
}
