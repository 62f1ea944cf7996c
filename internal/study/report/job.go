package report

import (
	"context"
	"errors"
	"fmt"
	"io"
	"os"

	"github.com/vibfx/vibfx/internal/format/audiofile"
	"github.com/vibfx/vibfx/internal/pitch"
	"github.com/vibfx/vibfx/internal/pitch/accompanied"
	"github.com/vibfx/vibfx/internal/study/analysis"
	"github.com/vibfx/vibfx/internal/study/partials"
)

// A Job says how to analyse files. Goroutines may share one.
type Job struct {
	Method      analysis.Method
	Range       pitch.Range
	Accompanied bool
	Span        *analysis.Span // if not nil, the only section
	Partials    int
	// Revisits are each given an analysis that found vibrato, and the sound again from its start.
	Revisits []func(*analysis.Result, *analysis.Sound)
}

// Run analyses one file, and calls progress with the share done. It streams the
// file, once more each for a method that needs the sound, the partials and the Revisits.
// Only a pipe, which cannot be read again, is held in memory for them.
func (j Job) Run(ctx context.Context, path string, progress func(share float64)) (*File, error) {
	passes := 1 + float64(len(j.Revisits))
	for _, again := range []bool{j.Method.NeedsSound(), j.Partials > 0} {
		if again {
			passes++
		}
	}
	info, err := os.Stat(path)
	piped := path == audiofile.Stdio || err == nil && !info.Mode().IsRegular()
	src := &source{path: path, hold: piped && passes > 1, progress: func(done float64) { progress(done / passes) }}
	defer src.close()

	f := &File{Path: path}
	contour, err := j.track(ctx, src, f)
	if err != nil {
		return nil, err
	}
	if j.Span != nil && j.Span.Start > 0 && j.Span.Start >= f.Seconds {
		return nil, fmt.Errorf("%s: --from %g s is past its end, at %.3f s", path, j.Span.Start, f.Seconds)
	}
	options := analysis.Options{Method: j.Method, Span: j.Span}
	if j.Method.NeedsSound() {
		if options.Sound, err = src.replay(ctx); err != nil {
			return nil, err
		}
	}
	result, err := options.Analyze(ctx, contour)
	if err != nil {
		return nil, err
	}
	if f.Result = *result; len(f.Sections) == 0 {
		return f, nil
	}
	for _, revisit := range j.Revisits {
		sound, err := src.replay(ctx)
		if err != nil {
			return nil, err
		}
		if revisit(result, sound); sound.Err() != nil {
			return nil, sound.Err()
		}
	}
	if j.Partials == 0 {
		return f, nil
	}
	sound, err := src.replay(ctx)
	for i := 0; i < len(f.Sections) && err == nil; i++ {
		f.Partials = append(f.Partials, partials.Measure(sound, f.Cents, f.Sections[i], j.Partials))
		err = errors.Join(sound.Err(), ctx.Err())
	}
	return f, err
}

// Contour only tracks a file, for callers that need its level as well as its
// analysis. The warnings do not name the file.
func (j Job) Contour(ctx context.Context, path string, progress func(share float64)) (_ pitch.Contour, warnings []string, _ error) {
	src := &source{path: path, progress: progress}
	defer src.close()
	var f File
	contour, err := j.track(ctx, src, &f)
	return contour, f.Warnings, err
}

// track reads the file for its contour, and notes its length and warnings in f.
func (j Job) track(ctx context.Context, src *source, f *File) (pitch.Contour, error) {
	read, err := src.open(ctx)
	if err != nil {
		return pitch.Contour{}, err
	}
	var recorder interface {
		Write([]float32)
		Contour() pitch.Contour
	} = pitch.NewRecorder(src.reader.SampleRate, j.Range)
	if j.Accompanied {
		recorder = accompanied.NewRecorder(src.reader.SampleRate, j.Range)
	}
	block := make([]float32, 1<<14)
	for total := 0; ; {
		n, err := read(block)
		if errors.Is(err, io.EOF) {
			f.Seconds, f.Warnings = float64(total)/float64(src.reader.SampleRate), src.reader.Warnings()
			return recorder.Contour(), nil
		} else if err != nil {
			return pitch.Contour{}, err
		}
		recorder.Write(block[:n])
		if total += n; src.hold {
			src.held = append(src.held, block[:n]...)
		}
	}
}

// A source is a recording that can be read in mono more than once.
type source struct {
	path     string
	hold     bool // whether it must be kept from the first reading
	held     []float32
	progress func(passes float64)
	passes   int // those begun
	reader   *audiofile.Reader
}

// open starts a pass through the file.
func (s *source) open(ctx context.Context) (read func([]float32) (int, error), err error) {
	s.close()
	if s.reader, err = audiofile.Open(ctx, s.path); err != nil {
		return nil, err
	}
	mono, before, total := s.reader.Mono(), float64(s.passes), 0
	s.passes++
	return func(block []float32) (int, error) {
		n, err := mono.Read(block)
		if total += n; mono.Frames > 0 {
			s.progress(before + float64(total)/float64(mono.Frames))
		}
		return n, err
	}, nil
}

// replay starts a pass after the first.
func (s *source) replay(ctx context.Context) (*analysis.Sound, error) {
	if s.hold {
		return analysis.SoundOf(s.held, s.reader.SampleRate), nil
	}
	read, err := s.open(ctx)
	if err != nil {
		return nil, err
	}
	return analysis.NewSound(s.reader.SampleRate, read), nil
}

func (s *source) close() {
	if s.reader != nil {
		s.reader.Close()
	}
}
