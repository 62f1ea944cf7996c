package editor

import (
	"bytes"
	"encoding/json"
	"fmt"
	"math"
	"net/http"
	"net/http/httptest"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"github.com/vibfx/vibfx/internal/format/audiofile"
	"github.com/vibfx/vibfx/internal/offline/edits"
	"github.com/vibfx/vibfx/internal/synth"
)

const rate = 16000

func must[T any](value T, err error) T {
	if err != nil {
		panic(err)
	}
	return value
}

// writeTake writes the demo's phrase in float stereo, with the left channel silent.
func writeTake(t *testing.T, path string, seconds float64) string {
	t.Helper()
	var frames []float32
	for _, x := range synth.Demo().Render(rate, seconds) {
		frames = append(frames, 0, x)
	}
	if err := audiofile.WriteFile(path, audiofile.Format{SampleRate: rate, Channels: 2, Depth: audiofile.Float32}, frames); err != nil {
		t.Fatal(err)
	}
	return path
}

// A session is an editor, used as its page would use it.
type session struct {
	*Editor
	t *testing.T
}

func open(t *testing.T, o Options) session {
	t.Helper()
	for _, folder := range []string{"HOME", "XDG_CONFIG_HOME", "AppData"} {
		t.Setenv(folder, t.TempDir())
	}
	o.Progress = func(float64) {}
	e, err := Open(t.Context(), o)
	if err != nil {
		t.Fatal(err)
	}
	t.Cleanup(e.Close)
	return session{e, t}
}

func (s session) ask(method, path, body string, status int) []byte {
	s.t.Helper()
	w := httptest.NewRecorder()
	s.handler().ServeHTTP(w, httptest.NewRequest(method, "http://127.0.0.1"+path, strings.NewReader(body)))
	if w.Code != status {
		s.t.Fatalf("%s %s: status %d, want %d: %.200s", method, path, w.Code, status, w.Body)
	}
	return w.Body.Bytes()
}

func (s session) save(status int, notes ...edits.Note) []byte {
	s.t.Helper()
	_, revision := s.current()
	return s.ask("PUT", "/edits", fmt.Sprintf(`{"fingerprint":%q,"revision":%d,"notes":%s}`, s.fingerprint, revision, must(json.Marshal(notes))), status)
}

// all gives every note that was found an action.
func (s session) all(action edits.Action) []edits.Note {
	notes := slices.Clone(s.take.notes)
	for i := range notes {
		notes[i].Vibrato = action
	}
	return notes
}

func names(dir string) (all []string) {
	for _, entry := range must(os.ReadDir(dir)) {
		all = append(all, entry.Name())
	}
	return all
}

func TestWhatIsHeardIsWhatIsExported(t *testing.T) {
	dir := t.TempDir()
	s := open(t, Options{Take: writeTake(t, filepath.Join(dir, "take.wav"), synth.DemoSeconds)})
	s.save(http.StatusOK, s.all(edits.Replace)[2:]...)
	s.ask("POST", "/export", "", http.StatusOK)
	in := must(audiofile.Open(t.Context(), filepath.Join(dir, "take-edited.wav")))
	defer in.Close()
	exported, changed := must(in.ReadAll()), 0
	for _, second := range []int{7, 8, 3, 0, 1, 2, 6, 5, 4} {
		span := fmt.Sprintf("?from=%d&count=%d", second*rate, rate)
		heard := s.ask("GET", "/sound/edited"+span, "", http.StatusOK)
		if !bytes.Equal(heard, appendFloats(nil, exported[2*second*rate:][:2*rate])) {
			t.Errorf("second %d is not heard as it is exported", second)
		}
		if !bytes.Equal(heard, s.ask("GET", "/sound/original"+span, "", http.StatusOK)) {
			changed++
		}
	}
	if changed < 4 {
		t.Errorf("only %d seconds were changed", changed)
	}
	s.ask("POST", "/export", "", http.StatusOK)
	if got, want := names(dir), []string{"take-edited-2.wav", "take-edited.wav", "take.wav", "take.wav.edits.toml"}; !slices.Equal(got, want) {
		t.Errorf("files %q, want %q", got, want)
	}
}

