package singer

import (
	"fmt"
	"io"
	"slices"
	"text/tabwriter"

	"github.com/vibfx/vibfx/internal/format/userfile"
)

// String sums up what is known of the singer.
func (s Singer) String() string {
	samples := s.Samples()
	return fmt.Sprintf("%s has %.0f cycles of vibrato (recordings: %d, sections: %d)", userfile.Printable(s.Name), Cycles(samples), len(s.Recordings), len(samples))
}

// Write gives the verdict and the candidates for a person to read.
func (id Identification) Write(w io.Writer) error {
	table := tabwriter.NewWriter(w, 0, 0, 2, ' ', 0)
	switch id.Verdict {
	case TooLittleVibrato:
		fmt.Fprintf(table, "There is too little vibrato to tell who sings: %g cycles, and it takes %d.\n", id.Cycles, EnoughCycles)
	case Nobody:
		fmt.Fprintf(table, "By %g cycles of vibrato, nobody who is enrolled fits clearly. If it had to be one of them:\n", id.Cycles)
	case Match:
		fmt.Fprintf(table, "By %g cycles of vibrato, the likeliest singer is %s.\n", id.Cycles, userfile.Printable(id.Candidates[0].Name))
	}
	for _, c := range id.Candidates {
		fit := "fits"
		if !c.Fits {
			fit = "does not fit"
		}
		fmt.Fprintf(table, "  %s\t%5.1f %%\t%s\n", userfile.Printable(c.Name), 100*c.Probability, fit)
	}
	return table.Flush()
}

// Others are the feature sets that this one is compared with.
func (set FeatureSet) Others() []FeatureSet {
	return slices.DeleteFunc([]FeatureSet{Rich, Vibrato, Paper}, func(s FeatureSet) bool { return s == set })
}

// Write gives the confusion matrix, and the accuracy beside other evaluations'.
func (e Evaluation) Write(w io.Writer, others ...Evaluation) error {
	table := tabwriter.NewWriter(w, 0, 0, 2, ' ', 0)
	fmt.Fprintf(table, "Confusion matrix, %s features: who sang each file (rows), and who it was taken for (columns)\n\n", e.Features)
	for i := range e.Singers {
		fmt.Fprintf(table, "\t%d", i+1)
	}
	fmt.Fprintln(table, "\tfiles right\tsections right")
	for i, name := range e.Singers {
		fmt.Fprintf(table, "%d %s", i+1, userfile.Printable(name))
		for _, n := range e.Files[i] {
			fmt.Fprintf(table, "\t%d", n)
		}
		fmt.Fprintf(table, "\t%s\t%s\n", score(e.Files.Row(i)), score(e.Sections.Row(i)))
	}
	fmt.Fprintln(table, "\nfeatures\tfiles right\tsections right\town singer turned away\tstranger accepted")
	for _, e := range append([]Evaluation{e}, others...) {
		right, tests := e.Files.Total()
		fmt.Fprintf(table, "%s\t%s\t%s\t%s\t%s\n", e.Features, score(right, tests), score(e.Sections.Total()), score(e.TurnedAway, tests), score(e.StrangersAccepted, tests))
	}
	fmt.Fprintln(table, "\nEach file is tested on profiles made without it, so a singer with only one is not tested.\nIt is then tested as a stranger, on profiles made without its singer.")
	return table.Flush()
}

func score(right, tests int) string {
	if tests == 0 {
		return "not tested"
	}
	return fmt.Sprintf("%.0f %% (%d of %d)", 100*float64(right)/float64(tests), right, tests)
}
