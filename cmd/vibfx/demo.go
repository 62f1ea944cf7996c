package main

import (
	"context"
	"fmt"
	"io"
	"maps"
	"os"
	"path/filepath"

	"github.com/spf13/cobra"

	"github.com/vibfx/vibfx/effect"
	"github.com/vibfx/vibfx/internal/format/audiofile"
	"github.com/vibfx/vibfx/internal/format/userfile"
	"github.com/vibfx/vibfx/internal/offline/render"
	"github.com/vibfx/vibfx/internal/synth"
)

// The demo's new vibrato, unless another is asked for, is quick and narrow: the
// default one is too like the singer's own to tell by ear.
const (
	demoRateHz      = 7
	demoExtentCents = 45
)

func newDemoCommand() *cobra.Command {
	cmd := &cobra.Command{
		Use:   "demo [FOLDER]",
		Short: "Write a synthetic phrase as sung, stripped and with a new vibrato",
		Long: fmt.Sprintf(`Synthesise a sung phrase and write it three times into FOLDER (demo by default),
in place of any earlier demo there:

  1-as-sung.wav    with the singer's own vibrato
  2-stripped.wav   without it
  3-replaced.wav   with a new one

The flags are those of render. Given no preset or parameter, the new vibrato has
%d Hz and %d cents.`, demoRateHz, demoExtentCents),
		Example: `  vibfx demo
  vibfx demo --preset opera
  vibfx demo stage --mode live --rate 4 --extent 90`,
		Args: cobra.MaximumNArgs(1),
	}
	engine := addEngineFlags(cmd, "studio")
	cmd.RunE = func(cmd *cobra.Command, args []string) error {
		settings, err := engine.settings()
		if err != nil {
			return err
		}
		if len(settings.values) == 0 {
			settings.values = map[effect.Param]float64{effect.Rate: demoRateHz, effect.Extent: demoExtentCents}
		}
		folder := "demo"
		if len(args) > 0 {
			folder = args[0]
		}
		return writeDemo(cmd.Context(), cmd.OutOrStdout(), folder, settings)
	}
	return cmd
}

func writeDemo(ctx context.Context, out io.Writer, folder string, replaced engineSettings) error {
	if err := os.MkdirAll(folder, 0o777); err != nil {
		return userfile.Blame(folder, err)
	}
	sung := filepath.Join(folder, "1-as-sung.wav")
	format := audiofile.Format{SampleRate: 48000, Channels: 1, Depth: audiofile.Int24}
	if err := audiofile.WriteFile(sung, format, synth.Demo().Render(format.SampleRate, synth.DemoSeconds)); err != nil {
		return err
	}
	fmt.Fprintln(out, sung)

	stripped := replaced
	stripped.values = maps.Clone(replaced.values)
	maps.Copy(stripped.values, map[effect.Param]float64{effect.Strip: 1, effect.Extent: 0, effect.Tremolo: 0})
	for _, job := range []render.Job{
		{Out: "2-stripped.wav", NewProcessor: stripped.newProcessor},
		{Out: "3-replaced.wav", NewProcessor: replaced.newProcessor},
	} {
		job.In, job.Out, job.Force = sung, filepath.Join(folder, job.Out), true
		if _, err := job.Run(ctx); err != nil {
			return err
		}
		fmt.Fprintln(out, job.Out)
	}
	return nil
}
