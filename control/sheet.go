package control

import (
	"encoding/csv"
	"errors"
	"fmt"
	"io"
	"iter"
	"regexp"
	"slices"
	"strings"
	"unicode"

	"github.com/vibfx/vibfx/internal/format/userfile"
)

// A sheet is an automation file as a spreadsheet may have saved it: with any
// separator and decimal mark, a title, notes, and the columns in any order.
type sheet struct {
	text      string
	separator rune
	header    int    // its line, or 0 if there is none
	columns   [4]int // of time, parameter, value and curve; -1 if absent
	width     int    // cells in the header
	decimals  string // the marks that some cell shows to be decimal
}

// A row is the cells that matter, trimmed, or why they cannot be told.
type row struct {
	time, parameter, value, curve string
	err                           error
}

// headerReach is how many rows of title may stand above the header.
const headerReach = 50

// notComment, which no text holds, is put before the "#REF!" or the like that a
// failed formula leaves, so that its row does not pass for a comment.
const notComment = "\x00"

func newSheet(path, text string) (*sheet, error) {
	s := &sheet{text: text}
	if failed := regexp.MustCompile(`#(?:[¡¿]?[\p{Lu}/0]{3,}[!?]|N/A|NV)"?[,;\t|]`); failed.MatchString(text) {
		s.text = failed.ReplaceAllString(text, notComment+"$0")
	}
	if err := s.findLayout(path); err != nil {
		return nil, err
	}
	for _, row := range s.rows() {
		for _, cell := range [...]string{row.time, row.value} {
			if mark, doubtful := numberMark(cell); !doubtful && !strings.Contains(s.decimals, mark) {
				s.decimals += mark
			}
		}
	}
	return s, nil
}

// findLayout picks the separator under which a header appears. Failing that it
// picks one under which a row has a word for its second cell.
func (s *sheet) findLayout(path string) error {
	var headless rune
	for _, s.separator = range ",;\t|" {
		seen := 0
		for line, cells := range s.records() {
			if seen++; seen > headerReach {
				break
			}
			if slices.ContainsFunc(cells, isTimeHeading) && len(cells) > 1 {
				s.header = line
				return userfile.BlameLine(path, line, s.readHeader(cells))
			}
			if headless == 0 && len(cells) > 1 && isWord(cells[1]) && !isWord(cells[0]) {
				headless = s.separator
			}
		}
	}
	if headless == 0 {
		return fmt.Errorf("%s: no automation found; it starts with the line %q, then rows such as \"1.5,rate,6\"", path, columnNames)
	}
	s.separator, s.columns, s.width = headless, [4]int{0, 1, 2, 3}, 4
	return nil
}

func isWord(cell string) bool {
	return cell != "" && !strings.ContainsFunc(cell, func(r rune) bool { return !unicode.IsLetter(r) })
}

// heading evens out a column's name: "Time (s)" is "time".
func heading(cell string) string {
	switch name := strings.NewReplacer(" ", "", "_", "").Replace(strings.ToLower(cell)); name {
	case "times", "time(s)", "time[s]", "seconds":
		return "time"
	case "param":
		return "parameter"
	default:
		return name
	}
}

func isTimeHeading(cell string) bool { return heading(cell) == "time" }

// readHeader finds the columns. Others are the user's notes, unless the name
// suggests a slip, which would silently turn every ramp into a step.
func (s *sheet) readHeader(cells []string) error {
	names := strings.Split(columnNames, ",")
	s.columns, s.width = [4]int{-1, -1, -1, -1}, len(cells)
	for at, cell := range cells {
		if i := slices.Index(names, heading(cell)); i >= 0 {
			if s.columns[i] >= 0 {
				return fmt.Errorf("two columns are named %q", names[i])
			}
			s.columns[i] = at
		}
	}
	for _, cell := range cells {
		if name, near := userfile.Nearest(cell, names); near && s.columns[slices.Index(names, name)] < 0 {
			return userfile.Unknown("column", cell, names)
		}
	}
	if i := slices.Index(s.columns[:3], -1); i >= 0 {
		return fmt.Errorf("no column is named %q; the header is %q", names[i], columnNames)
	}
	return nil
}

