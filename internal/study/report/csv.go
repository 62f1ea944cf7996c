package report

import (
	"encoding/csv"
	"fmt"
	"io"
	"strconv"
	"strings"
	"unicode"

	"github.com/vibfx/vibfx/internal/pitch"
)

// WriteCSV writes a row for each section, and one for each file that has none.
// It leaves out files that failed.
func (s Set) WriteCSV(out io.Writer) error {
	header := []string{
		"path", "verdict", "start_s", "end_s", "note", "pitch_hz", "rate_hz", "extent_cents", "delay_s", "regularity",
		"confidence", "cycles", "tremolo_rate_hz", "tremolo_extent_db", "tremolo_phase_deg", "tremolo_confidence",
	}
	var rows [][]string
	most := 0
	for _, f := range s.Files {
		if f.Err == nil && len(f.Sections) == 0 {
			rows = append(rows, []string{textCell(f.Path), string(f.Verdict)})
		}
		for i, c := range f.Sections {
			t := c.Tremolo
			row := []string{
				textCell(f.Path), string(f.Verdict), fixed(c.Start, 3), fixed(c.End, 3), pitch.NoteName(c.Cents),
				fixed(pitch.Hz(c.Cents), 2), fixed(c.Rate, 3), fixed(c.Extent, 2), fixed(c.Delay, 3), fixed(c.Regularity, 3),
				fixed(c.Confidence, 3), strconv.Itoa(len(c.Cycles)),
				fixed(t.Rate, 3), fixed(t.Extent, 2), fixed(degrees(t.Phase), 1), fixed(t.Confidence, 3),
			}
			for _, p := range f.partialsOf(i) {
				row = append(row, fixed(p.AMIndex, 3), fixed(p.FMIndex, 2), fixed(degrees(p.Phase), 1))
				most = max(most, p.Number)
			}
			rows = append(rows, row)
		}
	}
	for n := 1; n <= most; n++ {
		header = append(header, fmt.Sprint("am_index_", n), fmt.Sprint("fm_index_cents_", n), fmt.Sprint("phase_deg_", n))
	}
	for i, row := range rows {
		rows[i] = append(row, make([]string, len(header)-len(row))...)
	}
	return csv.NewWriter(out).WriteAll(append([][]string{header}, rows...))
}

// textCell puts an apostrophe before a name that a spreadsheet would run as a
// formula, or read as a number or a date.
func textCell(name string) string {
	start := strings.TrimLeftFunc(name, func(r rune) bool { return unicode.IsSpace(r) || unicode.IsControl(r) })
	_, notNumber := strconv.ParseFloat(start, 64)
	if start != name || strings.IndexAny(name, "=+-@＝＋－＠") == 0 || notNumber == nil || !strings.ContainsFunc(name, unicode.IsLetter) {
		return "'" + name
	}
	return name
}
