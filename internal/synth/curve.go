package synth

import "math"

// A Curve gives a value for each time, in seconds.
type Curve func(seconds float64) float64

// Constant is the curve that stays at v.
func Constant(v float64) Curve { return func(float64) float64 { return v } }

// Vibrato is a pitch that swings about hz as a sine, rising from it at time 0.
// The extent is the peak, half of peak to peak.
func Vibrato(hz, rateHz, extentCents float64) Curve {
	return func(t float64) float64 {
		return hz * math.Exp2(extentCents/1200*math.Sin(2*math.Pi*rateHz*t))
	}
}

func mix(a, b, share float64) float64 { return a + (b-a)*share }
