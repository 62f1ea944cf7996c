package midline

// slopes are the pitch's slope in cents a step, through one more low-pass each.
// Sums of them extrapolate a vibrato and leave out the jitter.
type slopes [len(slopeSeconds)]float64

var slopeSeconds = [...]float64{0.003, 0.004, 0.006, 0.01, 0.016}

// next moves on by dt, in which the pitch has risen by so many cents.
func (s *slopes) next(rise, dt float64) {
	const tiny = 1e-20 // keeps a held pitch's slope out of the slow, subnormal numbers
	rise = rise*StepSeconds + tiny
	for k, seconds := range &slopeSeconds {
		s[k] = (s[k]*seconds + rise) * (1 / (dt + seconds))
		rise = s[k] * dt
	}
}

// between sets s to some share of the way from a to b.
func (s *slopes) between(a, b *slopes, share float64) {
	for k, from := range a {
		s[k] = from + share*(b[k]-from)
	}
}
