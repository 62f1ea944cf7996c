package style

import (
	"context"
	"fmt"
	"os"
	"path/filepath"
	"slices"
	"strings"

	"github.com/vibfx/vibfx/effect"
	"github.com/vibfx/vibfx/internal/format/audiofile"
	"github.com/vibfx/vibfx/internal/format/score"
	"github.com/vibfx/vibfx/internal/format/userfile"
	"github.com/vibfx/vibfx/internal/offline/pitchplot"
	"github.com/vibfx/vibfx/internal/offline/render"
	"github.com/vibfx/vibfx/internal/pitch"
	"github.com/vibfx/vibfx/internal/study/expression"
)

// A Job is one recording or MIDI file to restyle.
type Job struct {
	Transcriber
	expression.Rules
	In, Out string

	Library *expression.Library
	Preset  map[effect.Param]float64 // for a MIDI file, if Library is nil

	Amount    float64
	Strip     float64 // of a recording's own vibrato
	BendRange int     // semitones, for MIDI output; 0 is the least that will do
	Plot      string
	Force     bool // replace an existing Out or Plot; never the input
}

// An outcome is what a job has to tell.
type outcome struct {
	summary  string
	warnings []string
}

func (o *outcome) warn(format string, args ...any) {
	o.warnings = append(o.warnings, fmt.Sprintf(format, args...))
}

func isCSV(path string) bool { return strings.EqualFold(filepath.Ext(path), ".csv") }

// Check reports an input and an output that do not go together.
func (j Job) Check() error {
	_, soundErr := audiofile.ContainerFor(j.Out)
	switch midi := isMIDI(j.In); {
	case j.In == audiofile.Stdio:
		return fmt.Errorf("the input is read twice, so it must be a file and not %q", j.In)
	case midi && soundErr != nil && !hasMIDIName(j.Out) && !isCSV(j.Out):
		return fmt.Errorf("%s: from MIDI the output is .mid, .csv, .wav, .aiff or .flac", j.Out)
	case !midi && j.Library == nil:
		return fmt.Errorf("%s: --preset takes a MIDI file; for a recording, use 'vibfx render --preset'", j.In)
	case !midi && soundErr != nil:
		return fmt.Errorf("%s: from a recording the output is .wav, .aiff or .flac", j.Out)
	case j.Plot != "":
		return pitchplot.CheckPath(j.Plot)
	}
	return nil
}

// Run writes the output of a checked job, whole or not at all, and tells what it
// did. The warnings do not name the input.
func (j Job) Run(ctx context.Context, progress func(share float64)) (summary string, warnings []string, err error) {
	if info, err := os.Stat(j.In); err != nil {
		return "", nil, userfile.Blame(j.In, err)
	} else if !info.Mode().IsRegular() {
		return "", nil, fmt.Errorf("%s: not a regular file", j.In)
	}
	if err := (render.Job{In: j.In, Out: j.Out, Plot: j.Plot, Force: j.Force}).CheckTargets(); err != nil {
		return "", nil, err
	}
	run := j.onRecording
	if isMIDI(j.In) {
		run = j.onScore
	}
	o, err := run(ctx, progress)
	if err != nil {
		return "", nil, err
	}
	return o.summary, o.warnings, nil
}

func (j Job) onRecording(ctx context.Context, progress func(float64)) (*outcome, error) {
	const reading = 0.4 // of the time
	p, err := j.Read(ctx, j.In, func(share float64) { progress(reading * share) })
	if err != nil {
		return nil, err
	}
	placed, shift := j.Library.Transfer(p.Notes, j.Rules)
	bend, placed := expression.Restyle(p.Analysis, p.Notes, placed, j.Amount)
	o := j.tally(p.Notes, p.Source, placed, shift)
	result, err := render.Job{
		In: j.In, Out: j.Out, Plot: j.Plot, Force: j.Force,
		Progress: func(share float64) { progress(reading + (1-reading)*share) },
		NewProcessor: func(sampleRate, channels int) (*effect.Processor, error) {
			processor, err := effect.New(effect.Config{
				SampleRate: sampleRate, Channels: channels, Latency: effect.Studio,
				LowHz: j.Range.Low, HighHz: j.Range.High, Bend: bend.At,
			})
			if err == nil {
				processor.Set(effect.Strip, j.Strip)
				processor.Set(effect.Extent, 0)
			}
			return processor, err
		},
	}.Run(ctx)
	if err != nil {
		return nil, err
	}
	for _, warning := range slices.Concat(p.Warnings, result.Warnings) {
		if !slices.Contains(o.warnings, warning) { // both passes see a damaged file
			o.warn("%s", warning)
		}
	}
	return o, nil
}

