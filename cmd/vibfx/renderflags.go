package main

import (
	"github.com/spf13/cobra"

	"github.com/vibfx/vibfx/control"
	"github.com/vibfx/vibfx/internal/format/audiofile"
	"github.com/vibfx/vibfx/internal/format/userfile"
	"github.com/vibfx/vibfx/internal/offline/render"
)

// renderFlags are all the flags of render.
type renderFlags struct {
	cmd        *cobra.Command
	engine     *engineFlags
	given      render.Job
	automation string
	outDir     string
	quiet      bool
}

func addRenderFlags(cmd *cobra.Command) *renderFlags {
	f := &renderFlags{cmd: cmd, engine: addEngineFlags(cmd, "studio")}
	flags, job := cmd.Flags(), &f.given
	flags.StringVar(&f.automation, "automation", "", "replay the timed changes in this CSV `file`")
	flags.Func("from", "leave the sound before this `time` as it is; seconds or m:ss.s", parseInto(&job.Span.From, userfile.Seconds))
	flags.Func("to", "leave the sound after this `time` as it is", parseInto(&job.Span.To, userfile.Seconds))
	flags.Func("bits", "`depth` of the output: 8, 16, 24, 32, float or double (default: the input's)", parseInto(&job.Depth, audiofile.ParseDepth))
	flags.Func("format", "`kind` of output for - and --out-dir: wav, aiff or flac", parseInto(&job.Container, audiofile.ParseContainer))
	flags.StringVar(&f.outDir, "out-dir", "", "render every file and folder given into this `folder`, on all cores")
	flags.StringVar(&job.Plot, "plot", "", "draw the pitch before and after in this .png or .svg `file`; with --out-dir, png or svg")
	addForceFlag(cmd, &job.Force, "output or picture")
	flags.BoolVarP(&f.quiet, "quiet", "q", false, "leave out the line for each file; warnings and errors stay")
	flags.IntVar(&job.Block, "block", 0, "give the effect this many `frames` a call, as a host would")
	return f
}

// parseInto makes the function for a flag whose value parse reads.
func parseInto[T any](value *T, parse func(string) (T, error)) func(string) error {
	return func(text string) (err error) {
		*value, err = parse(text)
		return err
	}
}

// job checks the flags, and returns a job that lacks only its paths.
func (f *renderFlags) job() (render.Job, error) {
	job, changed := f.given, f.cmd.Flags().Changed
	if changed("to") && job.Span.To <= job.Span.From {
		return job, usagef("--to (%g s) must be later than --from (%g s)", job.Span.To, job.Span.From)
	}
	if changed("block") && (job.Block < 1 || job.Block > render.MaxBlock) {
		return job, usagef("--block is from 1 to %d frames, not %d", render.MaxBlock, job.Block)
	}
	settings, err := f.engine.settings()
	if err != nil {
		return job, err
	}
	job.NewProcessor = settings.newProcessor
	if f.automation != "" {
		job.Automation, err = control.ReadAutomation(f.automation)
	}
	return job, err
}
