package tests

import (
	"fmt"
	"path/filepath"
	"reflect"
	"strings"
	"testing"
)

// identified has the keys that scripts rely on.
type identified struct {
	Candidates []struct {
		Name        string  `json:"name"`
		Probability float64 `json:"probability"`
	} `json:"candidates"`
	Verdict string `json:"verdict"`
}

// writeSingers makes a folder of three takes for each of two singers.
func writeSingers(t *testing.T) string {
	t.Helper()
	dir := t.TempDir()
	for name, rate := range map[string]float64{"Ada": 4.8, "Zoë B": 6.5} {
		for i := range 3 {
			step := float64(i)
			writeSinging(t, filepath.Join(dir, name, fmt.Sprint(i, ".wav")), 300+30*step, swinging(rate+0.1*step, 55+5*step))
		}
	}
	return dir
}

func TestSingerEnrollAndIdentify(t *testing.T) {
	singers, dir := writeSingers(t), t.TempDir()
	db := filepath.Join(dir, "db.json")
	for _, name := range []string{"Ada", "Zoë B", "Ada"} {
		if out := vibfx(t, "singer", "enroll", name, filepath.Join(singers, name), "--db", db); !strings.Contains(out, "recordings: 3") {
			t.Errorf("enrolling %s: %s", name, out)
		}
	}
	take := writeSinging(t, filepath.Join(dir, "take.wav"), 320, swinging(6.55, 58))
	for _, flag := range []string{"--features=rich", "--features=vibrato", "--features=paper", "--accompanied"} {
		id := decodeOutput[identified](t, vibfx(t, "singer", "identify", take, "--db", db, "--json", flag))
		if id.Verdict != "match" || len(id.Candidates) != 2 || id.Candidates[0].Name != "Zoë B" || id.Candidates[0].Probability < 0.9 {
			t.Errorf("%s: %+v", flag, id)
		}
	}
	straight := writeSinging(t, filepath.Join(dir, "straight.wav"), 320, swinging(5, 0))
	for want, path := range map[string]string{
		"too little vibrato":          straight,
		"nobody who is enrolled fits": writeSinging(t, filepath.Join(dir, "stranger.wav"), 110, swinging(8.5, 20)),
	} {
		if out := vibfx(t, "singer", "identify", path, "--db", db); !strings.Contains(out, want) {
			t.Errorf("want %q in %s", want, out)
		}
	}

	before := storedText(t, db)
	mixes := filepath.Join(dir, "mixes.json")
	vibfx(t, "singer", "enroll", "Ada", take, "--accompanied", "--db", mixes)
	if !strings.Contains(before, `"timbre"`) || strings.Contains(storedText(t, mixes), `"timbre"`) {
		t.Error("a voice alone must have a timbre, and one in a mix none")
	}
	vibfxFails(t, 1, "too little vibrato", "singer", "enroll", "Flat", straight, "--db", db)
	vibfxFails(t, 2, "name comes first", "singer", "enroll", take, take, "--db", db)
	vibfxFails(t, 2, `"db"`, "singer", "identify", take)
	vibfxFails(t, 1, `db.json: a "vibfx-singers" file`, "style", "learn", take, "-o", db)
	newer := strings.Replace(before, `"version": 3`, `"version": 4`, 1)
	future := storeText(t, filepath.Join(dir, "future.json"), newer)
	vibfxFails(t, 1, "future.json: format version 4", "singer", "enroll", "Ada", take, "--db", future)
	if storedText(t, db) != before || storedText(t, future) != newer {
		t.Error("a refused command changed the profiles")
	}
}

func TestSingerEvaluate(t *testing.T) {
	singers := writeSingers(t)
	storeText(t, filepath.Join(singers, "Ada", "copy.wav"), storedText(t, filepath.Join(singers, "Ada", "0.wav")))
	got := decodeOutput[struct{ Files [][]int }](t, vibfx(t, "singer", "evaluate", singers, "--json"))
	if want := [][]int{{3, 0}, {0, 3}}; !reflect.DeepEqual(got.Files, want) {
		t.Errorf("matrix %v, want %v", got.Files, want)
	}
	if out := vibfx(t, "singer", "evaluate", singers); !strings.Contains(out, "2 Zoë B") || !strings.Contains(out, "paper") {
		t.Error(out)
	}
	vibfxFails(t, 1, "two or more singers", "singer", "evaluate", filepath.Join(singers, "Ada"))
}
