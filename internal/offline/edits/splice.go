package edits

import (
	"slices"

	"github.com/vibfx/vibfx/effect"
	"github.com/vibfx/vibfx/internal/dsp"
	"github.com/vibfx/vibfx/internal/offline/splice"
)

const (
	glideSeconds = 1.0 // half a period taken up in this long detunes 220 Hz by 4 cents
	fadeSeconds  = 0.04
)

// A splicer joins two runs of the effect over the same sound. At the end of
// a region, its own run glides into phase with the next region's and fades into it.
type splicer struct {
	splice.Aligner
	frames, fade int // of a splice, and of the crossfade that ends it

	samples []float32      // of the latest splice, interleaved, and a margin after it
	meters  []effect.Meter // through it, on the steering grid
}

func newSplicer(sampleRate, channels int) splicer {
	rate := float64(sampleRate)
	s := splicer{Aligner: splice.NewAligner(sampleRate, channels, int(glideSeconds*rate)), fade: int(fadeSeconds * rate)}
	s.frames = s.Margin() + s.Glide() + s.fade
	return s
}

// spliceStart returns where a region's splice begins, or its end if it has none.
func (p *Player) spliceStart(r region) int64 {
	if r.spliced {
		return r.to - int64(p.splicer.frames)
	}
	return r.to
}

// makeSplice works out the splice that ends a region, and leaves the processor at the start of the next.
func (p *Player) makeSplice(r, next region) {
	s := &p.splicer
	s.samples, s.meters = make([]float32, (s.frames+s.Margin())*p.channels), nil
	for part := range slices.Chunk(s.samples, int(p.grid())*p.channels) {
		p.render(part, p.spliceStart(r)+int64(len(s.meters))*p.grid(), r)
		s.meters = append(s.meters, p.processor.Meter())
	}
	fadeFrom := (s.frames - s.fade) * p.channels
	incoming, placed := make([]float32, s.fade*p.channels), make([]float64, len(s.samples))
	p.render(incoming, r.to-int64(s.fade), next)
	for i, x := range incoming {
		placed[fadeFrom+i] = float64(x)
	}
	s.Align(s.samples, placed, s.frames-s.fade, s.fade, false)
	for i, x := range incoming {
		outgoing := &s.samples[fadeFrom+i]
		*outgoing += float32(dsp.Ramp(float64(i/p.channels), 0, float64(s.fade))) * (x - *outgoing)
	}
}
