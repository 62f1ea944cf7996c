package edits

import (
	"math"

	"github.com/vibfx/vibfx/internal/dsp"
)

const (
	spliceSeconds = 1.0  // half a period taken up in this long detunes 220 Hz by 4 cents
	fadeSeconds   = 0.04 // over a period of the lowest pitch
	// Of the lags whose correlation is this near to the best, the shortest is taken.
	correlationSlack = 0.03
)

// A splicer joins two runs of the effect over the same sound. They have the same
// pitch, but one is later by some part of a period, and a plain crossfade would
// cancel them. So the first is resampled a little until it is in phase with the second.
type splicer struct {
	channels     int
	frames, fade int // of the splice, and of the crossfade that ends it
	reach        int // the longest lag, in frames
}

func newSplicer(rate, lowHz float64, channels int) splicer {
	return splicer{channels: channels, frames: int(spliceSeconds * rate), fade: int(fadeSeconds * rate), reach: int(rate/lowHz/2) + 2}
}

// overhang is the frames of the first run that are needed beyond the splice.
func (s splicer) overhang() int { return 2*s.reach + 2*dsp.SincTaps }

// join turns first, which is the splice and its overhang, into a splice that ends
// like second, which is as long as the crossfade. Both are interleaved.
func (s splicer) join(first, second []float32) {
	const unmoved = dsp.SincTaps // frames that the interpolator looks back on
	fadeFrom := s.frames - s.fade
	step := dsp.PositionOf(1 + s.lag(first, second)/float64(fadeFrom+s.fade/2-unmoved))
	x, moved := make([]float32, s.frames+s.overhang()), make([]float32, s.frames-unmoved, dsp.Padded(s.frames))
	for c := range s.channels {
		for i := range x {
			x[i] = first[i*s.channels+c]
		}
		dsp.NewSinc().Read(moved, x, unmoved*dsp.OneSample, step)
		for i, v := range moved {
			at := unmoved + i
			if at >= fadeFrom {
				v += float32(dsp.Ramp(float64(at-fadeFrom), 0, float64(s.fade))) * (second[(at-fadeFrom)*s.channels+c] - v)
			}
			first[at*s.channels+c] = v
		}
	}
}

// lag returns the frames by which the first run is later than the second, by their normalised cross-correlation.
func (s splicer) lag(first, second []float32) float64 {
	correlation := make([]float64, 2*s.reach+1)
	for i := range correlation {
		x := first[(s.frames-s.fade-s.reach+i)*s.channels:][:len(second)]
		correlation[i] = float64(dsp.Dot(x, second)) / math.Sqrt(float64(dsp.Dot(x, x))+1e-30)
	}
	var peaks []dsp.Extremum
	best := 0.0
	for i := 1; i+1 < len(correlation); i++ {
		if correlation[i-1] < correlation[i] && correlation[i] >= correlation[i+1] {
			peaks = append(peaks, dsp.ExtremumAt(correlation, i))
			best = max(best, peaks[len(peaks)-1].Value)
		}
	}
	lag, found := 0.0, false
	for _, peak := range peaks {
		if at := peak.At - float64(s.reach); peak.Value >= (1-correlationSlack)*best && (!found || math.Abs(at) < math.Abs(lag)) {
			lag, found = at, true
		}
	}
	return lag
}
