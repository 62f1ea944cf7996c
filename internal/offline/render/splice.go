package render

import (
	"math"

	"github.com/vibfx/vibfx/internal/dsp"
)

const (
	// The wet sound is brought into phase with the dry one over glideSeconds, by
	// half a period at most: 43 cents of detuning on 100 Hz.
	glideSeconds = 0.2
	// The two are compared over compareSeconds, at lags up to half the longest usual period.
	compareSeconds, furthestSeconds = 0.012, 0.01

	unlike      = 0.3 // a correlation under which there is no common period to keep in phase
	nearlyAlike = 0.9 // of the best correlation: the nearest peak this high is taken, for the least glide
)

// A splicer prepares the edges of a span. A shifted note lags the dry one by a
// varying part of a period, and a crossfade would cancel one against the other.
// So on the inside of each edge, the wet sound is stretched until it meets the dry one in phase.
type splicer struct {
	channels                 int
	glide, compare, furthest int // frames
}

func newSplicer(w window, sampleRate, channels int) splicer {
	rate := float64(sampleRate)
	return splicer{
		channels: channels, glide: int(min(glideSeconds*rate, float64(w.to-w.from)/2-w.fade)),
		compare: int(compareSeconds * rate), furthest: int(furthestSeconds * rate),
	}
}

// margin is how many frames align reads beyond those that it changes.
func (s splicer) margin() int { return s.compare + s.furthest + dsp.SincTaps }

// align changes interleaved wet frames for a crossfade of fade frames from start
// on. The span lies after that if entering, and otherwise before it.
func (s splicer) align(wet []float32, dry []float64, start, fade int, entering bool) {
	lag := s.lag(wet, dry, start+fade/2-s.compare/2)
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

// lag returns by how many frames the wet sound is later than the dry one, from a frame on.
func (s splicer) lag(wet []float32, dry []float64, frame int) int {
	window, likeness, best := dsp.Hann(make([]float32, s.compare)), make([]float64, 2*s.furthest+1), unlike
	for i := range likeness {
		var product, wetPower, dryPower float64
		later := wet[(frame+i-s.furthest)*s.channels:]
		for j, d := range dry[frame*s.channels:][:s.compare*s.channels] {
			weight, w := float64(window[j/s.channels]), float64(later[j])
			product, wetPower, dryPower = product+weight*w*d, wetPower+weight*w*w, dryPower+weight*d*d
		}
		if likeness[i] = product / math.Sqrt(wetPower*dryPower); likeness[i] > best {
			best = likeness[i]
		}
	}
	for away := range s.furthest {
		for _, i := range [...]int{s.furthest + away, s.furthest - away} {
			if l := likeness[i]; l > nearlyAlike*best && l >= likeness[i-1] && l >= likeness[i+1] {
				return i - s.furthest
			}
		}
	}
	return 0
}
