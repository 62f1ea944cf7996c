package effect

import (
	"math"

	"github.com/vibfx/vibfx/internal/dsp"
)

const (
	ceiling        = 0.98 // just under full scale, unless the dry sound is higher itself
	peakSeconds    = 0.04 // over which the dry peak is taken: the longest period, and the shifter's lag
	holdSeconds    = 0.04 // so that the gain does not move within a period
	releaseSeconds = 0.1
)

// A limiter keeps the effect from clipping a take that did not clip. It has no
// look-ahead: the gain falls at the sample that would be too high, and stays there
// for the periods that follow. It never touches a sample that is no higher than the dry one.
type limiter struct {
	latency, span, hold int // frames
	squares             []float32
	release             float64

	gain    float64
	held    int     // frames for which the gain is yet to stay
	dryPeak float32 // before this hop; 0 until it is needed
}

func newLimiter(rate float64, latency, hop int) limiter {
	return limiter{
		squares: make([]float32, hop), latency: latency,
		span: int(peakSeconds * rate), hold: int(holdSeconds * rate), release: 1 / (releaseSeconds * rate),
	}
}

func (l *limiter) reset() { l.gain, l.held, l.dryPeak = 1, 0, 0 }

// limit takes the frames that are leaving, which begin done frames into a hop.
func (l *limiter) limit(wet [][]float32, in *input, done int) {
	if done == 0 {
		l.dryPeak = 0
	}
	n, hot := len(wet[0]), l.gain < 1
	for _, x := range wet {
		hot = hot || l.tooHigh(x)
	}
	if !hot {
		return
	}
	if l.dryPeak == 0 {
		l.dryPeak = ceiling
		for c := range wet {
			l.dryPeak = max(l.dryPeak, dsp.Peak(in.delayed(c, l.span, l.latency+n+done)))
		}
	}
	for i := range n {
		if l.held--; l.held < 0 {
			l.gain = approach(l.gain, 1, l.release, 1e-3)
		}
		for c, x := range wet {
			if size := math.Abs(float64(x[i])); size > ceiling {
				most := max(float64(l.dryPeak), math.Abs(float64(in.delayed(c, n, l.latency)[i])))
				if size*l.gain > most {
					l.gain, l.held = most/size*(1-1e-7), l.hold
				}
			}
		}
		for _, x := range wet {
			x[i] = float32(l.gain * float64(x[i]))
		}
	}
}

// tooHigh is whether a sample is over the ceiling. The sum of
// the fourth powers, which the kernels give at once, mostly rules that out.
func (l *limiter) tooHigh(x []float32) bool {
	squares := l.squares[:len(x)]
	dsp.Mul(squares, x, x)
	return dsp.Dot(squares, squares) > 0.99*ceiling*ceiling*ceiling*ceiling && dsp.Peak(x) > ceiling
}
