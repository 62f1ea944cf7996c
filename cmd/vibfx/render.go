package main

import (
	"cmp"
	"context"
	"fmt"
	"os"
	"os/signal"
	"path/filepath"
	"runtime/debug"
	"slices"
	"syscall"

	"github.com/spf13/cobra"
	"golang.org/x/term"

	"github.com/vibfx/vibfx/internal/format/audiofile"
	"github.com/vibfx/vibfx/internal/format/userfile"
	"github.com/vibfx/vibfx/internal/offline/batch"
	"github.com/vibfx/vibfx/internal/offline/pitchplot"
	"github.com/vibfx/vibfx/internal/offline/render"
)

// plotGCPercent keeps drawing's garbage from growing as large as the picture's pixels.
const plotGCPercent = 20

func newRenderCommand() *cobra.Command {
	cmd := &cobra.Command{
		Use:   "render {IN OUT | FILES... --out-dir DIR}",
		Short: "Replace the vibrato in sound files",
		Long: `Strip the vibrato from a recording of one voice or instrument, and put in the one
that the flags ask for. The output lines up with the input and is as long.

IN is WAV, AIFF, FLAC or MP3, or with ffmpeg installed M4A, Ogg, Opus and more.
OUT is WAV, AIFF or FLAC, by its extension, with the input's sample rate,
channels and depth. "-" is standard input or output. The input is never changed.`,
		Example: `  vibfx render take.wav flat.wav --extent 0                remove the vibrato
  vibfx render take.wav new.wav --rate 6 --extent 50       replace it
  vibfx render take.wav half.wav --strip 0.5 --extent 0    halve it
  vibfx render take.wav new.wav --from 1:04 --to 1:09.5    change one phrase only
  vibfx render harmony.wav new.wav --follow lead.wav       give it another voice's
  vibfx render take.wav new.wav --edits take.wav.edits.toml
  vibfx render memo.m4a new.flac --preset pop --plot pitch.png
  vibfx render takes/ --out-dir done/ --preset opera
  sox take.wav -t wav - | vibfx render - - | ffmpeg -i - new.m4a`,
	}
	flags := addRenderFlags(cmd)
	cmd.RunE = func(cmd *cobra.Command, args []string) error {
		ctx, stop := surviveToCleanUp(cmd.Context())
		defer stop()
		switch {
		case flags.outDir == "" && len(args) != 2:
			return usagef("give an input and an output, or any number of inputs and --out-dir")
		case flags.follow.lead == audiofile.Stdio && len(args) > 0 && args[0] == audiofile.Stdio:
			return usagef("standard input cannot be both the input and the lead")
		}
		job, err := flags.job(ctx)
		if err != nil {
			return err
		}
		if job.Plot != "" {
			debug.SetGCPercent(plotGCPercent)
		}
		if flags.outDir != "" {
			return renderMany(ctx, job, args, flags)
		}
		job.In, job.Out = args[0], args[1]
		return renderOne(ctx, job, flags.quiet)
	}
	return cmd
}

// surviveToCleanUp keeps a closed pipe or terminal from ending the process
// before it has removed its half-written files.
func surviveToCleanUp(ctx context.Context) (context.Context, context.CancelFunc) {
	signal.Ignore(syscall.SIGPIPE)
	if signal.Ignored(syscall.SIGHUP) {
		return ctx, func() {}
	}
	return signal.NotifyContext(ctx, syscall.SIGHUP)
}

// renderOne runs a job with a progress bar, and tells what happened.
func renderOne(ctx context.Context, job render.Job, quiet bool) error {
	if err := checkRenderPaths(job); err != nil {
		return err
	}
	var failure error
	_, err := batch.Run(ctx, []batch.Input{{Path: job.In}}, func(_ int, progress func(float64)) (*render.Result, error) {
		job.Progress = progress
		return job.Run(ctx)
	}, func(_ int, r *render.Result, err error) {
		if failure = err; err == nil {
			tellRender(r, job.Out, quiet)
		}
	})
	return cmp.Or(err, failure)
}

func checkRenderPaths(job render.Job) error {
	named, err := audiofile.ContainerFor(job.Out)
	switch container := cmp.Or(job.Container, named); {
	case isFolder(job.In) || isFolder(job.Out):
		return usagef("to render from or into a folder, name the output folder with --out-dir")
	case container == "":
		return usageError{err}
	case err == nil && container != named && job.Out != audiofile.Stdio:
		return usagef("--format asks for %s, but %s is named as %s", container, job.Out, named)
	case container.Nearest(job.Depth) != job.Depth:
		return usagef("%s is written with --bits 8, 16 or 24, not %v", container, job.Depth)
	case job.In == audiofile.Stdio && term.IsTerminal(int(os.Stdin.Fd())):
		return usagef("standard input is a terminal: pipe sound into it, or name a file")
	case job.Out == audiofile.Stdio && term.IsTerminal(int(os.Stdout.Fd())):
		return usagef("standard output is a terminal: pipe it to a program, or name a file")
	case job.Plot != "" && pitchplot.CheckPath(job.Plot) != nil:
		return usageError{pitchplot.CheckPath(job.Plot)}
	}
	return nil
}

func isFolder(path string) bool {
	info, err := os.Stat(path)
	return err == nil && info.IsDir() && path != audiofile.Stdio
}

func renderMany(ctx context.Context, shared render.Job, args []string, flags *renderFlags) error {
	inputs := batch.Expand(args, flags.outDir)
	plotEach := shared.Plot == "png" || shared.Plot == "svg"
	switch {
	case len(args) == 0:
		return usagef("give the files or folders to render into %s", flags.outDir)
	case slices.Contains(args, audiofile.Stdio):
		return usagef("standard input has no name for --out-dir to keep: use 'render - OUT'")
	case shared.Plot != "" && !plotEach && (len(inputs) > 1 || pitchplot.CheckPath(shared.Plot) != nil):
		return usagef("with --out-dir, --plot is png or svg, for a picture beside each output")
	}
	if err := os.MkdirAll(flags.outDir, 0o777); err != nil {
		return userfile.Blame(flags.outDir, err)
	}
	targets, done := render.Targets(inputs, flags.outDir, shared.Container), 0
	failed, err := batch.Run(ctx, inputs, func(i int, progress func(float64)) (*render.Result, error) {
		job := shared
		job.In, job.Out, job.Progress = inputs[i].Path, targets[i], progress
		if plotEach {
			job.Plot = job.Out + "." + shared.Plot
		}
		if err := os.MkdirAll(filepath.Dir(job.Out), 0o777); err != nil {
			return nil, userfile.Blame(filepath.Dir(job.Out), err)
		}
		return job.Run(ctx)
	}, func(i int, r *render.Result, err error) {
		if err != nil {
			printError(err)
			return
		}
		done++
		tellRender(r, targets[i], flags.quiet)
	})
	if !flags.quiet {
		fmt.Printf("Rendered %d of %d into %s\n", done, len(inputs), userfile.Printable(flags.outDir))
	}
	if err == nil && failed > 0 {
		err = fmt.Errorf("%d of %d files failed", failed, len(inputs))
	}
	return err
}

// tellRender prints a file's warnings and its line, which keeps out of the way of piped sound.
func tellRender(r *render.Result, outPath string, quiet bool) {
	for _, warning := range r.Warnings {
		warn(r.In, warning)
	}
	switch {
	case quiet:
	case outPath == audiofile.Stdio:
		fmt.Fprintln(os.Stderr, r)
	default:
		fmt.Println(r)
	}
}
