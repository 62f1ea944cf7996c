package analysis

import (
	"errors"
	"io"
	"math"
	"slices"

	"github.com/vibfx/vibfx/internal/dsp"
)

// A Sound gives windows of a mono recording while reading it once, in constant memory.
type Sound struct {
	SampleRate int
	read       func([]float32) (int, error)
	kept       []float32
	first      int // the index in the recording of kept[0]
	err        error
}

// soundMemory is how far, in seconds, a window may start before the latest one.
const soundMemory = 1

// NewSound makes a Sound from a function that reads samples as an [io.Reader] reads bytes.
func NewSound(sampleRate int, read func([]float32) (int, error)) *Sound {
	return &Sound{SampleRate: sampleRate, read: read}
}

// SoundOf makes a Sound from samples in memory.
func SoundOf(samples []float32, sampleRate int) *Sound {
	return NewSound(sampleRate, func(out []float32) (int, error) {
		n := copy(out, samples)
		if samples = samples[n:]; n == 0 {
			return 0, io.EOF
		}
		return n, nil
	})
}

// Window fills out with the samples around a time, which falls on
// out[len(out)/2]. Beyond the recording's ends, and after an error, it is silence.
// Windows must come in order of time, give or take a second.
func (s *Sound) Window(out []float64, at float64) {
	const block = 1 << 14
	start := int(math.Round(at*float64(s.SampleRate))) - len(out)/2
	memory := soundMemory * s.SampleRate
	for s.err == nil && s.first+len(s.kept) < start+len(out) {
		if stale := min(start-memory-s.first, len(s.kept)); stale > memory {
			s.kept, s.first = slices.Delete(s.kept, 0, stale), s.first+stale
		}
		had := len(s.kept)
		s.kept = slices.Grow(s.kept, block)
		var n int
		n, s.err = s.read(s.kept[had : had+block])
		s.kept = s.kept[:had+n]
		dsp.Sanitize(s.kept[had:], s.kept[had:])
	}
	for i := range out {
		out[i] = 0
		if k := start + i - s.first; 0 <= k && k < len(s.kept) {
			out[i] = float64(s.kept[k])
		}
	}
}

// Err is the error that ended the reading early, if any.
func (s *Sound) Err() error {
	if s == nil || errors.Is(s.err, io.EOF) {
		return nil
	}
	return s.err
}