// records yields each line's number and trimmed cells, except for comments and
// empty rows.
func (s *sheet) records() iter.Seq2[int, []string] {
	return func(yield func(int, []string) bool) {
		r := csv.NewReader(strings.NewReader(s.text))
		r.Comma, r.Comment, r.FieldsPerRecord, r.LazyQuotes, r.ReuseRecord = s.separator, '#', -1, true, true
		r.TrimLeadingSpace = s.separator != '\t'
		for {
			cells, err := r.Read()
			if errors.Is(err, io.EOF) { // lazy quotes and ragged rows leave no other error
				return
			}
			for i := range cells {
				cells[i] = strings.TrimSpace(cells[i])
			}
			first := slices.IndexFunc(cells, func(cell string) bool { return cell != "" })
			if first < 0 || cells[first][0] == '#' {
				continue
			}
			for i := range cells {
				cells[i] = strings.ReplaceAll(cells[i], notComment, "")
			}
			if line, _ := r.FieldPos(0); !yield(line, cells) {
				return
			}
		}
	}
}

// rows yields the rows below the header, with their line numbers.
func (s *sheet) rows() iter.Seq2[int, row] {
	return func(yield func(int, row) bool) {
		for line, cells := range s.records() {
			if line > s.header && !yield(line, s.row(cells)) {
				return
			}
		}
	}
}

func (s *sheet) row(cells []string) row {
	var r row
	for i, cell := range [...]*string{&r.time, &r.parameter, &r.value, &r.curve} {
		if at := s.columns[i]; at >= 0 && at < len(cells) {
			*cell = cells[at]
		}
	}
	for at, cell := range cells {
		switch {
		case s.swallowsRows(cell):
			r.err = errors.New("a quotation mark is not closed")
		case slices.Contains(s.columns[:], at):
		case strings.EqualFold(cell, "ramp"):
			r.err = errors.New(`"ramp" belongs in a column named "curve"`)
		case at >= s.width && cell != "" && cell[0] != '#':
			r.err = fmt.Errorf("the cell %.40q is beyond the last column; decimal commas need semicolons between the cells", cell)
		}
	}
	return r
}

// swallowsRows tells a note of several lines from a quote that ran on into the rows below.
func (s *sheet) swallowsRows(cell string) bool {
	_, below, _ := strings.Cut(cell, "\n")
	return strings.Count(below, string(s.separator)) >= 2 && strings.ContainsAny(below, "0123456789")
}

// numberMark returns the point or comma in a number, if it has one, and whether
// that could as well group thousands, as in "1,200".
func numberMark(cell string) (mark string, doubtful bool) {
	at := strings.IndexAny(cell, ".,")
	if at < 0 || strings.Trim(cell[:at], "+-:0123456789") != "" {
		return "", false
	}
	whole, rest := cell[:at], cell[at+1:]
	digits := len(rest) - len(strings.TrimLeft(rest, "0123456789"))
	return cell[at : at+1], digits == 3 && 1 <= at && at <= 3 && whole[0] >= '1' && !strings.Contains(whole, ":")
}

// number rewrites a cell that holds a number the way Go reads it, and returns
// any other as it is. If the number could reach the thousands, the rest of the
// sheet must settle what the mark in "1,200" is.
func (s *sheet) number(cell string, thousands bool) (string, error) {
	cell = strings.Replace(cell, "\u2212", "-", 1)
	mark, doubtful := numberMark(cell)
	usual := s.decimals == "" && (mark == "," && s.separator == ';' || mark == "." && s.separator != ';')
	if thousands && doubtful && !usual && !strings.Contains(s.decimals, mark) {
		whole, rest, _ := strings.Cut(cell, mark)
		return "", fmt.Errorf("%q could be a fraction or thousands; write %s%s, or give the fraction a fourth digit", cell, whole, rest)
	}
	if mark == "," {
		return strings.Replace(cell, ",", ".", 1), nil
	}
	return cell, nil
}
