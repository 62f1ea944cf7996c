package audiofile

import (
	"context"
	"errors"
	"io"
	"math"
)

const (
	monoBlockFrames = 4096
	// monoMemorySeconds is long against a vibrato cycle, so that the mix adds no wobble of its own.
	monoMemorySeconds = 4.0
)

// A MonoReader streams a file as one channel, for analysis. Each channel counts
// by how much it has in common with the loudest, sign included, so a silent
// channel takes no level away and channels in antiphase do not cancel. Equal
// channels give that same signal.
type MonoReader struct {
	*Reader
	block, pending []float32
	covariance     []float64 // Channels rows of Channels
	weights, last  []float64
}

// Mono reads the rest of r as one channel. Use only the result from then on.
func (r *Reader) Mono() *MonoReader {
	m := &MonoReader{Reader: r}
	if n := r.Channels; n > 1 {
		m.block, m.covariance = make([]float32, monoBlockFrames*n), make([]float64, n*n)
		m.weights, m.last = make([]float64, n), make([]float64, n)
	}
	return m
}

// Read is like [Reader.Read], with one sample a frame.
func (m *MonoReader) Read(dst []float32) (int, error) {
	if m.Channels == 1 {
		return m.Reader.Read(dst)
	}
	filled := 0
	for filled < len(dst) {
		if len(m.pending) == 0 {
			n, err := m.Reader.Read(m.block)
			if errors.Is(err, io.EOF) && filled > 0 {
				break
			} else if err != nil {
				return 0, err
			}
			m.weigh(m.block[:n])
			m.pending = m.mix(m.block[:n])
		}
		n := copy(dst[filled:], m.pending)
		m.pending = m.pending[n:]
		filled += n
	}
	return filled, nil
}

// weigh updates the weights for a block of frames.
func (m *MonoReader) weigh(block []float32) {
	n := m.Channels
	decay := math.Exp(-monoBlockFrames / (monoMemorySeconds * float64(m.SampleRate)))
	loudest, wasSilent := 0, true
	for a := range n {
		wasSilent = wasSilent && m.covariance[a*n+a] == 0
		for b := a; b < n; b++ {
			sum := 0.0
			for i := 0; i < len(block); i += n {
				sum += float64(block[i+a]) * float64(block[i+b])
			}
			if !math.IsNaN(sum) && !math.IsInf(sum, 0) {
				m.covariance[a*n+b] = decay*m.covariance[a*n+b] + sum
				m.covariance[b*n+a] = m.covariance[a*n+b]
			}
		}
		if m.covariance[a*n+a] > m.covariance[loudest*n+loudest] {
			loudest = a
		}
	}
	copy(m.last, m.weights)
	row, total, agreement := m.covariance[loudest*n:][:n], 0.0, 0.0
	for c, v := range row {
		total += math.Abs(v)
		agreement += v * m.last[c]
	}
	if total == 0 {
		return
	}
	if agreement < 0 { // The mix keeps its polarity when another channel becomes the loudest.
		total = -total
	}
	for c, v := range row {
		m.weights[c] = v / total
	}
	if wasSilent {
		copy(m.last, m.weights)
	}
}

// mix turns a block into mono in place, gliding from the last weights to the new.
func (m *MonoReader) mix(block []float32) []float32 {
	frames := len(block) / m.Channels
	for i := range frames {
		share, sum := float64(i+1)/float64(frames), 0.0
		for c, x := range block[i*m.Channels:][:m.Channels] {
			sum += float64(x) * (m.last[c] + share*(m.weights[c]-m.last[c]))
		}
		block[i] = float32(sum)
	}
	return block[:frames]
}

// ReadAll returns the rest of the mono samples.
func (m *MonoReader) ReadAll() ([]float32, error) { return readAll(m.Read) }

// ReadAll returns the rest of the interleaved samples.
func (r *Reader) ReadAll() ([]float32, error) { return readAll(r.Read) }

func readAll(read func([]float32) (int, error)) ([]float32, error) {
	var all []float32
	block := make([]float32, 1<<15)
	for {
		n, err := read(block)
		if errors.Is(err, io.EOF) {
			return all, nil
		} else if err != nil {
			return nil, err
		}
		all = append(all, block[:n]...)
	}
}

// A Clip is a whole recording in memory, as one channel.
type Clip struct {
	Samples    []float32
	SampleRate int
	Warnings   []string // see [Reader.Warnings]
}

// ReadMono loads a file as a [MonoReader] mixes it.
func ReadMono(ctx context.Context, path string) (Clip, error) {
	r, err := Open(ctx, path)
	if err != nil {
		return Clip{}, err
	}
	defer r.Close()
	samples, err := r.Mono().ReadAll()
	return Clip{samples, r.SampleRate, r.Warnings()}, err
}
