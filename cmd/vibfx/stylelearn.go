package main

import (
	"context"
	"errors"
	"fmt"
	"io/fs"
	"os"
	"path/filepath"
	"strings"

	"github.com/spf13/cobra"

	"github.com/vibfx/vibfx/internal/format/userfile"
	"github.com/vibfx/vibfx/internal/offline/batch"
	"github.com/vibfx/vibfx/internal/offline/pitchplot"
	"github.com/vibfx/vibfx/internal/study/expression"
	"github.com/vibfx/vibfx/internal/study/style"
)

type learnFlags struct {
	out, plot            string
	replace, force, json bool
}

func newStyleLearnCommand() *cobra.Command {
	cmd := &cobra.Command{
		Use:   "learn AUDIO... -o LIBRARY.json",
		Short: "Transcribe a singer's expressions into a library",
		Long: `Find the vibrato, the glissups and glissdowns (glides into and out of a phrase) and
the kobushi (quick turns above a note) in recordings of one singer, and store each
with the note it was sung on. A library that exists is added to.

The notes come from --score, else from a MIDI file of the same name beside the
recording, else from the recording itself. A score may be in another key.`,
		Example: `  vibfx style learn songs/ -o maria.json
  vibfx style learn aria.wav --score aria.mid -o maria.json --plot aria.png
  vibfx style learn line.wav --score "G4 A#4 C5" -o maria.json
  vibfx style learn record.flac --accompanied -o maria.json`,
		Args: cobra.MinimumNArgs(1),
	}
	var f learnFlags
	flags := cmd.Flags()
	flags.SortFlags = false
	flags.StringVarP(&f.out, "output", "o", "", "the library: a JSON `file`")
	flags.BoolVar(&f.replace, "replace", false, "forget what the library held before")
	notes, tracker := addScoreFlags(cmd), addTrackerFlags(cmd)
	flags.StringVar(&f.plot, "plot", "", "draw the expressions on the pitch, in this PNG or SVG `file`; numbered if there are several recordings")
	addForceFlag(cmd, &f.force, "picture")
	flags.BoolVar(&f.json, "json", false, "print what was found as JSON")
	cmd.RunE = func(cmd *cobra.Command, args []string) error {
		if f.out == "" {
			return usagef("name the library to write: -o LIBRARY.json")
		}
		if err := pitchplot.CheckPath(f.plot); f.plot != "" && err != nil {
			return usageError{err}
		}
		transcriber, err := notes.transcriber(*tracker.span)
		if err != nil {
			return err
		}
		transcriber.Accompanied = tracker.accompanied
		return f.learn(cmd.Context(), transcriber, batch.Expand(args))
	}
	return cmd
}

func (f learnFlags) learn(ctx context.Context, transcriber style.Transcriber, inputs []batch.Input) error {
	if _, err := loadOrStart(f.out, expression.Load); err != nil {
		return err
	}
	transcripts, failure := gather(ctx, inputs, func(i int, progress func(float64)) (*style.Transcript, []string, error) {
		plot := f.plot
		if ext := filepath.Ext(plot); plot != "" && len(inputs) > 1 {
			plot = fmt.Sprintf("%s-%d%s", strings.TrimSuffix(plot, ext), i+1, ext)
		}
		if err := userfile.CheckFree(plot, f.force); err != nil {
			return nil, nil, err
		}
		return transcriber.Learn(ctx, inputs[i].Path, plot, progress)
	})
	if len(transcripts) == 0 {
		return failure
	}
	library, err := loadOrStart(f.out, expression.Load) // again: another run may have added to it
	if err != nil {
		return err
	}
	if f.replace {
		if failure != nil {
			return fmt.Errorf("%w, so %s is not replaced", failure, f.out)
		}
		library = &expression.Library{}
	}
	var found []expression.Expression
	for _, transcript := range transcripts {
		library.Add(transcript.Recording)
		found = append(found, transcript.Expressions...)
	}
	if err := library.Save(f.out); err != nil {
		return err
	}
	if f.json {
		return errors.Join(failure, printJSON(struct {
			Recordings []*style.Transcript         `json:"recordings"`
			Totals     map[string]expression.Tally `json:"totals"`
		}{transcripts, style.Totals(found)}))
	}
	for _, transcript := range transcripts {
		failure = errors.Join(failure, transcript.Write(os.Stdout))
		fmt.Println()
	}
	failure = errors.Join(failure, style.WriteTotals(os.Stdout, found))
	fmt.Printf("\n%s holds %s from %s\n", userfile.Printable(f.out), userfile.Counted(len(library.Expressions()), "expression"), userfile.Counted(len(library.Recordings), "recording"))
	return failure
}

// loadOrStart loads a file that is about to be written, or starts an empty one.
func loadOrStart[T any](path string, load func(string) (*T, error)) (*T, error) {
	stored, err := load(path)
	if errors.Is(err, fs.ErrNotExist) {
		if _, err := os.Stat(filepath.Dir(path)); err != nil {
			return nil, fmt.Errorf("%s: there is no folder %s", path, filepath.Dir(path))
		}
		return new(T), nil
	} else if err != nil {
		return nil, fmt.Errorf("%w; the file is left untouched", err)
	}
	return stored, nil
}

// gather works through inputs on all cores, prints warnings and failures as
// they come, and returns the results of the rest. Interrupted, it returns none.
func gather[T any](ctx context.Context, inputs []batch.Input, work func(i int, progress func(float64)) (T, []string, error)) (results []T, failure error) {
	warnings := make([][]string, len(inputs))
	failed, err := batch.Run(ctx, inputs, func(i int, progress func(float64)) (result T, err error) {
		result, warnings[i], err = work(i, progress)
		return result, err
	}, func(i int, result T, err error) {
		for _, warning := range warnings[i] {
			warn(inputs[i].Path, warning)
		}
		if err == nil {
			results = append(results, result)
		} else if failure = err; len(inputs) > 1 {
			reportFailure(err)
		}
	})
	switch {
	case err != nil:
		return nil, err
	case failed > 0 && len(inputs) > 1:
		failure = fmt.Errorf("%d of %d files failed", failed, len(inputs))
	}
	return results, failure
}
