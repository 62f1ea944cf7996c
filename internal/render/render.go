// Package render runs the effect over a sound file.
package render

import (
	"context"
	"errors"
	"io"

	"github.com/vibfx/vibfx/effect"
	"github.com/vibfx/vibfx/internal/audiofile"
)

// A Job is one file to render.
type Job struct {
	In, Out string // paths, or audiofile.Stdio

	// NewProcessor makes the effect, with its parameters set, for the input's format.
	NewProcessor func(sampleRate, channels int) (*effect.Processor, error)

	Force bool // replace an existing output
	Block int  // frames per call of the effect; 0 leaves it open
}

// A Result tells what happened to a file.
type Result struct {
	Warnings []string // they do not name the file
}

// Run writes the output, time-aligned with the input and as long, whole or not at all.
func (j Job) Run(ctx context.Context) (*Result, error) {
	in, err := audiofile.Open(ctx, j.In)
	if err != nil {
		return nil, err
	}
	defer in.Close()
	p, err := j.NewProcessor(in.SampleRate, in.Channels)
	if err != nil {
		return nil, err
	}
	out, err := audiofile.CreateWith(j.Out, in.Format, audiofile.Options{Original: in})
	if err != nil {
		return nil, err
	}
	defer out.Discard()
	buf := make([]float32, (1<<15)/in.Channels*in.Channels)
	skip, flush := p.Latency()*in.Channels, p.Latency()*in.Channels
	block := len(buf)
	if j.Block > 0 {
		block = j.Block * in.Channels
	}
	for flush > 0 {
		n, err := in.Read(buf)
		if errors.Is(err, io.EOF) {
			n = min(flush, len(buf))
			flush -= n
			clear(buf)
		} else if err != nil {
			return nil, err
		}
		for i := 0; i < n; i += block {
			part := buf[i:min(n, i+block)]
			p.Process(part, part)
		}
		early := min(skip, n)
		skip -= early
		if err := out.Write(buf[early:n]); err != nil {
			return nil, err
		}
	}
	err = out.Close()
	return &Result{append(in.Warnings(), out.Warnings()...)}, err
}