func (j Job) tally(notes []expression.Note, source string, placed []expression.Placement, shift int) *outcome {
	var counts []string
	for _, kind := range j.Kinds {
		counts = append(counts, fmt.Sprintf("%d %s", expression.Count(expressionsOf(placed), kind).Count, kind))
	}
	if counts == nil {
		counts = []string{"nothing"}
	}
	o := &outcome{summary: fmt.Sprintf("%s on %s from %s; library shifted by %+d semitones",
		strings.Join(counts, ", "), userfile.Counted(len(notes), "note"), source, shift)}
	switch {
	case len(notes) == 0:
		o.warn("no notes were found")
	case len(placed) == 0 && expression.Count(j.Library.Expressions(), j.Kinds...).Count > 0:
		o.warn("no expression in the library matches any note; try --any-place or a wider --tolerance, or learn from more recordings")
	}
	return o
}

func expressionsOf(placed []expression.Placement) (all []expression.Expression) {
	for _, p := range placed {
		all = append(all, p.Expression)
	}
	return all
}

func (j Job) onScore(ctx context.Context, progress func(float64)) (*outcome, error) {
	melody, err := readMelody(j.In, j.Part)
	if err != nil {
		return nil, err
	}
	line := line{notes: expression.ScoreNotes(melody.Notes)}
	single := slices.DeleteFunc(slices.Clone(melody.Notes), func(n score.Note) bool { return n.Chord })
	var o *outcome
	var placed []expression.Placement
	if j.Library != nil {
		var shift int
		placed, shift = j.Library.Transfer(line.notes, j.Rules)
		placed = slices.DeleteFunc(placed, func(p expression.Placement) bool { return melody.Notes[p.Index].Chord })
		line.bend, o = expression.Paste(line.notes, placed, j.Amount), j.tally(line.notes, melody.Choice(), placed, shift)
	} else {
		var count int
		if slices.Contains(j.Kinds, expression.KindVibrato) {
			line.bend, count = expression.PresetBend(single, j.Preset, j.Amount)
		}
		o = &outcome{summary: fmt.Sprintf("%d vibrato on %s from %s", count, userfile.Counted(len(line.notes), "note"), melody.Choice())}
		if count == 0 {
			o.warn("no vibrato was added: that takes an extent above 0, and notes of %g s or more", expression.LongNote)
		}
	}
	if chords := len(melody.Notes) - len(single); chords > 0 {
		o.summary += "; " + userfile.Counted(chords, "chord") + " left straight"
	}
	if melody.Close {
		o.warn("took %v for the melody, though %s is nearly as likely; --track or --channel chooses another part", melody, melody.RunnerUp)
	}
	if j.Plot != "" {
		contour := line.contour()
		picture := pitchplot.Picture{Title: filepath.Base(j.In), Step: pitch.Step, Marks: marks(expressionsOf(placed)), Curves: []pitchplot.Curve{
			{Name: "written", Look: pitchplot.Before, Cents: staircase(line.notes, len(contour))},
			{Name: "restyled", Look: pitchplot.After, Cents: contour},
		}}
		if err := picture.Save(j.Plot); err != nil {
			return nil, err
		}
	}
	switch {
	case isCSV(j.Out):
		return o, line.writeCSV(j.Out)
	case !hasMIDIName(j.Out):
		return o, line.sing(ctx, j.Out, progress)
	}
	bent, err := melody.Bend(line.bend.At, j.BendRange)
	if err != nil {
		return nil, userfile.Blame(j.In, err)
	}
	o.summary += fmt.Sprintf("; bend range %d semitones", bent.Semitones)
	o.warnings = append(o.warnings, bent.Warnings...)
	if strings.EqualFold(filepath.Ext(j.Out), ".rmi") {
		return o, userfile.Write(j.Out, bent.RIFF())
	}
	if bent.HasRIFFChunks() {
		o.warn("its title and other RIFF chunks are left out; an output named .rmi keeps them")
	}
	return o, userfile.Write(j.Out, bent.Bytes())
}
