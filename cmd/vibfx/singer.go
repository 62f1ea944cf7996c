package main

import (
	"context"
	"errors"
	"fmt"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"unicode"
	"unicode/utf8"

	"github.com/spf13/cobra"
	"golang.org/x/text/unicode/norm"

	"github.com/vibfx/vibfx/internal/format/userfile"
	"github.com/vibfx/vibfx/internal/offline/batch"
	"github.com/vibfx/vibfx/internal/study/report"
	"github.com/vibfx/vibfx/internal/study/singer"
)

func newSingerCommand() *cobra.Command {
	return asGroup(&cobra.Command{
		Use:   "singer",
		Short: "Tell singers apart by their vibrato",
		Example: `  vibfx singer enroll Maria maria/ --db choir.json
  vibfx singer identify unknown.wav --db choir.json
  vibfx singer evaluate singers/`,
	}, newEnrollCommand(), newIdentifyCommand(), newEvaluateCommand())
}

// singerFlags are the flags that the singer commands share.
type singerFlags struct {
	*trackerFlags
	db       string
	features singer.FeatureSet
	json     bool
}

func addSingerFlags(cmd *cobra.Command) *singerFlags {
	cmd.Flags().SortFlags = false
	return &singerFlags{trackerFlags: addTrackerFlags(cmd), features: singer.Rich}
}

func (f *singerFlags) addDB(cmd *cobra.Command) {
	cmd.Flags().StringVar(&f.db, "db", "", "the singers' profiles: a JSON `file`")
	_ = cmd.MarkFlagRequired("db") // it fails only for a flag that does not exist
}

func (f *singerFlags) addResults(cmd *cobra.Command) {
	cmd.Flags().Func("features", "the `set` to compare by: rich (the default), vibrato to leave out the mean pitch and timbre, or paper for rate, extent and mean pitch alone",
		parseInto(&f.features, singer.ParseFeatureSet))
	cmd.Flags().BoolVar(&f.json, "json", false, "print the result as JSON")
}

// A take is a measured recording, and its index among the inputs.
type take struct {
	singer.Recording
	input int
}

func (f *singerFlags) measure(ctx context.Context, inputs []batch.Input) ([]take, error) {
	job := report.Job{Range: *f.span, Accompanied: f.accompanied}
	return gather(ctx, inputs, func(i int, progress func(float64)) (take, []string, error) {
		r, warnings, err := singer.Measure(ctx, job, inputs[i].Path, progress)
		return take{r, i}, warnings, err
	})
}

func newEnrollCommand() *cobra.Command {
	cmd := &cobra.Command{
		Use:   "enroll NAME FILES... --db FILE",
		Short: "Add recordings to a singer's profile",
		Long: `Measure the vibrato in recordings of one singer, and keep it under a name. The
profiles file is created if need be. Enroll three or more different songs if you
can. A folder stands for the sound files in it.`,
		Example: `  vibfx singer enroll Maria aria.wav lied.wav --db choir.json
  vibfx singer enroll "Jo Ann" records/ --accompanied --db choir.json`,
		Args: cobra.MinimumNArgs(2),
	}
	f := addSingerFlags(cmd)
	f.addDB(cmd)
	cmd.RunE = func(cmd *cobra.Command, args []string) error {
		name := norm.NFC.String(strings.TrimSpace(args[0]))
		if name == "" || !utf8.ValidString(name) || strings.ContainsFunc(name, unicode.IsControl) {
			return usagef("a singer's name is one line of text, not %q", args[0])
		}
		if userfile.IsRegular(name) && filepath.Ext(name) != "" {
			return usagef("%s is a file: the singer's name comes first", name)
		}
		return f.enroll(cmd.Context(), name, batch.Expand(args[1:]))
	}
	return cmd
}

func (f *singerFlags) enroll(ctx context.Context, name string, inputs []batch.Input) error {
	if _, err := loadOrStart(f.db, singer.Load); err != nil {
		return err
	}
	takes, failure := f.measure(ctx, inputs)
	if len(takes) == 0 {
		return failure
	}
	profiles, err := loadOrStart(f.db, singer.Load) // again: another run may have added to it
	if err != nil {
		return err
	}
	var enrolled singer.Singer
	for _, t := range takes {
		if len(t.Samples) == 0 {
			warn(inputs[t.input].Path, "too little vibrato; not enrolled")
			continue
		}
		enrolled = profiles.Enroll(name, t.Recording)
		if owners := profiles.Owners(t.Recording); len(owners) > 1 {
			warn(inputs[t.input].Path, fmt.Sprintf("is enrolled under several names: %q", owners))
		}
	}
	if enrolled.Name == "" {
		return errors.Join(failure, fmt.Errorf("too little vibrato was found, so %s is not enrolled", name))
	}
	if err := profiles.Save(f.db); err != nil {
		return err
	}
	fmt.Printf("%s: %v\n", userfile.Printable(f.db), enrolled)
	return failure
}

