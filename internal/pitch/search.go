package pitch

import (
	"math"

	"github.com/vibfx/vibfx/internal/dsp"
)

const (
	costFloor = 0.025 // below this, differences in clarity are taken for noise

	shortestWindow = 0.012 // s
	lagsAtOnce     = 80    // as many as the widest kernel takes
)

// cost ranks a period against its multiples, which repeat as well and must be clearer to win.
func cost(period, clarity float64) float64 { return (1 - clarity + costFloor) * math.Sqrt(period) }

// A search finds the period among the peaks of the normalised square difference
// function (McLeod and Wyvill, 2005). Where they take the first peak near the
// highest, it weighs each peak's clarity against its length.
type search struct {
	*band
	shortest, longest float64 // in samples
	window            int
	products          []float32 // from the longest lag down to lag 0
	peaks             []peak
	clarity           float64 // of the last winner
	led               bool    // the best was the stronger of two notes
}

type peak struct{ period, clarity float64 }

func newSearch(b *band, shortest, longest float64) *search {
	shortest, longest = shortest*b.rate, longest*b.rate
	lags := dsp.Padded(int(longest) + 3)
	return &search{
		band: b, shortest: shortest, longest: longest,
		window:   dsp.Padded(int(max(longest, shortestWindow*b.rate))),
		products: make([]float32, lags),
		peaks:    make([]peak, 0, lags/2),
	}
}

// reach is how many samples best reads.
func (s *search) reach() int { return s.window + len(s.products) - 1 }

// best returns the likeliest period in seconds, or 0.
func (s *search) best() float64 {
	s.findPeaks(s.tape.Last(s.reach()))
	winner, lowest := peak{}, math.Inf(1)
	for _, p := range s.peaks {
		if c := cost(p.period, p.clarity); c < lowest {
			winner, lowest = p, c
		}
	}
	lead := s.lead(winner)
	s.clarity, s.led = lead.clarity, lead != winner
	return lead.period / s.rate
}

// clarityAt returns the clarity that the last search saw at a period, or 0.
func (s *search) clarityAt(period float64) float64 {
	for _, p := range s.peaks {
		if math.Abs(p.period/(period*s.rate)-1) < 0.07 {
			return p.clarity
		}
	}
	return 0
}

// findPeaks lists the clear peaks, shortest period first.
func (s *search) findPeaks(x []float32) {
	s.peaks = s.peaks[:0]
	r, last := s.products, len(s.products)-1
	recent := x[last:]
	energy := dsp.Dot(recent, recent)
	if float64(energy) < silence*float64(s.window) {
		return
	}
	least, known, lobe := 0.2*energy, len(r), true // a peak under least is passed over
	for i := last - 1; i > 0; i-- {
		if i <= known { // a clear note ends the search early, and never needs the longer lags
			from := max(0, known-lagsAtOnce)
			dsp.Correlate(r[from:known], x[from:], recent)
			known = from
		}
		// The lobe around lag 0 is no period, however its top ripples.
		if lobe = lobe && r[i] > least; lobe || r[i] < least || r[i] <= r[i+1] || r[i] < r[i-1] {
			continue
		}
		least = max(least, 0.9*min(r[i], 0.8*energy))
		offset, top := vertex(float64(r[i+1]), float64(r[i]), float64(r[i-1]))
		period := float64(last-i) + offset
		if period < s.shortest || period > s.longest {
			continue
		}
		earlier := x[i : i+s.window]
		clarity := min(1, top/math.Sqrt(float64(energy)*float64(dsp.Dot(earlier, earlier))))
		if clarity > keepClarity {
			s.peaks = append(s.peaks, peak{period, clarity})
		}
		if clarity > 1-0.4*costFloor {
			return // no multiple can beat it
		}
	}
}

// vertex finds the top of the cosine through three evenly spaced values, as an
// offset from the middle one. A parabola would read a narrow peak too low.
func vertex(before, at, after float64) (offset, top float64) {
	bend, tilt := 2*at-before-after, (after-before)/2
	if bend <= math.Abs(tilt) || at <= 0 {
		return math.Copysign(1, tilt), at
	}
	w2 := dsp.Clamp(bend/at, 0, 3.6) // 2-2cos ω
	offset = tilt / bend
	top = math.Sqrt(at*at + tilt*tilt/(w2*(1-w2/4)))
	if far := 4 * offset * offset; far < 1 {
		offset *= 1 + w2*(1-far)*(1.0/12)
	}
	return offset, top
}
