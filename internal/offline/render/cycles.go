package render

import "github.com/vibfx/vibfx/internal/dsp"

const (
	faintestCents = 4  // an extent below this is not reported as vibrato
	fastestHz     = 13 // and a quicker swing is jitter
	slowestSungHz = 2  // and a performer's slower one is drift
	fewestCycles  = 3  // counted from every turning point, so two whole ones
	// notePoints hold three turning points of the slowest vibrato, at 100 a second.
	notePoints = 2000
)

// A Vibrato is the median of many cycles. It is zero where there were none.
type Vibrato struct{ RateHz, ExtentCents float64 }

// A cycleHistogram measures how a pitch swings about its midline, in constant memory.
type cycleHistogram struct {
	step    float64               // seconds between points
	slowest float64               // rate that counts, in Hz
	note    []float64             // the swing so far, in cents
	turns   []dsp.Extremum        // room for its turning points
	rates   [10*fastestHz + 1]int // cycles by tenths of a hertz
	extents [601]int              // and by cents
	cycles  int
}

func (h *cycleHistogram) add(hz, midlineHz float64) {
	if len(h.note) == notePoints {
		h.endNote()
	}
	// This is within a cent of the logarithm over three semitones, and much cheaper.
	const centsPerNeper = 1731.234
	h.note = append(h.note, 2*centsPerNeper*(hz-midlineHz)/(hz+midlineHz))
}

func (h *cycleHistogram) endNote() {
	turns := dsp.AppendExtrema(h.turns[:0], h.note, 2*faintestCents)
	h.note, h.turns = h.note[:0], turns
	for i := 2; i < len(turns); i++ {
		a, b, c := turns[i-2], turns[i-1], turns[i]
		rate, extent := 1/((c.At-a.At)*h.step), ((a.Value+c.Value)/2-b.Value)/2
		if h.slowest <= rate && rate <= fastestHz {
			count(h.rates[:], 10*rate)
			count(h.extents[:], max(extent, -extent))
			h.cycles++
		}
	}
}

func (h *cycleHistogram) vibrato() Vibrato {
	if h.endNote(); h.cycles < fewestCycles {
		return Vibrato{}
	}
	return Vibrato{medianBin(h.rates[:], h.cycles) / 10, medianBin(h.extents[:], h.cycles)}
}

func count(bins []int, v float64) { bins[min(max(int(v+0.5), 0), len(bins)-1)]++ }

func medianBin(bins []int, total int) float64 {
	below := 0
	for i, n := range bins {
		if below += n; 2*below >= total {
			return float64(i)
		}
	}
	return 0
}
