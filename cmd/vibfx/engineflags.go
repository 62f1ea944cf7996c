package main

import (
	"fmt"
	"strings"
	"time"

	"github.com/spf13/cobra"

	"github.com/vibfx/vibfx/effect"
	"github.com/vibfx/vibfx/internal/pitch"
)

// engineFlags are the flags of every command that runs the effect.
type engineFlags struct {
	cmd       *cobra.Command
	given     map[effect.Param]float64
	mode      string
	latencyMS float64
	seed      uint64
	span      *pitch.Range
}

// addEngineFlags gives cmd a flag for each parameter and each fixed setting.
func addEngineFlags(cmd *cobra.Command, defaultMode string) *engineFlags {
	e := &engineFlags{cmd: cmd, given: map[effect.Param]float64{}}
	flags := cmd.Flags()
	flags.SortFlags = false
	for _, p := range effect.Params() {
		flags.Var(paramFlag{p, e.given}, p.String(), paramUsage(p.Spec()))
	}
	flags.Lookup(effect.Bypass.String()).NoOptDefVal = "on"
	flags.StringVar(&e.mode, "mode", defaultMode, "live (2 ms of look-ahead) or studio (all that helps)")
	flags.Float64Var(&e.latencyMS, "latency", 0, fmt.Sprintf("look-ahead in `ms`, %d to %d, in place of --mode",
		effect.Live.Milliseconds(), effect.Studio.Milliseconds()))
	flags.Uint64Var(&e.seed, "seed", 0, "picks the drift that --variation adds")
	e.span = addRangeFlag(cmd)
	return e
}

// engineSettings are checked flags, from which any number of processors can be made.
type engineSettings struct {
	config effect.Config            // without SampleRate and Channels
	values map[effect.Param]float64 // those that differ from the defaults: the preset's, then the flags'
}

// settings checks the flags.
func (e *engineFlags) settings() (engineSettings, error) {
	s := engineSettings{effect.Config{LowHz: e.span.Low, HighHz: e.span.High, Seed: e.seed}, e.given}
	switch e.mode {
	case "live":
		s.config.Latency = effect.Live
	case "studio":
		s.config.Latency = effect.Studio
	default:
		return s, usagef("--mode is live or studio, not %q", e.mode)
	}
	if e.cmd.Flags().Changed("latency") {
		low, high := float64(effect.Live.Milliseconds()), float64(effect.Studio.Milliseconds())
		if !(low <= e.latencyMS && e.latencyMS <= high) {
			return s, usagef("--latency is from %g to %g ms, not %g", low, high, e.latencyMS)
		}
		s.config.Latency = time.Duration(e.latencyMS * float64(time.Millisecond))
	}
	return s, nil
}

// newProcessor makes a processor with these settings.
func (s engineSettings) newProcessor(sampleRate, channels int) (*effect.Processor, error) {
	s.config.SampleRate, s.config.Channels = sampleRate, channels
	p, err := effect.New(s.config)
	if err != nil {
		return nil, err
	}
	for param, v := range s.values {
		p.Set(param, v)
	}
	return p, nil
}

func paramUsage(s effect.Spec) string {
	if s.Choices != nil {
		return fmt.Sprintf("%s: %s", s.Help, strings.Join(s.Choices, ", "))
	}
	return fmt.Sprintf("%s; %g to %g", s.Help, s.Min, s.Max)
}

// paramFlag notes a parameter's value in given.
type paramFlag struct {
	param effect.Param
	given map[effect.Param]float64
}

func (f paramFlag) Set(text string) (err error) {
	f.given[f.param], err = f.param.Parse(text)
	return err
}

func (f paramFlag) String() string { return f.param.Format(f.param.Spec().Default) }

func (f paramFlag) Type() string {
	switch s := f.param.Spec(); {
	case s.Choices != nil:
		return "name"
	case s.Unit == "":
		return "share"
	default:
		return s.Unit
	}
}

// addRangeFlag gives cmd the --range flag.
func addRangeFlag(cmd *cobra.Command) *pitch.Range {
	f := &rangeFlag{pitch.Auto}
	cmd.Flags().Var(f, "range", "pitch to search: LOW-HIGH in Hz, or "+strings.Join(pitch.RangeNames(), ", "))
	return &f.Range
}

type rangeFlag struct{ pitch.Range }

func (f *rangeFlag) Set(text string) (err error) {
	f.Range, err = pitch.ParseRange(text)
	return err
}

func (f *rangeFlag) String() string { return fmt.Sprintf("%g-%g", f.Low, f.High) }
func (f *rangeFlag) Type() string   { return "range" }
