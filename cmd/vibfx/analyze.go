package main

import (
	"bytes"
	"context"
	"errors"
	"fmt"
	"os"
	"slices"

	"github.com/spf13/cobra"
	"golang.org/x/term"

	"github.com/vibfx/vibfx/internal/format/audiofile"
	"github.com/vibfx/vibfx/internal/format/userfile"
	"github.com/vibfx/vibfx/internal/offline/batch"
	"github.com/vibfx/vibfx/internal/study/analysis"
	"github.com/vibfx/vibfx/internal/study/report"
	"github.com/vibfx/vibfx/presets"
)

func newAnalyzeCommand() *cobra.Command {
	cmd := &cobra.Command{
		Use:     "analyze FILE...",
		Aliases: []string{"analyse"},
		Short:   "Find and measure the vibrato in recordings",
		Long: `Find the notes in recordings of one voice or instrument, and measure each stretch
of vibrato: its rate, its extent (the peak, half of peak to peak), its delay
after the note starts, its regularity and its tremolo.

A folder stands for the sound files in it, and "-" for standard input. Many
files run on all cores, and are summed up together.`,
		Example: `  vibfx analyze take.wav
  vibfx analyze take.wav --from 12.4 --to 14 --partials 8    one note, closely
  vibfx analyze lessons/ --report lessons.html               a page of pictures
  vibfx analyze *.flac --csv > vibrato.csv                   for a spreadsheet
  vibfx analyze take.wav --labels > labels.txt               for Audacity
  vibfx analyze aria.wav --save-preset maria                 then: render --preset maria`,
		Args: cobra.MinimumNArgs(1),
	}
	flags := addAnalyzeFlags(cmd)
	cmd.RunE = func(cmd *cobra.Command, args []string) error {
		inputs := batch.Expand(args)
		if err := flags.check(len(inputs)); err != nil {
			return err
		}
		if slices.Contains(args, audiofile.Stdio) && term.IsTerminal(int(os.Stdin.Fd())) {
			return usagef("standard input is a terminal: pipe sound into it, or name a file")
		}
		return analyzeAll(cmd.Context(), inputs, flags)
	}
	return cmd
}

func analyzeAll(ctx context.Context, inputs []batch.Input, flags *analyzeFlags) error {
	job, set := flags.job, report.Set{Method: flags.job.Method}
	failed, err := batch.Run(ctx, inputs, func(i int, progress func(float64)) (*report.File, error) {
		f, err := job.Run(ctx, inputs[i].Path, progress)
		if err == nil {
			flags.keepNeeded(f, len(inputs))
		}
		return f, err
	}, func(i int, f *report.File, err error) {
		if err != nil {
			f = &report.File{Path: inputs[i].Path, Err: err}
		}
		if err != nil && len(inputs) > 1 {
			reportFailure(err)
		}
		for _, warning := range f.Warnings {
			warn(f.Path, warning)
		}
		set.Files = append(set.Files, f)
	})
	switch {
	case err != nil:
		return err
	case failed > 0 && len(inputs) == 1:
		return set.Files[0].Err
	case failed > 0:
		err = fmt.Errorf("%d of %d files failed", failed, len(inputs))
	}
	if failed == len(inputs) {
		return err
	}
	// The files come first, since a reader that closes the pipe ends the process.
	saved := errors.Join(saveReport(flags.report, set), savePresetOf(flags.preset, set))
	return errors.Join(flags.write(set, os.Stdout), saved, err)
}

func saveReport(path string, set report.Set) error {
	if path == "" {
		return nil
	}
	var page bytes.Buffer
	if err := set.WriteHTML(&page); err != nil {
		return err
	}
	if err := userfile.Write(path, page.Bytes()); err != nil {
		return err
	}
	fmt.Fprintln(os.Stderr, "Wrote", userfile.Printable(path))
	return nil
}

func savePresetOf(name string, set report.Set) error {
	if name == "" {
		return nil
	}
	values := analysis.Preset(set.Vibrato())
	if values == nil {
		return fmt.Errorf("no vibrato was found, so the preset %q was not saved", name)
	}
	path, err := presets.Save(name, presets.Preset{Description: "Measured from a performance", Source: set.Source(), Values: values})
	if err == nil {
		fmt.Fprintf(os.Stderr, "Saved %s; use it with --preset\n", userfile.Printable(path))
	}
	return err
}
