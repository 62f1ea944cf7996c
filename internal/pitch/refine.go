package pitch

import (
	"math"
	"slices"

	"github.com/vibfx/vibfx/internal/dsp"
)

const (
	// The window covers whole periods, two at least, so that the estimate does
	// not ripple as pulses pass through it.
	refineSeconds = 0.007
	windowStep    = 1.04 // between the lengths on hand

	// A short period is measured over several, which divides the error.
	refineLagSeconds = 0.0015

	refineTries = 5

	// A peak this blunt is found as well from the nearest whole lag, with no sinc.
	bluntSharpness = 0.25

	refineClose = 0.3 // samples: within this of the peak, one step lands on it
)

// A match is a period, measured. Times are in seconds.
type match struct {
	period, clarity, power float64
	age, variance          float64
	latest                 Latest
}

// A refiner climbs to the nearest peak of the correlation between the latest
// sound and the sound a fractional lag earlier. It reads bright sound
// through a sinc, so no error of interpolation is left at the top.
type refiner struct {
	*band
	shortest, longest float64 // in samples
	sinc              dsp.Sinc
	windows           [][]float32 // by rising length
	lengths           []int       // without the zeros that pad each to whole vectors
	sharpness         float64     // of the last peak: 2-2cos ω at the sound's mean frequency
	chosen            int
	withLatest        bool

	weighted, earlier, flat []float32
}

func newRefiner(b *band, shortest, longest float64) *refiner {
	r := &refiner{band: b, shortest: shortest * b.rate, longest: longest * b.rate, sinc: dsp.NewSinc()}
	total, n := 0, int(refineSeconds*b.rate)
	for ; float64(n) < windowStep*max(2*r.longest, 2*refineSeconds*b.rate)+2; n = max(n+1, int(float64(n)*windowStep)) {
		r.lengths, total = append(r.lengths, n), total+dsp.Padded(n)
	}
	all := make([]float32, total)
	for _, length := range r.lengths {
		padded := dsp.Padded(length)
		dsp.Hann(all[padded-length : padded]) // the padding goes on the old side
		r.windows, all = append(r.windows, all[:padded]), all[padded:]
	}
	n = dsp.Padded(dsp.Padded(n) + 2)
	r.weighted, r.earlier, r.flat = make([]float32, n), make([]float32, n), slices.Repeat([]float32{1}, n)
	return r
}

func (r *refiner) reset() {
	r.tape.Reset()
	r.sharpness = 0
}

// reach is how many samples match reads.
func (r *refiner) reach() int {
	return len(r.earlier) + int(r.longest+2*refineLagSeconds*r.rate) + 2*dsp.SincTaps
}

func (r *refiner) window(period float64) []float32 {
	n := int(period * max(2, math.Ceil(refineSeconds*r.rate/period)))
	for r.chosen > 0 && r.lengths[r.chosen-1] >= n {
		r.chosen--
	}
	for r.chosen < len(r.windows)-1 && r.lengths[r.chosen] < n {
		r.chosen++
	}
	return r.windows[r.chosen]
}

// match sets m to the period nearest to a guess. Its clarity is 0 if there is none in range.
func (r *refiner) match(guess float64, m *match) {
	*m = match{}
	guess = dsp.Clamp(guess*r.rate, r.shortest, r.longest)
	w := r.window(guess)
	x := r.tape.Last(r.reach())
	start := len(x) - len(w)
	periods := math.Ceil(max(refineLagSeconds*r.rate, dsp.SincTaps/2+refineTries+2) / guess)
	lag, offset, clarity := periods*guess, 0.0, 0.0
	var sums, latestSums dsp.Match
	var earlier []float32
	latestLength := 0
	for range refineTries {
		enough := refineClose
		if r.sharpness < bluntSharpness {
			lag, enough = math.Round(lag), 0.7
			earlier = x[start-1-int(lag):]
		} else {
			earlier = r.earlier[:len(w)+2]
			r.sinc.Read(earlier, x, dsp.PositionOf(float64(start-1)-lag), dsp.OneSample)
		}
		if sums.Measure(w, x[start:], earlier, r.weighted); sums.Power < silence {
			return
		}
		if r.withLatest { // here, where it need not wait for the match's result
			latestLength = r.measureLatest(&latestSums, guess, x[start:], earlier)
		}
		less, at, more := likeness(&sums)
		offset, clarity = vertex(less, at, more)
		if lag, r.sharpness = lag+offset, 2*at-less-more; math.Abs(offset) < enough {
			break
		}
	}
	power, before := float64(sums.Power), float64(sums.Energies[1])
	period := lag / periods
	if period < r.shortest || period > r.longest {
		m.power = power
		return
	}
	n := float64(r.lengths[r.chosen]) / r.rate
	m.period, m.clarity, m.power = period/r.rate, min(1, clarity), (power+before)/2
	m.age, m.variance = (n+lag/r.rate)/2+r.delay, hannVariance*n*n
	if r.withLatest && clarity > latestBlurred && m.period < 1.0/latestAboveHz {
		m.latest = r.latest(m, &latestSums, latestLength, lag, offset)
	}
}

// likeness returns the normalised correlation at a sample less lag than a match's, at that lag, and at a sample more.
func likeness(m *dsp.Match) (less, at, more float64) {
	normalised := func(i int) float64 {
		return float64(m.Products[i]) / math.Sqrt((float64(m.Power)+silence*1e-3)*(float64(m.Energies[i])+silence*1e-3))
	}
	return normalised(2), normalised(1), normalised(0)
}

// subdivided is whether the sound that m was just measured on repeats as well at a
// part of its period that is too short for the range.
func (r *refiner) subdivided(m *match) bool {
	period := m.period * r.rate
	if period > 2.2*r.shortest {
		return false
	}
	w, x := r.window(period), r.tape.Last(r.reach())
	start, weighted, earlier := len(x)-len(w), r.weighted[:len(w)], r.earlier[:len(w)]
	dsp.Mul(weighted, w, x[start:])
	power := float64(dsp.Dot(weighted, x[start:]))
	for _, parts := range [...]float64{2, 3, 5} {
		if period/parts >= r.shortest {
			continue
		}
		lag := period * (math.Ceil(dsp.SincTaps/period) + 1/parts)
		r.sinc.Read(earlier, x, dsp.PositionOf(float64(start)-lag), dsp.OneSample)
		product := float64(dsp.Dot(weighted, earlier))
		dsp.Mul(earlier, earlier, earlier)
		if product > (m.clarity-costFloor)*math.Sqrt(power*float64(dsp.Dot(w, earlier))) {
			return true
		}
	}
	return false
}

// hannVariance is that of a Hann window of unit length.
const hannVariance = 1.0/12 - 1/(2*math.Pi*math.Pi)
