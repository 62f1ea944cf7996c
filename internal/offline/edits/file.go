package edits

import (
	"cmp"
	"errors"
	"fmt"
	"math"
	"slices"
	"strconv"
	"strings"

	"github.com/pelletier/go-toml/v2"

	"github.com/vibfx/vibfx/effect"
	"github.com/vibfx/vibfx/internal/format/userfile"
	"github.com/vibfx/vibfx/internal/pitch"
)

const (
	formatVersion = 1
	// MaxBytes is the limit of a file's size: some 50,000 notes, each with a new vibrato.
	MaxBytes = 8 * userfile.MiB
)

// A File is the edits of one take.
type File struct {
	Fingerprint string      // of the take that they were made on; empty if unknown
	Lead        string      // what notes follow: a path with slashes, from the file's own folder
	Range       pitch.Range // of the take's pitch
	Notes       []Note      // in order of time, and apart
}

// Read loads a file. Its errors name the file and the line.
func Read(path string) (File, error) {
	text, err := userfile.ReadText(path, MaxBytes)
	if err != nil {
		return File{}, err
	}
	return parse(path, text)
}

// Warnings tells how the edits do not fit a take of some length, whose fingerprint may be empty. They do not name the take.
func (f File) Warnings(fingerprint string, seconds float64) (warnings []string) {
	if f.Fingerprint != "" && fingerprint != "" && !strings.EqualFold(f.Fingerprint, fingerprint) {
		warnings = append(warnings, "the take has changed since the edits were made: they keep their times, so check that they still fit its notes")
	}
	if i := slices.IndexFunc(f.Notes, func(n Note) bool { return n.Start >= seconds }); i >= 0 {
		warnings = append(warnings, fmt.Sprintf("it ends at %.3f s, before %s", seconds, userfile.Counted(len(f.Notes)-i, "edited note")))
	}
	return warnings
}

// Check reports the first note that a file could not hold.
func (f File) Check() error {
	_, err := f.check()
	return err
}

func (f File) check() (note int, err error) {
	end := 0.0
	for i, n := range f.Notes {
		if err := n.check(end, f.Lead != ""); err != nil {
			return i, err
		}
		end = n.End
	}
	return 0, nil
}

func parse(path, text string) (File, error) {
	entries, err := userfile.ParseTOML(path, text, formatVersion)
	if err != nil {
		return File{}, err
	}
	if strings.TrimSpace(text) == "" {
		return File{}, fmt.Errorf("%s: the file is empty", path)
	}
	type placed struct {
		Note
		line int
	}
	f, notes := File{Range: pitch.Auto}, []placed(nil)
	for _, e := range entries {
		line := e.Line
		if e.Key == "note" && e.Values == nil {
			notes = append(notes, placed{line: line})
			line, err = notes[len(notes)-1].take(e)
		} else {
			err = f.take(e)
		}
		if err != nil {
			return File{}, userfile.BlameLine(path, line, err)
		}
	}
	slices.SortStableFunc(notes, func(a, b placed) int { return cmp.Compare(a.Start, b.Start) })
	for _, n := range notes {
		f.Notes = append(f.Notes, n.Note)
	}
	if i, err := f.check(); err != nil {
		return File{}, userfile.BlameLine(path, notes[i].line, err)
	}
	return f, nil
}

func (f *File) take(e userfile.Entry) error {
	text, err := e.Text()
	switch e.Key {
	case "fingerprint":
		f.Fingerprint = text
	case "lead":
		f.Lead = text
	case "range":
		f.Range, err = pitch.ParseRange(text)
	case "note":
		return errors.New("each note begins with [[note]]")
	default:
		return userfile.Unknown("key", e.Key, []string{"version", "fingerprint", "lead", "range", "note"})
	}
	return err
}

// take fills a note from its table, and returns the line of any mistake.
func (n *Note) take(table userfile.Entry) (line int, err error) {
	seen := map[string]bool{}
	n.Amount = 1
	for _, e := range table.Table {
		text, err := e.Text()
		if seen[e.Key] {
			err = fmt.Errorf("%s is given twice", e.Key)
		} else if err == nil {
			err = n.set(e.Key, text)
		}
		if seen[e.Key] = true; err != nil {
			return e.Line, err
		}
	}
	switch {
	case !seen["start"] || !seen["end"] || !seen["vibrato"]:
		err = errors.New("a note needs start, end and vibrato")
	case seen["amount"] && !n.hasAmount():
		err = fmt.Errorf("amount goes with vibrato = %q or %q, not %q", Scale, Follow, n.Vibrato)
	}
	return table.Line, err
}

func (n *Note) set(key, text string) (err error) {
	switch key {
	case "start":
		n.Start, err = userfile.Seconds(text)
	case "end":
		n.End, err = userfile.Seconds(text)
	case "vibrato":
		n.Vibrato, err = userfile.Lookup("vibrato", strings.ToLower(strings.TrimSpace(text)), actions)
	case "amount":
		n.Amount, err = ParseAmount(text)
	default:
		var p effect.Param
		if p, err = userfile.Lookup("key", key, Settings, "start", "end", "vibrato", "amount"); err != nil {
			return err
		}
		if n.Values == nil {
			n.Values = map[string]float64{}
		}
		n.Values[p.String()], err = p.Parse(text)
		err = userfile.Suggest(err, text, p.Spec().Choices)
	}
	return err
}

// ParseAmount reads what a vibrato is multiplied by, as "0.5" or "50%".
func ParseAmount(text string) (float64, error) {
	number, percent := strings.CutSuffix(strings.TrimSpace(text), "%")
	v, err := strconv.ParseFloat(strings.TrimSpace(number), 64)
	if percent {
		v /= 100
	}
	if err != nil || !(0 <= v && v <= MaxAmount) {
		return 0, fmt.Errorf("amount is a number from 0 to %d, not %q", MaxAmount, text)
	}
	return v, nil
}

// Text returns the text of a checked file. Reading it back gives the same sound.
func (f File) Text() ([]byte, error) {
	head, err := toml.Marshal(struct {
		Version     int    `toml:"version"`
		Fingerprint string `toml:"fingerprint,omitempty"`
		Lead        string `toml:"lead,omitempty"`
		Range       string `toml:"range"`
	}{formatVersion, f.Fingerprint, strings.ToValidUTF8(f.Lead, "?"), fmt.Sprintf("%g-%g", f.Range.Low, f.Range.High)})
	number := func(v float64) string { return strconv.FormatFloat(math.Abs(v), 'f', -1, 64) } // no "-0"
	text := append([]byte("# Notes edited with 'vibfx edit'. Times are in seconds.\n"), head...)
	for _, n := range f.Notes {
		text = fmt.Appendf(text, "\n[[note]]\nstart = %s\nend = %s\nvibrato = %q\n", number(n.Start), number(n.End), n.Vibrato)
		if n.hasAmount() {
			text = fmt.Appendf(text, "amount = %s\n", number(n.Amount))
		}
		for _, p := range Settings {
			if v, given := n.Values[p.String()]; given && p == effect.Shape {
				text = fmt.Appendf(text, "%s = %q\n", p, p.Format(v))
			} else if given {
				text = fmt.Appendf(text, "%s = %s\n", p, p.Format(v))
			}
		}
	}
	if len(text) > MaxBytes {
		return nil, fmt.Errorf("%d notes are more than a file of %d MiB can hold", len(f.Notes), MaxBytes/userfile.MiB)
	}
	return text, err
}
