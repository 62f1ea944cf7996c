// Package render runs the effect over a sound file in constant memory: a file
// goes in, and one that is as long and lines up with it comes out, with a
// [Result] that tells what the effect's meter showed on the way.
package render

import (
	"cmp"
	"context"
	"fmt"
	"path/filepath"
	"slices"
	"time"

	"github.com/vibfx/vibfx/control"
	"github.com/vibfx/vibfx/effect"
	"github.com/vibfx/vibfx/internal/format/audiofile"
	"github.com/vibfx/vibfx/internal/format/userfile"
	"github.com/vibfx/vibfx/internal/offline/edits"
	"github.com/vibfx/vibfx/internal/offline/follow"
	"github.com/vibfx/vibfx/internal/offline/pitchplot"
)

// MaxBlock is the limit of [Job.Block].
const MaxBlock = 1 << 16

// A Job is one file to render. Only In, Out, and NewProcessor or Edits must be given.
type Job struct {
	In, Out string // paths, or audiofile.Stdio

	// NewProcessor makes the effect, with its parameters set, for the input's format.
	NewProcessor func(sampleRate, channels int) (*effect.Processor, error)
	Automation   *control.Automation

	// Edits, if not nil, are applied in place of those two. Lead is the swing that their notes follow.
	Edits *edits.File
	Lead  follow.Curve

	Sources []string // other files that the job was made from; like In, they are never replaced

	Container audiofile.Container // in place of the one that Out's extension names
	Depth     audiofile.Depth     // in place of the input's
	Span      Span
	Block     int    // frames per call of the effect, up to MaxBlock
	Plot      string // where to draw the pitch, as PNG or SVG
	Force     bool   // replace an existing Out or Plot; never the input

	Progress func(share float64)
}

// Run writes the output, time-aligned with the input and as long, whole or not at all.
func (j Job) Run(ctx context.Context) (*Result, error) {
	began := time.Now()
	in, err := audiofile.Open(ctx, j.In)
	if err != nil {
		return nil, err
	}
	defer in.Close()
	if err := j.CheckTargets(); err != nil {
		return nil, err
	}
	if err := j.Span.check(in, in.Frames); err != nil {
		return nil, err
	}
	p, err := j.newProcessor(in.Format)
	if err != nil {
		return nil, userfile.Blame(in.Name, err)
	}
	out, err := j.create(in)
	if err != nil {
		return nil, err
	}
	defer out.Discard()

	s := newStream(j, in, out, p)
	if err := s.run(); err != nil {
		return nil, err
	}
	if err := j.Span.check(in, s.read); err != nil {
		return nil, err
	}
	r := s.monitor.result()
	if j.Edits != nil && r.Notes == 0 {
		r.Warnings = []string{"the edits change no note"} // and the meter has shown no sound
	}
	r.In, r.Out, r.Seconds = in.Name, out.Name, float64(s.read)/float64(in.SampleRate)
	if j.Plot != "" {
		if err := s.monitor.picture(filepath.Base(in.Name)).Save(j.Plot); err != nil {
			return nil, err
		}
	}
	if err := cmp.Or(ctx.Err(), j.checkTarget(j.Out)); err != nil { // A file may have appeared meanwhile.
		return nil, err
	}
	if err := out.Close(); err != nil {
		return nil, err
	}
	r.Elapsed, r.Warnings = time.Since(began), slices.Concat(in.Warnings(), out.Warnings(), r.Warnings, j.misfits(r.Seconds))
	if j.Depth == 0 && out.Depth != in.Depth {
		r.Warnings = append(r.Warnings, fmt.Sprintf("%v was reduced to %v, the most that is written to FLAC", in.Depth, out.Depth))
	}
	return r, nil
}

// A processor is what the sound goes through: the effect, or a player of edits.
type processor struct {
	process func(out, in []float32)
	meter   func() effect.Meter
	latency int
}

func (j Job) newProcessor(f audiofile.Format) (processor, error) {
	if j.Edits != nil {
		p, err := edits.NewPlayer(*j.Edits, j.Lead, f.SampleRate, f.Channels)
		if err != nil {
			return processor{}, err
		}
		return processor{p.Process, p.Meter, p.Latency()}, nil
	}
	p, err := j.NewProcessor(f.SampleRate, f.Channels)
	if err != nil {
		return processor{}, err
	}
	whole := processor{p.Process, p.Meter, p.Latency()}
	if j.Automation != nil {
		whole.process = j.Automation.Play(p)
	}
	return whole, nil
}

// misfits tells where the edits or the automation do not fit an input of some length.
func (j Job) misfits(seconds float64) []string {
	if j.Edits != nil && j.In == audiofile.Stdio {
		return j.Edits.Warnings("", seconds)
	} else if j.Edits != nil {
		return j.Edits.Warnings(userfile.Fingerprint(j.In), seconds)
	}
	if j.Automation != nil {
		if err := j.Automation.CheckLength(seconds); err != nil {
			return []string{err.Error()}
		}
	}
	return nil
}

// CheckTargets reports why the job may not write its Out or its Plot, for a
// caller that has long work to do before [Job.Run], or writes them itself.
func (j Job) CheckTargets() error {
	if j.Plot != "" {
		if err := cmp.Or(pitchplot.CheckPath(j.Plot), j.checkTarget(j.Plot)); err != nil {
			return err
		}
	}
	return j.checkTarget(j.Out)
}

func (j Job) create(in *audiofile.Reader) (_ *audiofile.Writer, err error) {
	if j.Container == "" {
		if j.Container, err = audiofile.ContainerFor(j.Out); err != nil {
			return nil, err
		}
	}
	format := in.Format
	format.Depth = cmp.Or(j.Depth, j.Container.Nearest(in.Depth))
	return audiofile.CreateWith(j.Out, format, audiofile.Options{Container: j.Container, Original: in})
}
