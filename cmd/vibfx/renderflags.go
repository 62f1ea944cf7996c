package main

import (
	"cmp"
	"context"
	"fmt"

	"github.com/spf13/cobra"

	"github.com/vibfx/vibfx/control"
	"github.com/vibfx/vibfx/effect"
	"github.com/vibfx/vibfx/internal/format/audiofile"
	"github.com/vibfx/vibfx/internal/format/userfile"
	"github.com/vibfx/vibfx/internal/offline/edits"
	"github.com/vibfx/vibfx/internal/offline/follow"
	"github.com/vibfx/vibfx/internal/offline/render"
	"github.com/vibfx/vibfx/internal/pitch"
)

// renderFlags are all the flags of render.
type renderFlags struct {
	cmd        *cobra.Command
	engine     *engineFlags
	given      render.Job
	automation string
	edits      string
	follow     *followFlags
	outDir     string
	quiet      bool
}

func addRenderFlags(cmd *cobra.Command) *renderFlags {
	f := &renderFlags{cmd: cmd, engine: addEngineFlags(cmd, "studio")}
	flags, job := cmd.Flags(), &f.given
	flags.StringVar(&f.automation, "automation", "", "replay the timed changes in this CSV `file`")
	flags.StringVar(&f.edits, "edits", "", "apply this `file` from 'vibfx edit', which takes the place of the settings above")
	f.follow = addFollowFlags(cmd, "take the new vibrato from this recording, the `lead`, cycle for cycle")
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
func (f *renderFlags) job(ctx context.Context) (render.Job, error) {
	job, changed := f.given, f.cmd.Flags().Changed
	if changed("to") && job.Span.To <= job.Span.From {
		return job, usagef("--to (%g s) must be later than --from (%g s)", job.Span.To, job.Span.From)
	}
	if changed("block") && (job.Block < 1 || job.Block > render.MaxBlock) {
		return job, usagef("--block is from 1 to %d frames, not %d", render.MaxBlock, job.Block)
	}
	if f.edits != "" {
		return f.withEdits(ctx, job)
	}
	settings, err := f.engine.settings()
	if err != nil {
		return job, err
	}
	if f.follow.lead != "" {
		swing, err := readLead(ctx, f.follow.lead, *f.engine.span)
		if err != nil {
			return job, err
		}
		settings.config.Bend = func(seconds float64) float64 { return f.follow.amount * swing.At(seconds) }
		// The lead's is the only new vibrato, unless a flag asks for another on top of it.
		settings.values[effect.Extent], settings.values[effect.Tremolo] = f.engine.sound.given[effect.Extent], f.engine.sound.given[effect.Tremolo]
		job.Sources = []string{f.follow.lead}
	} else if changed("follow-amount") {
		return job, usagef("--follow-amount needs --follow")
	}
	job.NewProcessor = settings.newProcessor
	if f.automation != "" {
		job.Automation, err = control.ReadAutomation(f.automation)
	}
	return job, err
}

// withEdits completes a job from --edits.
func (f *renderFlags) withEdits(ctx context.Context, job render.Job) (render.Job, error) {
	settings := []string{"preset", "mode", "latency", "seed", "range", "automation", "follow-amount"}
	for _, p := range effect.Params() {
		settings = append(settings, p.String())
	}
	for _, name := range settings {
		if f.cmd.Flags().Changed(name) {
			return job, usagef("--%s does not go with --edits, whose file holds every setting", name)
		}
	}
	file, err := edits.Read(f.edits)
	if err != nil {
		return job, err
	}
	job.Edits, job.Sources = &file, []string{f.edits}
	if !file.Follows() {
		if f.follow.lead != "" {
			return job, usagef("no note in %s follows a lead, so --follow would do nothing", f.edits)
		}
		return job, nil
	}
	lead := cmp.Or(f.follow.lead, file.LeadPath(f.edits))
	job.Sources = append(job.Sources, lead)
	if job.Lead, err = readLead(ctx, lead, file.Range); err != nil && f.follow.lead == "" {
		err = edits.MissingLead(f.edits, err)
	}
	return job, err
}

// followFlags are --follow and --follow-amount.
type followFlags struct {
	lead   string
	amount float64
}

func addFollowFlags(cmd *cobra.Command, usage string) *followFlags {
	f := &followFlags{amount: 1}
	cmd.Flags().StringVar(&f.lead, "follow", "", usage)
	cmd.Flags().Func("follow-amount", fmt.Sprintf("`share` of the lead's vibrato to give; 0 to %d (default 1)", edits.MaxAmount),
		parseInto(&f.amount, edits.ParseAmount))
	return f
}

// readLead returns a recording's swing, and prints its warnings.
func readLead(ctx context.Context, path string, r pitch.Range) (follow.Curve, error) {
	swing, warnings, err := follow.ReadFile(ctx, path, r)
	for _, warning := range warnings {
		warn(path, warning)
	}
	return swing, err
}
