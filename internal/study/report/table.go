package report

import (
	"bufio"
	"fmt"
	"io"
	"math"
	"strconv"
	"strings"
	"text/tabwriter"

	"github.com/vibfx/vibfx/internal/format/userfile"
	"github.com/vibfx/vibfx/internal/pitch"
	"github.com/vibfx/vibfx/internal/study/analysis"
	"github.com/vibfx/vibfx/internal/study/partials"
)

// A table is rows of text, of which the first two are the headings and their units.
type table [][]string

func sectionTable(sections []analysis.Section) table {
	t := table{
		{"#", "start", "end", "note", "pitch", "rate", "extent", "delay", "cycles", "regularity", "confidence", "tremolo"},
		{"", "s", "s", "", "Hz", "Hz", "±cents", "s", "", "", "", "±dB"},
	}
	for i, s := range sections {
		t = append(t, []string{
			strconv.Itoa(i + 1), fixed(s.Start, 2), fixed(s.End, 2), pitch.NoteName(s.Cents), fixed(pitch.Hz(s.Cents), 1),
			fixed(s.Rate, 2), fixed(s.Extent, 1), fixed(s.Delay, 2), strconv.Itoa(len(s.Cycles)),
			fixed(s.Regularity, 2), fixed(s.Confidence, 2), fixed(s.Tremolo.Extent, 1),
		})
	}
	return t
}

func partialTable(all []partials.Partial) table {
	t := table{
		{"partial", "frequency", "level", "AM index", "FM index", "AM leads FM"},
		{"", "Hz", "dB", "", "cents", "degrees"},
	}
	for _, p := range all {
		t = append(t, []string{
			strconv.Itoa(p.Number), fixed(analysis.Median(p.Hz), 1), fixed(analysis.Median(p.LevelDB()), 1),
			fixed(p.AMIndex, 2), fixed(p.FMIndex, 1), fixed(degrees(p.Phase), 0),
		})
	}
	return t
}

// write leaves errors to the buffer, which keeps the first.
func (t table) write(w *bufio.Writer) {
	columns := tabwriter.NewWriter(w, 0, 0, 2, ' ', tabwriter.AlignRight)
	for _, row := range t {
		fmt.Fprintln(columns, strings.Join(row, "\t")+"\t")
	}
	_ = columns.Flush()
}

// describe puts a summary of one or more sections in a sentence.
func describe(s analysis.Summary) string {
	text := fmt.Sprintf("%s of vibrato, %.1f s: ", userfile.Counted(s.Sections, "section"), s.Seconds)
	c := s.Covariance
	if c == nil {
		return text + fmt.Sprintf("rate %.2f Hz, extent %.1f cents.", s.Rate, s.Extent)
	}
	return text + fmt.Sprintf("mean rate %.2f Hz (SD %.2f), mean extent %.1f cents (SD %.1f), covariance %s.",
		s.Rate, math.Sqrt(c[0][0]), s.Extent, math.Sqrt(c[1][1]), fixed(c[0][1], 2))
}

// WriteTable writes the set for people to read. It leaves out files that failed.
func (s Set) WriteTable(out io.Writer) error {
	w := bufio.NewWriter(out)
	shown := 0
	for _, f := range s.Files {
		if f.Err != nil {
			continue
		}
		if shown++; shown > 1 {
			fmt.Fprintln(w)
		}
		f.writeTable(w)
	}
	summary := analysis.Summarize(s.Sections())
	if shown > 1 && summary.Sections > 0 {
		fmt.Fprintf(w, "\nAll %d files\n  %s\n", shown, describe(summary))
	}
	const worthHistogram = 10 // sections
	if summary.Sections >= worthHistogram {
		writeHistogram(w, "Sections by rate, Hz", summary.Rates, 2)
		writeHistogram(w, "Sections by extent, cents", summary.Extents, 0)
	}
	return w.Flush()
}

func (f *File) writeTable(w *bufio.Writer) {
	fmt.Fprintf(w, "%s: %.2f s, %s\n", userfile.Printable(f.Path), f.Seconds, userfile.Counted(len(f.Notes), "note"))
	if len(f.Sections) > 0 {
		sectionTable(f.Sections).write(w)
	}
	if f.Verdict == analysis.HasVibrato {
		fmt.Fprintf(w, "  %s\n", describe(analysis.Summarize(f.Sections)))
	} else {
		fmt.Fprintf(w, "  %s\n", f.message())
	}
	for i, all := range f.Partials {
		fmt.Fprintf(w, "\n  Partials of section %d\n", i+1)
		partialTable(all).write(w)
	}
}

func writeHistogram(w *bufio.Writer, title string, h analysis.Histogram, decimals int) {
	const widest = 40
	first, last, most := -1, 0, 0
	for i, n := range h.Counts {
		if n > 0 && first < 0 {
			first = i
		}
		if n > 0 {
			last, most = i, max(most, n)
		}
	}
	fmt.Fprintf(w, "\n  %s\n", title)
	for i := first; i <= last; i++ {
		from, n := h.From+float64(i)*h.Width, h.Counts[i]
		bar := strings.Repeat("#", (n*min(most, widest)+most-1)/most)
		fmt.Fprintln(w, strings.TrimRight(fmt.Sprintf("  %5s to %5s %4d %s", fixed(from, decimals), fixed(from+h.Width, decimals), n, bar), " "))
	}
}
