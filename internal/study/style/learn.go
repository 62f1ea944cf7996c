package style

import (
	"context"
	"fmt"
	"io"
	"path/filepath"
	"strings"
	"text/tabwriter"

	"github.com/vibfx/vibfx/internal/format/userfile"
	"github.com/vibfx/vibfx/internal/offline/pitchplot"
	"github.com/vibfx/vibfx/internal/pitch"
	"github.com/vibfx/vibfx/internal/study/expression"
)

// A Transcript is the expressions of one recording, and where its notes came from.
type Transcript struct {
	expression.Recording
	Notes  int    `json:"notes"`
	Source string `json:"notes_from"`
}

// Learn transcribes a recording. If plot is not empty, it draws the contour
// there with the expressions resynthesised on it.
func (tr Transcriber) Learn(ctx context.Context, path, plot string, progress func(share float64)) (_ *Transcript, warnings []string, _ error) {
	p, err := tr.Read(ctx, path, progress)
	if err != nil {
		return nil, nil, err
	}
	t := expression.Transcribe(p.Analysis, p.Notes)
	transcript := &Transcript{
		Recording: expression.Recording{Name: filepath.Base(path), Fingerprint: userfile.Fingerprint(path), Expressions: append([]expression.Expression{}, t.Expressions...)},
		Notes:     len(p.Notes), Source: p.Source,
	}
	if plot == "" {
		return transcript, p.Warnings, nil
	}
	picture := pitchplot.Picture{Title: transcript.Name, Step: pitch.Step, Marks: marks(t.Expressions), Curves: []pitchplot.Curve{
		{Name: "sung", Look: pitchplot.Before, Cents: p.Analysis.Cents},
		{Name: "notes", Look: pitchplot.Midline, Cents: staircase(p.Notes, len(p.Analysis.Cents))},
		{Name: "resynthesised", Look: pitchplot.After, Cents: t.Resynthesis},
	}}
	return transcript, p.Warnings, picture.Save(plot)
}

func marks(expressions []expression.Expression) (marks []pitchplot.Mark) {
	// Whole names would run into each other.
	labels := map[expression.Kind]string{
		expression.KindVibrato: "vib", expression.KindGlissup: "up", expression.KindGlissdown: "down", expression.KindKobushi: "kob",
	}
	for _, e := range expressions {
		marks = append(marks, pitchplot.Mark{From: e.Time, To: e.Time + e.Length(), Label: labels[e.Kind]})
	}
	return marks
}

// Write lists the transcript's expressions for a person to read.
func (l *Transcript) Write(w io.Writer) error {
	table := tabwriter.NewWriter(w, 0, 0, 2, ' ', 0)
	fmt.Fprintf(table, "%s: %s on %s, taken from %s\n", userfile.Printable(l.Name), userfile.Counted(len(l.Expressions), "expression"), userfile.Counted(l.Notes, "note"), userfile.Escaped(l.Source))
	if len(l.Expressions) > 0 {
		fmt.Fprintln(table, "  time\tkind\tnote\tplace\tshape\tRMS error")
	}
	for _, e := range l.Expressions {
		fmt.Fprintf(table, "  %.2f s\t%s\t%s, %.2f s\t%s\t%s\t%.1f cents\n", e.Time, e.Kind,
			pitch.NoteName(pitch.KeyCents(float64(e.Note.Key))), e.Note.Length, e.Note.Place, describe(e), e.Error)
	}
	return table.Flush()
}

func describe(e expression.Expression) string {
	switch e.Kind {
	case expression.KindVibrato:
		mean := e.Vibrato.Mean()
		return fmt.Sprintf("%.1f Hz, %.0f cents, %d peaks", mean.Rate, mean.Extent, len(e.Vibrato.Peaks))
	case expression.KindKobushi:
		return fmt.Sprintf("%.0f cents in %.0f ms", e.Kobushi[2].Cents, 1000*e.Length())
	default:
		return fmt.Sprintf("%.0f cents in %.0f ms", e.Glissando.Depth, 1000*e.Length())
	}
}

// Totals tallies expressions by kind, and both glissandi together too.
func Totals(expressions []expression.Expression) map[string]expression.Tally {
	totals := map[string]expression.Tally{"glissando": expression.Count(expressions, expression.KindGlissup, expression.KindGlissdown)}
	for _, kind := range expression.Kinds() {
		totals[string(kind)] = expression.Count(expressions, kind)
	}
	return totals
}

// WriteTotals says how many expressions of each kind there are, and how closely they resynthesise.
func WriteTotals(w io.Writer, expressions []expression.Expression) error {
	table, totals := tabwriter.NewWriter(w, 0, 0, 2, ' ', 0), Totals(expressions)
	fmt.Fprintln(table, "kind\tfound\tRMS error of the resynthesis")
	for _, name := range []string{"vibrato", "glissando", "  glissup", "  glissdown", "kobushi"} {
		if t := totals[strings.TrimSpace(name)]; t.Count > 0 {
			fmt.Fprintf(table, "%s\t%d\t%.1f cents\n", name, t.Count, t.Error)
		} else {
			fmt.Fprintf(table, "%s\t0\t-\n", name)
		}
	}
	return table.Flush()
}
