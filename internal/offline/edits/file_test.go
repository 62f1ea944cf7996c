package edits

import (
	"os"
	"path/filepath"
	"reflect"
	"strings"
	"testing"

	"github.com/vibfx/vibfx/internal/pitch"
)

const sample = "testdata/version1.toml"

func TestVersion1OpensWhole(t *testing.T) {
	want := File{Fingerprint: "0123456789abcdef0123456789abcdef", Lead: "../voices/léad.wav", Range: pitch.Range{Low: 100, High: 700}, Notes: []Note{
		{0.5, 1.25, Keep, 1, nil},
		{1.25, 2.5, Remove, 1, nil},
		{3, 4.005, Scale, 0.5, nil},
		{64, 66.5, Replace, 1, map[string]float64{
			"strip": 0.9, "steady": 0.8, "rate": 6.5, "extent": 55, "shape": 4,
			"delay": 150, "attack": 250, "variation": 0.1, "tremolo": 1.5, "formant": 0.25,
		}},
		{70, 72, Follow, 1.2, nil},
	}}
	if got, err := Read(sample); err != nil || !reflect.DeepEqual(got, want) {
		t.Errorf("got %+v, %v", got, err)
	}
}

func TestAFileMayBeWrittenByHand(t *testing.T) {
	got, err := parse("e", `
[[Note]]
start = "1:04"
end = "1:05.5"
Vibrato = "Scale"
amount = "50%"
[[note]]
start = 1
end = 2
vibrato = "replace"
rate = "6 Hz"`)
	want := File{Range: pitch.Auto, Notes: []Note{{1, 2, Replace, 1, map[string]float64{"rate": 6}}, {64, 65.5, Scale, 0.5, nil}}}
	if err != nil || !reflect.DeepEqual(got, want) {
		t.Errorf("got %+v, %v", got, err)
	}
}

func TestMistakesAreNamedWithTheirLine(t *testing.T) {
	const note = "[[note]]\nstart = 1\nend = 2\n"
	for text, want := range map[string]string{
		"":                                       "e: the file is empty",
		"version = 2":                            "e:1: ",
		"rate = 6":                               `e:1: unknown key "rate"`,
		"range = 'high'":                         "e:1: range is",
		"note = 3":                               "e:1: each note begins",
		note:                                     "e:1: a note needs",
		note + "vibrato = 'remov'":               `did you mean "remove"?`,
		note + "vibrato = 'follow'":              "none is named",
		note + "extnt = 4":                       `e:4: unknown key "extnt"`,
		note + "gain = 4":                        `e:4: unknown key "gain"`,
		note + "rate = 40":                       "e:4: rate is a number",
		note + "amount = nan":                    "e:4: amount is a number",
		note + "Start = 0":                       "e:4: start is given twice",
		note + "vibrato = ['a','b']":             "e:4: vibrato takes one value",
		note + "vibrato = 'remove'\nrate = 6":    "rate goes with",
		note + "vibrato = 'replace'\namount = 1": "amount goes with",
		note + "vibrato = 'keep'\n" + note + "vibrato = 'keep'": "e:5: the note at 1 s overlaps",
		"[[note]]\nstart = 2\nend = 1\nvibrato = 'keep'":        "cannot run from 2 to 1 s",
	} {
		if _, err := parse("e", text); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("%q: got %v, want %q", text, err, want)
		}
	}
}

func TestTheLeadIsFoundFromTheFilesFolder(t *testing.T) {
	dir := t.TempDir()
	if err := os.Mkdir(filepath.Join(dir, "harmony"), 0o777); err != nil {
		t.Fatal(err)
	}
	t.Chdir(dir)
	var f File
	if f.SetLead("lead.wav", filepath.Join("harmony", "e.toml")); f.Lead != "../lead.wav" {
		t.Errorf("stored as %q", f.Lead)
	}
	t.Chdir("harmony")
	if got := f.LeadPath("e.toml"); got != filepath.Join(folderOf(filepath.Join(dir, "x")), "lead.wav") {
		t.Errorf("found at %q", got)
	}
}

// Whatever is accepted is written back without loss, and can be planned.
func FuzzParse(f *testing.F) {
	text, err := os.ReadFile(sample)
	if err != nil {
		f.Fatal(err)
	}
	f.Add(string(text))
	f.Add("note = [{start = 0, end = '0:02', vibrato = 'replace', shape = 'saw', strip = -0.0}]")
	f.Fuzz(func(t *testing.T, text string) {
		file, err := parse("e", text)
		if err != nil {
			return
		}
		written, err := file.Text()
		if err != nil {
			t.Fatal(err)
		}
		if again, err := parse("e", string(written)); err != nil || !reflect.DeepEqual(again, file) {
			t.Fatalf("%+v came back as %+v, %v", file, again, err)
		}
		plan := NewPlan(file, lead)
		for _, n := range file.Notes {
			if c := plan.At(n.Start + 0.01); !(-1.001 <= c.Strip && c.Strip <= 1.001 && -300 < c.Cents && c.Cents < 300) {
				t.Fatalf("%+v at %+v", c, n)
			}
		}
	})
}
