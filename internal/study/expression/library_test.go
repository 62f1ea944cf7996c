package expression

import (
	"math"
	"os"
	"path/filepath"
	"reflect"
	"strings"
	"testing"
)

const version1 = "testdata/version1.json"

func sample(t testing.TB) string {
	t.Helper()
	data, err := os.ReadFile(version1)
	if err != nil {
		t.Fatal(err)
	}
	return string(data)
}

func TestVersion1OpensWhole(t *testing.T) {
	l, err := Load(version1)
	if err != nil {
		t.Fatal(err)
	}
	want := []Recording{{"take.wav", "00ff", []Expression{
		{KindGlissup, 0.3, 0, Context{60, 0.7, 0, 4, Beginning}, nil, &Glissando{0.2, 400}, nil, 1.5},
		{KindKobushi, 1.24, 0.24, Context{64, 0.8, 4, -2, Middle}, nil, nil, Kobushi{{0, 0}, {0.05, -60}, {0.16, 220}, {0.27, 0}, {0.27, 0}}, 9},
		{KindVibrato, 2.1, 0.3, Context{62, 1.8, -2, 0, End}, &Vibrato{true, []Peak{{5.8, 60}, {6, 70}, {6.1, 72}}}, nil, nil, 3},
		{KindGlissdown, 5.75, 0.65, Context{65, 0.9, 0, 0, Alone}, nil, &Glissando{0.25, 600}, nil, 2},
	}}}
	if !reflect.DeepEqual(l.Recordings, want) {
		t.Errorf("got %+v", l.Recordings)
	}
}

func TestALibraryComesBackAsSaved(t *testing.T) {
	l, path := learned(), filepath.Join(t.TempDir(), "l.json")
	l.Add(l.Recordings[0])
	l.Add(Recording{Name: "straight"})
	if err := l.Save(path); err != nil {
		t.Fatal(err)
	}
	if again, err := Load(path); err != nil || len(again.Recordings) != 2 || !reflect.DeepEqual(again, l) {
		t.Errorf("got %+v, %v", again, err)
	}
}

func TestDamageIsRefused(t *testing.T) {
	for _, c := range [][3]string{
		{`"version": 1`, `"version": 2, "new": []`, "version 2 needs a newer vibfx"},
		{"vibfx-style", "vibfx-singers", `a "vibfx-singers" file`},
		{`"format": "vibfx-style",`, "", "names no format"},
		{`"rising": true`, `"rising": tr`, "line 22"},
		{`"key": 60`, `"key": "C4"`, "line 11"},
		{"depth_cents", "depth", `unknown field "depth"`},
		{`"rate_hz": 6,`, `"rate_hz": 0,`, "expression 3"},
		{`"glissup"`, `"trill"`, `"trill" is unknown`},
		{`"time_s": 0.16`, `"time_s": 0.01`, "out of order"},
	} {
		if _, err := parseLibrary(strings.Replace(sample(t), c[0], c[1], 1)); err == nil || !strings.Contains(err.Error(), c[2]) {
			t.Errorf("with %s: %v, want %q", c[1], err, c[2])
		}
	}
}

func FuzzParseLibrary(f *testing.F) {
	f.Add(sample(f))
	notes := ScoreNotes(tune)
	f.Fuzz(func(t *testing.T, text string) {
		l, err := parseLibrary(text)
		if err != nil {
			return
		}
		placed, _ := l.Transfer(notes, everything)
		for _, cents := range Paste(notes, placed, 1) {
			if !(math.Abs(cents) <= 2*widestCents) {
				t.Fatalf("a bend of %g cents", cents)
			}
		}
	})
}