func TestAChangedTakeIsToldOfAndLosesNothing(t *testing.T) {
	dir := t.TempDir()
	path := writeTake(t, filepath.Join(dir, "take.wav"), synth.DemoSeconds)
	s := open(t, Options{Take: path})
	notes := s.all(edits.Remove)
	s.save(http.StatusOK, notes...)
	if again := open(t, Options{Take: path}); len(again.file.Notes) != len(notes) || again.Notices() != nil {
		t.Fatalf("opened again with %d notes and %q", len(again.file.Notes), again.Notices())
	} else {
		again.save(http.StatusOK, notes...)
	}
	before := must(os.ReadFile(s.EditsPath()))

	writeTake(t, path, 3)
	if reason := s.ask("POST", "/export", "", http.StatusBadRequest); !bytes.Contains(reason, []byte("has changed")) {
		t.Errorf("export refused with %q", reason)
	}
	s = open(t, Options{Take: path})
	if told := strings.Join(s.Notices(), "\n"); !strings.Contains(told, "has changed") || !strings.Contains(told, "ends at 3.000 s") || len(s.file.Notes) != len(notes) {
		t.Errorf("%d notes, and told %q", len(s.file.Notes), told)
	}
	s.save(http.StatusOK, notes[0])
	s.save(http.StatusOK)
	if got := names(dir); len(got) != 3 || !bytes.Equal(must(os.ReadFile(filepath.Join(dir, "take.wav.edits.old.toml"))), before) {
		t.Errorf("want one copy of the old edits among %q", got)
	}
}

func TestDamagedEditsAreLeftAlone(t *testing.T) {
	path := writeTake(t, filepath.Join(t.TempDir(), "take.wav"), 1)
	if err := os.WriteFile(path+".edits.toml", []byte("version = 1\n[[note"), 0o666); err != nil {
		t.Fatal(err)
	}
	if _, err := Open(t.Context(), Options{Take: path}); err == nil || !strings.Contains(err.Error(), "take.wav.edits.toml:2") {
		t.Errorf("got %v", err)
	}
}

func TestANewLeadIsFollowedByNotesThatAreNotEdited(t *testing.T) {
	dir := t.TempDir()
	path, lead, half := writeTake(t, filepath.Join(dir, "take.wav"), 4), writeTake(t, filepath.Join(dir, "lead.wav"), 3), 0.5
	s := open(t, Options{Take: path})
	s.save(http.StatusOK, s.all(edits.Remove)[0])
	open(t, Options{Take: path, Lead: lead, Amount: &half})
	s = open(t, Options{Take: path})
	if notes := s.file.Notes; len(notes) != len(s.take.notes) || notes[0].Vibrato != edits.Remove || notes[1].Vibrato != edits.Follow || notes[1].Amount != half {
		t.Errorf("got %+v", notes)
	}
	if !slices.ContainsFunc(s.lead.Values, func(cents float32) bool { return math.Abs(float64(cents)) > 20 }) {
		t.Error("the lead was not read again")
	}
	if err := os.Remove(lead); err != nil {
		t.Fatal(err)
	}
	if _, err := Open(t.Context(), Options{Take: path, Progress: func(float64) {}}); err == nil || !strings.Contains(err.Error(), "--follow") {
		t.Errorf("without its lead: %v", err)
	}
}

func TestWrongRequestsChangeNothing(t *testing.T) {
	dir := t.TempDir()
	s := open(t, Options{Take: writeTake(t, filepath.Join(dir, "take.wav"), 1)})
	for _, note := range []edits.Note{
		{Start: 1, End: 0.5, Vibrato: edits.Remove},
		{End: 1, Vibrato: "wobble"},
		{End: 1, Vibrato: edits.Follow},
		{End: 1, Vibrato: edits.Scale, Amount: 9},
		{End: 1, Vibrato: edits.Replace, Values: map[string]float64{"extent": 900}},
		{End: 1, Vibrato: edits.Replace, Values: map[string]float64{"gain": 1}},
	} {
		s.save(http.StatusBadRequest, note)
	}
	s.ask("PUT", "/edits", `{"lead": "other.wav"}`, http.StatusBadRequest)
	s.ask("PUT", "/edits", `{"fingerprint": "of another take"}`, http.StatusConflict)
	s.ask("PUT", "/edits", fmt.Sprintf(`{"fingerprint":%q,"revision":7}`, s.fingerprint), http.StatusConflict)
	for _, path := range []string{"/sound/edited?from=-1&count=5", "/sound/edited?from=0&count=9999999", "/sound/take.wav?from=0&count=5", "/edited-pitch?from=9999&count=1"} {
		s.ask("GET", path, "", http.StatusBadRequest)
	}
	s.ask("GET", "/take.wav", "", http.StatusNotFound)
	for _, foreign := range []func(*http.Request){
		func(r *http.Request) { r.Host = "example.com" },
		func(r *http.Request) { r.Header.Set("Origin", "http://example.com") },
	} {
		w, r := httptest.NewRecorder(), httptest.NewRequest("POST", "http://127.0.0.1/export", nil)
		foreign(r)
		if s.handler().ServeHTTP(w, r); w.Code != http.StatusForbidden {
			t.Errorf("another site got status %d", w.Code)
		}
	}
	if got := names(dir); len(got) != 1 {
		t.Errorf("files %q", got)
	}
}
