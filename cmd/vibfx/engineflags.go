package main

import (
	"cmp"
	"errors"
	"fmt"
	"maps"
	"strconv"
	"strings"
	"time"

	"github.com/spf13/cobra"

	"github.com/vibfx/vibfx/effect"
	"github.com/vibfx/vibfx/internal/format/userfile"
	"github.com/vibfx/vibfx/internal/pitch"
	"github.com/vibfx/vibfx/presets"
)

// engineFlags are the flags of every command that runs the effect.
type engineFlags struct {
	sound   *soundFlags
	mode    string
	latency time.Duration // zero without --latency
	seed    uint64
	span    *pitch.Range
}

// addEngineFlags gives cmd a flag for each parameter and each fixed setting.
func addEngineFlags(cmd *cobra.Command, defaultMode string) *engineFlags {
	e := &engineFlags{sound: addSoundFlags(cmd)}
	flags := cmd.Flags()
	flags.StringVar(&e.mode, "mode", defaultMode, "`name` of the look-ahead: live (2 ms) or studio (all that helps)")
	flags.Func("latency", fmt.Sprintf("look-ahead in `ms`, %d to %d, in place of --mode",
		effect.Live.Milliseconds(), effect.Studio.Milliseconds()), parseInto(&e.latency, parseLatency))
	flags.Uint64Var(&e.seed, "seed", 0, "`number` that picks the drift that --variation adds")
	e.span = addRangeFlag(cmd)
	return e
}

// parseLatency reads milliseconds, with or without their unit.
func parseLatency(text string) (time.Duration, error) {
	low, high := float64(effect.Live.Milliseconds()), float64(effect.Studio.Milliseconds())
	ms, err := strconv.ParseFloat(strings.TrimSpace(strings.TrimSuffix(strings.ToLower(text), "ms")), 64)
	if err != nil || !(low <= ms && ms <= high) {
		return 0, fmt.Errorf("latency is a number from %g to %g ms, not %q", low, high, text)
	}
	return time.Duration(ms * float64(time.Millisecond)), nil
}

// soundFlags are --preset and a flag for each parameter.
type soundFlags struct {
	preset string
	given  map[effect.Param]float64
}

func addSoundFlags(cmd *cobra.Command) *soundFlags {
	s := &soundFlags{given: map[effect.Param]float64{}}
	flags := cmd.Flags()
	flags.SortFlags = false
	flags.StringVar(&s.preset, "preset", "", "start from this preset: a `name` from 'vibfx presets', or a .toml file")
	for _, p := range effect.Params() {
		flags.Var(paramFlag{p, s.given}, p.String(), paramUsage(p.Spec()))
	}
	flags.Lookup(effect.Bypass.String()).NoOptDefVal = "on"
	return s
}

// load returns the values asked for, the flags' over the preset's, and the
// preset itself, which is zero without --preset.
func (s *soundFlags) load() (values map[effect.Param]float64, preset presets.Preset, err error) {
	if s.preset != "" {
		if preset, err = loadPreset(s.preset); err != nil {
			return nil, preset, err
		}
	}
	values = map[effect.Param]float64{}
	maps.Copy(values, preset.Values)
	maps.Copy(values, s.given)
	return values, preset, nil
}

func loadPreset(nameOrPath string) (presets.Preset, error) {
	p, err := presets.Load(nameOrPath)
	return p, usageIfMisnamed(err)
}

// usageIfMisnamed counts a name that nothing has as wrong usage, and leaves a
// file that cannot be read a failure.
func usageIfMisnamed(err error) error {
	if _, unknown := errors.AsType[userfile.NameError](err); unknown {
		return usageError{err}
	}
	return err
}

// engineSettings are checked flags, from which any number of processors can be made.
type engineSettings struct {
	config effect.Config            // without SampleRate and Channels
	values map[effect.Param]float64 // those that differ from the defaults: the preset's, then the flags'
	preset presets.Preset           // zero without --preset
}

// settings checks the flags.
func (e *engineFlags) settings() (engineSettings, error) {
	s := engineSettings{config: effect.Config{LowHz: e.span.Low, HighHz: e.span.High, Seed: e.seed}}
	switch strings.ToLower(e.mode) {
	case "live":
		s.config.Latency = effect.Live
	case "studio":
		s.config.Latency = effect.Studio
	default:
		return s, usagef("--mode is live or studio, not %q", e.mode)
	}
	s.config.Latency = cmp.Or(e.latency, s.config.Latency)
	var err error
	s.values, s.preset, err = e.sound.load()
	return s, err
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
	return userfile.Suggest(err, text, f.param.Spec().Choices)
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
