// Package accompanied tracks the pitch of a voice over instruments, after
// Ikemiya, Itoyama and Okuno (2014), section 2: subharmonic summation on a
// constant-Q spectrogram, and the likeliest smooth path through it.
//
// The paper is told where the voice sings, and reads the pitch off a 6-cent
// grid. Here the search runs on a coarser grid, the pitch is then measured from
// the phase of the harmonics, and the voiced spans are decided from the sound.
package accompanied

import (
	"math"

	"github.com/vibfx/vibfx/internal/dsp"
	"github.com/vibfx/vibfx/internal/pitch"
)

const (
	rate      = 12800 // Hz; holds the paper's band of up to 6 kHz, and makes every size below a power of two
	searchHop = 128   // samples between the frames of the search: the paper's 10 ms
	frameHop  = 64    // samples in a pitch.Step

	// Sound is searched a block at a time. Blocks overlap by margins, which are
	// longer than the longest window and than the paths take to agree.
	blockSize = 1 << 17
	margin    = 1 << 14
	advance   = blockSize - 2*margin
)

// sincZeros make a short kernel, whose edge blurs only the top few hundred hertz.
const sincZeros = 10

// A Recorder tracks a recording that arrives in pieces. It keeps ten seconds
// of sound at most.
type Recorder struct {
	sampleRate int
	written    int
	resampler  *dsp.Resampler
	spectrum   *constantQ
	grid       grid
	pending    []float32 // at rate, from one margin before the next frame
	frames     []frame
}

// NewRecorder returns a Recorder that searches r, which must pass [pitch.Range.Check].
func NewRecorder(sampleRate int, r pitch.Range) *Recorder {
	g := newGrid(r)
	return &Recorder{
		sampleRate: sampleRate,
		resampler:  dsp.NewResampler(sampleRate, rate, sincZeros),
		spectrum:   newConstantQ(g),
		grid:       g,
		pending:    make([]float32, margin, blockSize),
	}
}

// Track returns the contour of the predominant voice in a whole mono recording.
func Track(samples []float32, sampleRate int, r pitch.Range) pitch.Contour {
	rec := NewRecorder(sampleRate, r)
	rec.Write(samples)
	return rec.Contour()
}

// Write takes the next mono samples.
func (r *Recorder) Write(samples []float32) {
	r.written += len(samples)
	for len(samples) > 0 {
		n := min(len(samples), r.sampleRate)
		r.feed(samples[:n])
		samples = samples[n:]
	}
}

func (r *Recorder) feed(samples []float32) {
	r.pending = r.resampler.Append(r.pending, samples)
	for len(r.pending) >= blockSize {
		block := r.pending[:blockSize]
		path := bestPath(r.grid.salience(r.spectrum.transform(dampSteady(block))), r.grid)
		r.frames = append(r.frames, refine(block, path)[margin/frameHop:(margin+advance)/frameHop]...)
		r.pending = append(r.pending[:0], r.pending[advance:]...)
	}
}

// Contour ends the recording and returns its pitch.
func (r *Recorder) Contour() pitch.Contour {
	count := int(math.Ceil(float64(r.written) / float64(r.sampleRate) / pitch.Step))
	silence := make([]float32, r.sampleRate)
	for len(r.frames) < count {
		r.feed(silence)
	}
	return voicedContour(r.frames[:count])
}
