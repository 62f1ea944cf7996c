package analysis

import (
	"math"
	"math/cmplx"

	"gonum.org/v1/gonum/floats"

	"github.com/vibfx/vibfx/internal/dsp"
)

// likelihood is the maximum likelihood method of Pang (2004), as Lee, Dong and
// Chan (2011, II.B) give it: the contour is a mean pitch, a sine and white
// noise, so the likeliest rate is the one whose least-squares fit leaves least.
// A grid of rates is tried, and the extent is that of the best one's sine.
//
// The model's terms vary in time, and Lee does not say how. They are held for a
// window of half a second, except that the mean pitch may slope. The confidence
// is the share of the variance about that slope which the sine explains.
func likelihood(x excerpt) Estimate { return likeliestSine(x.values()).Estimate }

// A sine is one that was fitted to a contour.
type sine struct {
	Estimate
	phase float64 // of the cosine, at x[len(x)/2]
}

func likeliestSine(x []float64) sine {
	y := Levelled(x)
	// The fit's peak is 2/duration wide, so this grid cannot step over it.
	step := min(0.5, frameRate/float64(len(x))/4)
	fits := make([]float64, int((fastestSearched-slowestSearched)/step)+1)
	for i := range fits {
		fits[i] = fitLevelled(y, slowestSearched+step*float64(i)).Confidence
	}
	rate := slowestSearched + step*dsp.ExtremumAt(fits, floats.MaxIdx(fits)).At
	step /= 8
	for i := range 3 {
		fits[i] = fitLevelled(y, rate+step*float64(i-1)).Confidence
	}
	return fitLevelled(y, rate+step*(dsp.ExtremumAt(fits[:3], 1).At-1))
}

// fitSine fits a sine of a given rate, and a straight line, by least squares.
func fitSine(x []float64, rate float64) sine { return fitLevelled(Levelled(x), rate) }

// fitLevelled is fitSine for a contour that has had its line removed. About the
// middle of the window the cosine and the constant are even and the sine and the
// slope odd, so the four normal equations fall into two pairs.
func fitLevelled(y []float64, rate float64) sine {
	n, omega := float64(len(y)), 2*math.Pi*rate/frameRate
	var yc, ys, cc, c1, st float64
	t := -(n - 1) / 2
	z, turn := cmplx.Rect(1, omega*t), cmplx.Rect(1, omega)
	for _, v := range y {
		c, s := real(z), imag(z)
		yc, ys, cc, c1, st = yc+v*c, ys+v*s, cc+c*c, c1+c, st+s*t
		z, t = z*turn, t+1
	}
	a, b := yc/(cc-c1*c1/n), ys/(n-cc-st*st/(n*(n*n-1)/12))
	middle := float64(len(y)/2) - (n-1)/2
	return sine{Estimate{rate, math.Hypot(a, b), share((a*yc + b*ys) / floats.Dot(y, y))}, omega*middle - math.Atan2(b, a)}
}
