package editor

import (
	"cmp"
	"context"
	"encoding/binary"
	"errors"
	"fmt"
	"io"
	"math"
	"os"
	"sync"

	"github.com/vibfx/vibfx/internal/format/audiofile"
	"github.com/vibfx/vibfx/internal/format/userfile"
	"github.com/vibfx/vibfx/internal/offline/edits"
	"github.com/vibfx/vibfx/internal/pitch"
)

const (
	blockFrames   = 1 << 14
	waitingBlocks = 16
	sampleBytes   = 4
)

// A take is a recording, decoded into a scratch file from which any part can be read, and its analysis.
type take struct {
	audiofile.Format
	frames   int64
	samples  *os.File // interleaved, as little-endian float32
	warnings []string

	notes    []edits.Note // all kept as they are
	sections []section
	curves   curves
}

// openTake reads a recording once. The decoding, the notes and the curves each have a goroutine.
func openTake(ctx context.Context, path string, r pitch.Range, progress func(share float64)) (_ *take, err error) {
	in, err := audiofile.Open(ctx, path)
	if err != nil {
		return nil, err
	}
	defer in.Close()
	t := &take{Format: in.Format}
	if t.samples, err = os.CreateTemp("", "vibfx-take-"); err != nil {
		return nil, scratchError(err)
	}
	_ = os.Remove(t.samples.Name()) // Where an open file can lose its name, even a crash leaves nothing.

	var beside sync.WaitGroup
	var notesErr error
	forNotes, forCurves := make(chan []float32, waitingBlocks), make(chan []float32, waitingBlocks)
	beside.Go(func() { notesErr = t.analyze(ctx, forNotes, r) })
	beside.Go(func() { t.curves.trace(forCurves, in.SampleRate, r) })
	err = t.decode(in, func(block []float32) {
		forNotes <- block
		forCurves <- block
		progress(in.Progress())
	})
	close(forNotes)
	close(forCurves)
	beside.Wait()
	if err == nil && t.frames == 0 {
		err = fmt.Errorf("%s: there is no sound in it", path)
	}
	if err != nil || notesErr != nil {
		t.close()
		return nil, cmp.Or(err, notesErr)
	}
	t.warnings = in.Warnings()
	return t, nil
}

func scratchError(err error) error {
	return fmt.Errorf("cannot keep the decoded take in %w", userfile.Blame(os.TempDir(), err))
}

// decode stores the samples, and hands on the sound in new blocks of one channel.
func (t *take) decode(in *audiofile.Reader, handOn func(block []float32)) error {
	buffer, picker := make([]float32, blockFrames*in.Channels), channelPicker{energy: make([]float64, in.Channels)}
	var raw []byte
	for {
		n, err := in.Read(buffer)
		if errors.Is(err, io.EOF) {
			return nil
		} else if err != nil {
			return err
		}
		raw = appendFloats(raw[:0], buffer[:n])
		if _, err := t.samples.Write(raw); err != nil {
			return scratchError(err)
		}
		t.frames += int64(n / in.Channels)
		handOn(picker.pick(buffer[:n]))
	}
}

// read fills dst from a frame on, with silence past the end.
func (t *take) read(dst []float32, frame int64) error {
	raw := make([]byte, sampleBytes*len(dst))
	if _, err := t.samples.ReadAt(raw, frame*int64(t.Channels)*sampleBytes); err != nil && !errors.Is(err, io.EOF) {
		return scratchError(err)
	}
	for i := range dst {
		dst[i] = math.Float32frombits(binary.LittleEndian.Uint32(raw[sampleBytes*i:]))
	}
	return nil
}

func (t *take) seconds() float64 { return float64(t.frames) / float64(t.SampleRate) }

func (t *take) close() {
	_ = t.samples.Close() // nothing in it needs keeping
	_ = os.Remove(t.samples.Name())
}

// appendFloats lays samples out as a browser's Float32Array does on every common machine.
func appendFloats(raw []byte, samples []float32) []byte {
	for _, x := range samples {
		raw = binary.LittleEndian.AppendUint32(raw, math.Float32bits(x))
	}
	return raw
}
