package main

import (
	"fmt"
	"io"
	"math"
	"path/filepath"
	"slices"
	"strings"

	"github.com/spf13/cobra"

	"github.com/vibfx/vibfx/internal/format/userfile"
	"github.com/vibfx/vibfx/internal/pitch"
	"github.com/vibfx/vibfx/internal/study/analysis"
	"github.com/vibfx/vibfx/internal/study/partials"
	"github.com/vibfx/vibfx/internal/study/report"
	"github.com/vibfx/vibfx/presets"
)

// reportPartials is how many partials a page shows unless --partials says.
const reportPartials = 8

// analyzeFlags are all the flags of analyze.
type analyzeFlags struct {
	cmd                        *cobra.Command
	job                        report.Job
	pitches                    *pitch.Range
	span                       analysis.Span
	json, csv, labels, contour bool
	report, preset             string
	force                      bool
}

func addAnalyzeFlags(cmd *cobra.Command) *analyzeFlags {
	f := &analyzeFlags{cmd: cmd, span: analysis.Span{End: math.Inf(1)}}
	flags := cmd.Flags()
	flags.SortFlags = false
	flags.Func("method", "`name` of the method: "+strings.Join(analysis.MethodNames(), ", ")+" (default fused)", parseInto(&f.job.Method, analysis.ParseMethod))
	flags.Func("from", "measure from this `time` on as one section; seconds or m:ss.s", parseInto(&f.span.Start, userfile.Seconds))
	flags.Func("to", "measure up to this `time` as one section", parseInto(&f.span.End, userfile.Seconds))
	f.pitches = addRangeFlag(cmd)
	flags.BoolVar(&f.job.Accompanied, "accompanied", false, "follow a voice over instruments; slower")
	flags.IntVar(&f.job.Partials, "partials", 0, fmt.Sprintf("also follow the first `N` harmonics of each section, up to %d", partials.Most))
	flags.BoolVar(&f.json, "json", false, "print everything as JSON")
	flags.BoolVar(&f.csv, "csv", false, "print a row of CSV for each section")
	flags.BoolVar(&f.labels, "labels", false, "print the sections as an Audacity label track")
	flags.BoolVar(&f.contour, "contour", false, "print the pitch as CSV: time, and Hz or 0")
	flags.StringVar(&f.report, "report", "", "also write a page of pictures to this .html `file`")
	flags.StringVar(&f.preset, "save-preset", "", "save the vibrato as a preset of this `name`, or in a .toml file")
	addForceFlag(cmd, &f.force, "page or preset")
	return f
}

// check completes the job for so many files, and refuses what would fail only after the work.
func (f *analyzeFlags) check(files int) error {
	changed, extension := f.cmd.Flags().Changed, strings.ToLower(filepath.Ext(f.report))
	forms := slices.DeleteFunc([]bool{f.json, f.csv, f.labels, f.contour}, func(asked bool) bool { return !asked })
	switch {
	case len(forms) > 1:
		return usagef("give only one of --json, --csv, --labels and --contour")
	case f.span.End <= f.span.Start:
		return usagef("--to (%g s) must be later than --from (%g s)", f.span.End, f.span.Start)
	case f.job.Partials < 0 || f.job.Partials > partials.Most:
		return usagef("--partials is from 0 to %d, not %d", partials.Most, f.job.Partials)
	case (f.labels || f.contour) && files > 1:
		return usagef("--labels and --contour take one file, and print to standard output: add > NAME to save them")
	case changed("report") && extension != ".html" && extension != ".htm":
		return usagef("--report needs a file name that ends in .html, not %q", f.report)
	}
	f.job.Range = *f.pitches
	if changed("from") || changed("to") {
		f.job.Span = &f.span
	}
	if f.report != "" {
		if !changed("partials") {
			f.job.Partials = reportPartials
		}
		if err := userfile.CheckFree(f.report, f.force); err != nil {
			return err
		}
		draft, err := userfile.Create(f.report)
		if err != nil {
			return err
		}
		draft.Discard()
	}
	if changed("save-preset") {
		path, err := presets.Path(f.preset)
		if err != nil {
			return usageError{err}
		}
		return userfile.CheckFree(path, f.force)
	}
	return nil
}

// keepNeeded draws one of so many files for the page, and lets go of whatever
// no output needs, so that a large set takes little memory.
func (f *analyzeFlags) keepNeeded(file *report.File, files int) {
	if f.report != "" {
		file.Illustrate(files)
	}
	if !f.cmd.Flags().Changed("partials") {
		file.Partials = nil
	}
	if !f.contour {
		file.Cents = nil
	}
	file.Midline = nil
}

// write prints the set in the form asked for.
func (f *analyzeFlags) write(set report.Set, w io.Writer) error {
	switch {
	case f.json:
		return set.WriteJSON(w)
	case f.csv:
		return set.WriteCSV(w)
	case f.labels:
		return set.WriteLabels(w)
	case f.contour:
		return set.WriteContour(w)
	default:
		return set.WriteTable(w)
	}
}
