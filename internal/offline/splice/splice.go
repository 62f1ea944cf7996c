// Package splice brings two versions of a pitched sound into phase, so that they can be crossfaded.
//
// A shifted note lags the dry one, or another run of the effect, by some part of a period,
// and a crossfade would cancel one against the other. So the lag is found by normalised
// cross-correlation, and the wet sound is resampled a little until it meets the other in phase.
package splice

import (
	"math"

	"github.com/vibfx/vibfx/internal/dsp"
)

const (
	// The two are compared over compareSeconds, at lags up to half the longest usual period.
	compareSeconds, furthestSeconds = 0.012, 0.01

	leastCorrelation = 0.3 // under this there is no common period to keep in phase
	nearBest         = 0.9 // of the best correlation: the nearest peak this high is taken, for the least glide
)

// An Aligner prepares crossfades in a sound of one format.
type Aligner struct {
	channels                 int
	glide, compare, furthest int // frames
}

// NewAligner returns one that takes up a lag over glide frames.
func NewAligner(sampleRate, channels, glide int) Aligner {
	rate := float64(sampleRate)
	return Aligner{channels: channels, glide: glide, compare: int(compareSeconds * rate), furthest: int(furthestSeconds * rate)}
}

// Glide is how many frames Align changes beside those of the crossfade.
func (s Aligner) Glide() int { return s.glide }

// Margin is how many frames Align reads beyond those that it changes.
func (s Aligner) Margin() int { return s.compare + s.furthest + dsp.SincTaps }

// Align changes interleaved wet frames for a crossfade with the other sound, of fade
// frames from start on. The wet sound is heard after that if entering, and otherwise before it.
func (s Aligner) Align(wet []float32, other []float64, start, fade int, entering bool) {
	lag := s.lag(wet, other, start+fade/2-s.compare/2)
	if lag == 0 || s.glide < 4*max(lag, -lag) {
		return
	}
	sinc, x, y := dsp.NewSinc(), make([]float32, len(wet)/s.channels), make([]float32, fade+s.glide)
	slope := dsp.PositionOf(float64(lag) / float64(s.glide))
	for c := range s.channels {
		peak := float32(0)
		for i := range x {
			x[i] = wet[i*s.channels+c]
			peak = max(peak, x[i], -x[i])
		}
		first := start
		if entering {
			copy(y[:fade], x[start+lag:])
			sinc.Read(y[fade:], x, dsp.PositionOf(float64(start+fade+lag)), dsp.OneSample-slope)
		} else {
			first -= s.glide
			sinc.Read(y[:s.glide], x, dsp.PositionOf(float64(first)), dsp.OneSample+slope)
			copy(y[s.glide:], x[start+lag:])
		}
		for i, v := range y {
			wet[(first+i)*s.channels+c] = min(max(v, -peak), peak) // between samples a peak is higher, and might clip
		}
	}
}

// lag returns by how many frames the wet sound is later than the other, from a frame on.
func (s Aligner) lag(wet []float32, other []float64, frame int) int {
	window, correlation, best := dsp.Hann(make([]float32, s.compare)), make([]float64, 2*s.furthest+1), leastCorrelation
	for i := range correlation {
		var product, wetPower, otherPower float64
		later := wet[(frame+i-s.furthest)*s.channels:]
		for j, d := range other[frame*s.channels:][:s.compare*s.channels] {
			weight, w := float64(window[j/s.channels]), float64(later[j])
			product, wetPower, otherPower = product+weight*w*d, wetPower+weight*w*w, otherPower+weight*d*d
		}
		if correlation[i] = product / math.Sqrt(wetPower*otherPower); correlation[i] > best {
			best = correlation[i]
		}
	}
	for away := range s.furthest {
		for _, i := range [...]int{s.furthest + away, s.furthest - away} {
			if l := correlation[i]; l > nearBest*best && l >= correlation[i-1] && l >= correlation[i+1] {
				return i - s.furthest
			}
		}
	}
	return 0
}
