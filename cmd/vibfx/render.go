package main

import (
	"github.com/spf13/cobra"

	"github.com/vibfx/vibfx/internal/render"
)

func newRenderCommand() *cobra.Command {
	cmd := &cobra.Command{Use: "render IN OUT", Short: "Replace the vibrato in a sound file", Args: cobra.ExactArgs(2)}
	engine := addEngineFlags(cmd, "studio")
	var job render.Job
	cmd.Flags().IntVar(&job.Block, "block", 0, "frames per call of the effect")
	cmd.Flags().BoolVar(&job.Force, "force", false, "replace an existing output")
	cmd.RunE = func(cmd *cobra.Command, args []string) error {
		settings, err := engine.settings()
		if err != nil {
			return err
		}
		job.In, job.Out, job.NewProcessor = args[0], args[1], settings.newProcessor
		_, err = job.Run(cmd.Context())
		return err
	}
	return cmd
}
