package render

import (
	"fmt"
	"math"

	"github.com/vibfx/vibfx/internal/format/audiofile"
)

// fadeSeconds is long enough not to click, and short enough that the wet and
// dry sound, which differ in pitch, stay in phase once they have been aligned.
const fadeSeconds = 0.008

// A Span is the part of a file that gets the effect, in seconds. The
// crossfades lie inside it. A To of 0 is the file's end.
type Span struct{ From, To float64 }

// check reports a span that misses a file with this many frames.
func (s Span) check(in *audiofile.Reader, frames int64) error {
	if length := float64(frames) / float64(in.SampleRate); frames != audiofile.Unknown && s.From > 0 && s.From >= length {
		return fmt.Errorf("%s: --from %g s is past its end, at %.3f s", in.Name, s.From, length)
	}
	return nil
}

// A window is a Span in frames.
type window struct {
	from, to int64
	fade     float64
}

func (s Span) window(sampleRate int) window {
	rate := float64(sampleRate)
	w := window{from: int64(math.Ceil(s.From * rate)), to: math.MaxInt64}
	if s.To > 0 {
		w.to = int64(s.To * rate)
	}
	w.fade = min(fadeSeconds*rate, float64(w.to-w.from)/2)
	return w
}

// wet is the effect's share of a frame. A span that starts with the file does not fade in.
func (w window) wet(frame int64) float64 {
	if frame < w.from || frame >= w.to {
		return 0
	}
	inside := w.to - frame
	if w.from > 0 {
		inside = min(inside, frame-w.from)
	}
	if float64(inside) >= w.fade {
		return 1
	}
	return 0.5 - 0.5*math.Cos(math.Pi*float64(inside)/w.fade)
}
