package show

import (
	"context"
	"errors"
	"fmt"
	"io"

	"github.com/vibfx/vibfx/internal/dsp"
	"github.com/vibfx/vibfx/internal/format/audiofile"
)

const (
	maxLoopMinutes = 10    // the loop is held in memory, so that no disk can hold it up
	seamSeconds    = 0.005 // faded on each side of the join
)

// LoadLoop reads a file for [Config.Play], as one channel.
func LoadLoop(ctx context.Context, path string) (*audiofile.Clip, error) {
	r, err := audiofile.Open(ctx, path)
	if err != nil {
		return nil, err
	}
	defer r.Close()
	clip := &audiofile.Clip{SampleRate: r.SampleRate}
	mono, block := r.Mono(), make([]float32, r.SampleRate)
	for seconds := 0; ; seconds++ {
		n, err := mono.Read(block)
		if errors.Is(err, io.EOF) {
			break
		} else if err != nil {
			return nil, err
		}
		if seconds == 60*maxLoopMinutes {
			clip.Warnings = append(clip.Warnings, fmt.Sprintf("only the first %d minutes are looped", maxLoopMinutes))
			break
		}
		copyFinite(block[:n], block[:n])
		clip.Samples = append(clip.Samples, block[:n]...)
	}
	if len(clip.Samples) == 0 {
		return nil, fmt.Errorf("%s: holds no sound to play", r.Name)
	}
	clip.Warnings = append(clip.Warnings, r.Warnings()...)

	seam := min(int(seamSeconds*float64(r.SampleRate)), len(clip.Samples)/2)
	for i := range seam {
		gain := float32(dsp.Ramp(float64(i), 0, float64(seam)))
		clip.Samples[i] *= gain
		clip.Samples[len(clip.Samples)-1-i] *= gain
	}
	return clip, nil
}

// A loop plays a clip over and over.
type loop struct {
	samples []float32 // never empty
	at      int
}

func newLoop(clip audiofile.Clip, sampleRate int) *loop {
	l := &loop{samples: dsp.Resample(clip.Samples, clip.SampleRate, sampleRate)}
	if len(l.samples) == 0 {
		l.samples = []float32{0}
	}
	return l
}

func (l *loop) read(dst []float32) {
	for len(dst) > 0 {
		n := copy(dst, l.samples[l.at:])
		dst, l.at = dst[n:], (l.at+n)%len(l.samples)
	}
}