func newIdentifyCommand() *cobra.Command {
	cmd := &cobra.Command{
		Use:   "identify FILE --db FILE",
		Short: "Say which enrolled singer sings a recording",
		Long: `Rank the enrolled singers by how like theirs a recording's vibrato and timbre
are. The probabilities suppose that one of them sang; the verdict says if nobody
fits, or if there is too little vibrato to tell. Neither is a failure.`,
		Example: `  vibfx singer identify unknown.wav --db choir.json
  vibfx singer identify record.flac --accompanied --db choir.json --json`,
		Args: cobra.ExactArgs(1),
	}
	f := addSingerFlags(cmd)
	f.addDB(cmd)
	f.addResults(cmd)
	cmd.RunE = func(cmd *cobra.Command, args []string) error {
		profiles, err := singer.Load(f.db)
		if err != nil {
			return err
		}
		if !slices.ContainsFunc(profiles.Singers, func(s singer.Singer) bool { return len(s.Samples()) > 0 }) {
			return fmt.Errorf("%s: nobody is enrolled", f.db)
		}
		takes, err := f.measure(cmd.Context(), []batch.Input{{Path: args[0]}})
		if err != nil {
			return err
		}
		if owners := profiles.Owners(takes[0].Recording); owners != nil {
			warn(args[0], fmt.Sprintf("is itself enrolled, under %q, so this is no test", owners[0]))
		}
		if old := singer.Uncoupled(profiles.Singers); old != nil && f.features != singer.Paper {
			warn(f.db, fmt.Sprintf("%q was enrolled by vibfx 0.1.0; enroll the same recordings again for surer answers", old[0]))
		}
		id := singer.Fitted.Fit(profiles.Singers, f.features).Identify(takes[0].Recording)
		if f.json {
			return printJSON(id)
		}
		return id.Write(os.Stdout)
	}
	return cmd
}

func newEvaluateCommand() *cobra.Command {
	cmd := &cobra.Command{
		Use:   "evaluate DIR",
		Short: "Test how well some singers can be told apart",
		Long: `DIR has a folder of recordings for each singer. Each recording is identified from
profiles made of all the others, never of itself or a copy of it. Prints the
confusion matrix, and for each feature set the accuracy and how often the verdict
"nobody" is wrong either way.`,
		Example: `  vibfx singer evaluate singers/
  vibfx singer evaluate singers/ --features paper --json`,
		Args: cobra.ExactArgs(1),
	}
	f := addSingerFlags(cmd)
	f.addResults(cmd)
	cmd.RunE = func(cmd *cobra.Command, args []string) error { return f.evaluate(cmd.Context(), args[0]) }
	return cmd
}

func (f *singerFlags) evaluate(ctx context.Context, dir string) error {
	entries, err := os.ReadDir(dir)
	if err != nil {
		return userfile.Blame(dir, err)
	}
	var inputs []batch.Input
	var names []string // of each input's singer
	for _, entry := range entries {
		folder := filepath.Join(dir, entry.Name())
		if info, err := os.Stat(folder); err == nil && info.IsDir() && !strings.HasPrefix(entry.Name(), ".") {
			for _, in := range batch.Expand([]string{folder}) {
				inputs, names = append(inputs, in), append(names, entry.Name())
			}
		}
	}
	if len(slices.Compact(slices.Clone(names))) < 2 {
		return fmt.Errorf("%s: needs a folder of recordings for each of two or more singers", dir)
	}
	takes, failure := f.measure(ctx, inputs)
	if len(takes) == 0 {
		return failure
	}
	var profiles singer.Profiles
	for _, t := range takes {
		if singer.Cycles(t.Samples) < singer.EnoughCycles {
			warn(inputs[t.input].Path, "too little vibrato; left out")
		} else {
			profiles.Enroll(names[t.input], t.Recording)
		}
	}
	e := singer.Fitted.Evaluate(profiles.Singers, f.features)
	if _, tests := e.Files.Total(); tests == 0 || len(e.Singers) < 2 {
		return fmt.Errorf("%s: nothing can be tested: it takes two singers with vibrato, and one with two different recordings of it", dir)
	}
	if f.json {
		return errors.Join(failure, printJSON(e))
	}
	var others []singer.Evaluation
	for _, set := range f.features.Others() {
		others = append(others, singer.Fitted.Evaluate(profiles.Singers, set))
	}
	return errors.Join(failure, e.Write(os.Stdout, others...))
}
