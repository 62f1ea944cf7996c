package vibrato

import "math"

// Strip returns a pitch contour without its vibrato. cents has a value every
// step seconds, and NaN where there is no pitch. Steps over 20 ms cannot show a
// vibrato, and such a contour comes back as it is.
func Strip(cents []float64, step float64) []float64 {
	flat := append([]float64(nil), cents...)
	if !(step >= 1e-6 && step <= 0.02) {
		return flat
	}
	const lookAhead = 1.0
	f, pushed := NewFollower(lookAhead), 0
	for i := range flat {
		t := float64(i) * step
		for ; float64(pushed)*step < t+lookAhead; pushed++ {
			frame := Frame{Time: float64(pushed) * step, Cents: math.NaN()}
			if pushed < len(cents) {
				frame.Cents = cents[pushed]
			}
			f.Push(frame)
		}
		flat[i] -= f.Read(t).Swing
	}
	return flat
}
