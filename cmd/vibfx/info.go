package main

import (
	"fmt"
	"io"
	"strings"
	"text/tabwriter"
	"time"

	"github.com/spf13/cobra"

	"github.com/vibfx/vibfx/effect"
	"github.com/vibfx/vibfx/internal/stage/webpage"
)

type info struct {
	Version       string         `json:"version"`
	SampleRate    int            `json:"sample_rate"`
	Latency       int            `json:"latency_samples"`
	StudioLatency int            `json:"studio_latency_samples"`
	Parameters    []webpage.Spec `json:"parameters"`
}

func newInfoCommand() *cobra.Command {
	cmd := &cobra.Command{
		Use:   "info",
		Short: "Show the version, the latency and the parameters",
		Long: `Show the version, the latency of each mode and the table of parameters.

The latency is the effect's own: a sound card's buffers come on top.
In the JSON, latency_samples is that of live mode, and the value of a parameter
with choices is an index into them.`,
		Example: `  vibfx info
  vibfx info --json --sample-rate 44100`,
		Args: cobra.NoArgs,
	}
	asJSON := cmd.Flags().Bool("json", false, "print it all as JSON")
	sampleRate := cmd.Flags().Int("sample-rate", 48000, "count the latency in samples at this rate, in `Hz`")
	cmd.RunE = func(cmd *cobra.Command, _ []string) error {
		in, err := gatherInfo(*sampleRate)
		if err != nil {
			return usageError{err}
		}
		if !*asJSON {
			return in.writeText(cmd.OutOrStdout())
		}
		return printJSON(in)
	}
	return cmd
}

func gatherInfo(sampleRate int) (info, error) {
	in := info{Version: version(), SampleRate: sampleRate, Parameters: webpage.Specs()}
	for mode, frames := range map[time.Duration]*int{effect.Live: &in.Latency, effect.Studio: &in.StudioLatency} {
		p, err := effect.New(effect.Config{SampleRate: sampleRate, Channels: 1, Latency: mode})
		if err != nil {
			return in, err
		}
		*frames = p.Latency()
	}
	return in, nil
}

func (in info) writeText(w io.Writer) error {
	table := tabwriter.NewWriter(w, 0, 0, 2, ' ', 0)
	ms := 1000 / float64(in.SampleRate)
	fmt.Fprintf(table, "vibfx %s\nLatency at %d Hz: live %d samples (%.1f ms), studio %d samples (%.1f ms)\n\n",
		in.Version, in.SampleRate, in.Latency, float64(in.Latency)*ms, in.StudioLatency, float64(in.StudioLatency)*ms)
	fmt.Fprintln(table, "NAME\tRANGE\tDEFAULT\tMEANING")
	for _, p := range effect.Params() {
		s := p.Spec()
		fmt.Fprintf(table, "%s\t%s\t%s\t%s\n", s.Name, paramRange(s), p.Format(s.Default), s.Help)
	}
	return table.Flush()
}

// paramRange words the values that a parameter takes.
func paramRange(s effect.Spec) string {
	if s.Choices != nil {
		return strings.Join(s.Choices, ", ")
	}
	return strings.TrimSpace(fmt.Sprintf("%g to %g %s", s.Min, s.Max, s.Unit))
}
