package main

import (
	"fmt"
	"os"
	"slices"

	"github.com/spf13/cobra"

	"github.com/vibfx/vibfx/internal/format/audiofile"
	"github.com/vibfx/vibfx/internal/format/score"
	"github.com/vibfx/vibfx/internal/format/userfile"
	"github.com/vibfx/vibfx/internal/offline/batch"
	"github.com/vibfx/vibfx/internal/pitch"
	"github.com/vibfx/vibfx/internal/study/expression"
	"github.com/vibfx/vibfx/internal/study/style"
)

const largestAmount = 2

type applyFlags struct {
	job    style.Job
	preset string
	off    map[expression.Kind]*bool
	notes  *scoreFlags
	span   *pitch.Range
}

func newStyleApplyCommand() *cobra.Command {
	cmd := &cobra.Command{
		Use:   "apply {LIBRARY.json | --preset NAME} IN OUT",
		Short: "Put a library's expressions on a recording or a MIDI file",
		Long: `Give each note the expressions that the library's singer put on the most similar one.

If IN is a recording of one voice, its own vibrato is stripped, and OUT is WAV,
AIFF or FLAC. If IN is a MIDI file, OUT is, by its extension, MIDI with pitch
bend, a CSV contour, or sound sung by the demo voice. With --preset in place of a
library, each MIDI note of 0.5 s or more gets that preset's vibrato.`,
		Example: `  vibfx style apply maria.json take.wav restyled.wav
  vibfx style apply maria.json take.wav gentle.wav --amount 0.6 --no-kobushi
  vibfx style apply maria.json song.mid bent.mid --track 2
  vibfx style apply maria.json song.mid sung.wav --plot sung.png
  vibfx style apply --preset opera song.mid contour.csv`,
	}
	f := addApplyFlags(cmd)
	cmd.RunE = func(cmd *cobra.Command, args []string) error {
		job, err := f.newJob(args)
		if err != nil {
			return err
		}
		ctx, stop := surviveToCleanUp(cmd.Context())
		defer stop()
		summaries, err := gather(ctx, []batch.Input{{Path: job.In}}, func(_ int, progress func(float64)) (string, []string, error) {
			return job.Run(ctx, progress)
		})
		if err != nil {
			return err
		}
		w := os.Stdout
		if job.Out == audiofile.Stdio {
			w = os.Stderr
		}
		_, err = fmt.Fprintf(w, "%s: %s\n", userfile.Printable(job.Out), userfile.Escaped(summaries[0]))
		return err
	}
	return cmd
}

func addApplyFlags(cmd *cobra.Command) *applyFlags {
	f, flags := &applyFlags{off: map[expression.Kind]*bool{}}, cmd.Flags()
	flags.SortFlags = false
	flags.StringVar(&f.preset, "preset", "", "for MIDI, in place of a library: a `name` from 'vibfx presets', or a .toml file")
	flags.Float64Var(&f.job.Amount, "amount", 1, fmt.Sprintf("`scale` of every expression's depth; 0 to %d", largestAmount))
	for _, kind := range expression.Kinds() {
		f.off[kind] = flags.Bool("no-"+string(kind), false, fmt.Sprintf("add no %s", kind))
	}
	flags.IntVar(&f.job.Tolerance, "tolerance", expression.DefaultTolerance, "take expressions only from notes fewer than this many `semitones` away")
	flags.BoolVar(&f.job.AnyPlace, "any-place", false, "take vibrato and kobushi from any place in a phrase")
	flags.Float64Var(&f.job.Strip, "strip", 1, "`share` of a recording's own vibrato removed; 0 to 1")
	f.notes, f.span = addScoreFlags(cmd), addRangeFlag(cmd)
	flags.IntVar(&f.job.BendRange, "bend-range", 0, fmt.Sprintf("of MIDI output, in `semitones`, 1 to %d (default: the least that holds the bends, from 2)", score.WidestRange))
	flags.StringVar(&f.job.Plot, "plot", "", "draw the pitch before and after, in this PNG or SVG `file`")
	addForceFlag(cmd, &f.job.Force, "output or picture")
	return f
}

func (f *applyFlags) newJob(args []string) (job style.Job, err error) {
	switch job = f.job; {
	case f.preset == "" && len(args) != 3 || f.preset != "" && len(args) != 2:
		return job, usagef("give a library or --preset, but not both, then an input and an output")
	case !(0 <= job.Amount && job.Amount <= largestAmount):
		return job, usagef("--amount is from 0 to %d, not %g", largestAmount, job.Amount)
	case !(0 <= job.Strip && job.Strip <= 1):
		return job, usagef("--strip is from 0 to 1, not %g", job.Strip)
	case job.Tolerance < 1:
		return job, usagef("--tolerance is 1 or more, not %d", job.Tolerance)
	case job.BendRange < 0 || job.BendRange > score.WidestRange:
		return job, usagef("--bend-range is from 1 to %d, not %d", score.WidestRange, job.BendRange)
	}
	job.In, job.Out = args[len(args)-2], args[len(args)-1]
	job.Kinds = slices.DeleteFunc(expression.Kinds(), func(kind expression.Kind) bool { return *f.off[kind] })
	if job.Transcriber, err = f.notes.transcriber(*f.span); err != nil {
		return job, err
	}
	if f.preset != "" {
		preset, err := loadPreset(f.preset)
		if err != nil {
			return job, err
		}
		job.Preset = preset.Values
	} else if job.Library, err = expression.Load(args[0]); err != nil {
		return job, err
	} else if len(job.Library.Expressions()) == 0 {
		return job, fmt.Errorf("%s: the library has no expressions; learn from recordings that have some", args[0])
	}
	if err := job.Check(); err != nil {
		return job, usageError{err}
	}
	return job, nil
}
