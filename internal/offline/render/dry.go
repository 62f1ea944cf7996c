package render

import (
	"math"

	"github.com/vibfx/vibfx/internal/format/audiofile"
	"github.com/vibfx/vibfx/internal/offline/splice"
)

// The wet sound is brought into phase with the dry one over this long, by
// half a period at most: 43 cents of detuning on 100 Hz.
const glideSeconds = 0.2

// A dryPath carries the input around the effect at its full precision, for the
// sound outside the span and for the bits that a float32 does not have. It holds
// the output back for as long as a splice needs.
type dryPath struct {
	span     window
	aligner  splice.Aligner
	channels int
	delay    int // frames

	fresh []float64 // the samples last read
	dry   []float64 // the samples not yet given out, from the same frame on as wet
	wet   []float32
}

func newDryPath(span window, format audiofile.Format, latency, samples int) *dryPath {
	d := &dryPath{span: span, channels: format.Channels, fresh: make([]float64, samples)}
	glide := min(glideSeconds*float64(format.SampleRate), float64(span.to-span.from)/2-span.fade)
	d.aligner = splice.NewAligner(format.SampleRate, d.channels, int(glide))
	d.delay = d.aligner.Glide() + int(span.fade) + 2*d.aligner.Margin()
	d.dry, d.wet = make([]float64, (latency+d.delay)*d.channels), make([]float32, d.delay*d.channels)
	return d
}

func (d *dryPath) read(in *audiofile.Reader, dst []float32) (int, error) {
	n, err := in.ReadWide(d.fresh)
	clear(d.fresh[n:])
	for i, x := range d.fresh[:n] {
		dst[i] = float32(x)
	}
	return n, err
}

// merge takes the effect's answer to the samples last read, and returns as many,
// delay frames older. frame is the place in the file of the first that it returns.
func (d *dryPath) merge(wet []float32, frame int64) []float64 {
	out := d.fresh[:len(wet)]
	d.dry, d.wet = append(d.dry, out...), append(d.wet, wet...)
	d.align(frame, int64(len(out)/d.channels))
	for start := 0; start < len(out); start, frame = start+d.channels, frame+1 {
		share := d.span.wet(frame)
		for i := start; i < start+d.channels; i++ {
			switch dry, wet := d.dry[i], d.wet[i]; {
			case share == 0 || wet == float32(dry):
				out[i] = dry
			case share == 1 || math.IsNaN(dry) || math.IsInf(dry, 0):
				out[i] = float64(wet)
			default:
				out[i] = dry + share*(float64(wet)-dry)
			}
		}
	}
	d.dry, d.wet = d.dry[:copy(d.dry, d.dry[len(out):])], d.wet[:copy(d.wet, d.wet[len(out):])]
	return out
}

// align prepares each edge whose first frames are among the n that leave next.
func (d *dryPath) align(frame, n int64) {
	s, fade := d.aligner, int(d.span.fade)
	if first := d.span.from - int64(s.Margin()); d.span.from > 0 && frame <= first && first < frame+n {
		s.Align(d.wet, d.dry, int(d.span.from-frame), fade, true)
	}
	if first := d.span.to - int64(fade+s.Glide()+s.Margin()); frame <= first && first < frame+n {
		s.Align(d.wet, d.dry, int(d.span.to-frame)-fade, fade, false)
	}
}
