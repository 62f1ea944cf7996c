package pitch

import (
	"math"

	"github.com/vibfx/vibfx/internal/dsp"
)

const (
	// A triad repeats at a pitch two octaves below its root. It stands on that
	// pitch's harmonics 4, 5 and 6, with nothing on 1, 2, 3 and 7.
	chordBelowHz = 280
	chordOn      = 0.25   // of the power, at least
	chordClarity = 0.9995 // tempered notes never repeat as exactly as this
	chordOff     = 0.015  // at most

	// Of two notes, one is followed if it is this clear by itself: about 6 dB over the other.
	leadClarity = 0.78
	// The harmonics of their common period that belong to neither have at most this share of the weaker one's power.
	strayShare = 0.1

	// Breath has lost all likeness to itself after the first of these lags, in
	// seconds, even through a formant. By the second, any note has repeated.
	breathSeconds, toneSeconds = 0.006, 0.04
	residualMemory             = 0.99 // a hop
	tonalityHops               = 3    // between looks at that memory, which is a hundred hops long
)

// A spectrum holds the shares of the power on a period's first harmonics, by their number.
type spectrum [14]float64

// spectrum takes those up to a number from the Fourier series of the last search's correlation.
func (s *search) spectrum(period float64, highest int) (power spectrum) {
	last, end := len(s.products)-1, min(highest+1, int(period/2))
	turn, scale := 2*math.Cos(2*math.Pi/period), 4/(float64(s.products[last])*period)
	c, before := 1.0, turn/2
	for lag := range int(period/2 + 1.5) { // the correlation is even, so half a period will do
		r := scale * float64(s.products[last-lag])
		if lag == 0 {
			r /= 2
		} else if share := period/2 + 0.5 - float64(lag); share < 1 {
			r *= share
		}
		for k, this, previous := 1, r*c, r; k < end; k++ {
			power[k] += this
			this, previous = 2*c*this-previous, this
		}
		c, before = turn*c-before, c
	}
	return power
}

// chord is whether the period that best just returned is that of several notes together.
func (s *search) chord(period float64) bool {
	if 1/period > chordBelowHz || s.clarity > chordClarity {
		return false
	}
	h := s.spectrum(period*s.rate, 7)
	return h[4]+h[5]+h[6] > chordOn && h[1]+h[2]+h[3]+h[7] < chordOff
}

// lead returns the stronger of two notes whose common period a peak is, as where
// an open string rings under a stopped one. Otherwise it returns that peak.
func (s *search) lead(common peak) peak {
	var h spectrum
	for _, p := range s.peaks {
		ratio := common.period / p.period
		n := int(ratio + 0.5)
		if n < 3 || n > 6 || p.clarity < leadClarity || math.Abs(ratio-float64(n)) > 0.1 {
			continue
		}
		if h == (spectrum{}) {
			h = s.spectrum(common.period, len(h)-1)
		}
		for m := 2; m <= 6; m++ {
			var other, stray float64
			for k := 1; k < len(h); k++ {
				if k%n != 0 && k%m == 0 {
					other += h[k]
				} else if k%n != 0 {
					stray += h[k]
				}
			}
			if m%n != 0 && n%m != 0 && h[m] > other/4 && max(stray, 2*h[1]) < strayShare*other {
				return p
			}
		}
	}
	return common
}

// A residual is what is left of a band when each period is taken from the next.
// Its correlation with itself tells other notes, which go on repeating, from breath.
type residual struct {
	*band
	left     *dsp.Tape[float32]
	products []float32 // from the longest lag down
	sums     []float32 // of the products, fading
	energy   float32
	latest   float64 // the tonality
	taken    int64   // hops
}

func newResidual(b *band, hop int) *residual {
	lags := dsp.Padded(int(toneSeconds * b.rate))
	return &residual{band: b, left: dsp.NewTape[float32](lags+hop, hop), products: make([]float32, lags), sums: make([]float32, lags)}
}

func (r *residual) reset() {
	r.left.Reset()
	clear(r.sums)
	r.energy, r.latest, r.taken = 0, 0, 0
}

// tonality takes the last hop of a sound with a period in seconds, and returns how
// far what is not periodic in it has lately been made of other notes: from 0 to 1.
func (r *residual) tonality(hop int, period float64) float64 {
	whole, part := math.Modf(period * r.rate)
	x, left := r.tape.Last(hop+int(whole)+1), r.left.Grow(hop)
	for i := range left {
		left[i] = x[i+int(whole)+1] - x[i+1] - float32(part)*(x[i]-x[i+1])
	}
	dsp.Correlate(r.products, r.left.Last(len(r.products)+hop), left)
	r.energy = residualMemory*r.energy + dsp.Dot(left, left) + negligible
	dsp.Slope(r.sums, residualMemory, 0, 0)
	dsp.Offset(r.sums, r.sums, r.products, false)
	if r.taken++; r.taken%tonalityHops == 1 {
		r.latest = r.likeness(whole, part)
	}
	return r.latest
}

// likeness is the residual's greatest correlation with itself, apart from that at a period of whole samples and a part.
func (r *residual) likeness(whole, part float64) float64 {
	// A room's echo of the note repeats at the note's own period, and drops out of this difference.
	widest, lags := float32(0), len(r.sums)-int(breathSeconds*r.rate)-2*int(whole)-1
	if lags < int(whole)/2 { // so long a period is a chord's sooner than a breathy voice's
		return 1
	}
	for i := range lags {
		earlier := r.sums[i+1] + float32(part)*(r.sums[i]-r.sums[i+1])
		if d := r.sums[i+1+int(whole)] - earlier; d*d > widest {
			widest = d * d
		}
	}
	return min(1, math.Sqrt(float64(widest))/float64(r.energy))
}
