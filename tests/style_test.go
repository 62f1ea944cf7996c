package tests

import (
	"encoding/json"
	"math"
	"os"
	"path/filepath"
	"runtime"
	"strconv"
	"strings"
	"testing"

	"github.com/vibfx/vibfx/internal/format/audiofile"
	"github.com/vibfx/vibfx/internal/pitch"
	"github.com/vibfx/vibfx/internal/pitch/accompanied"
	"github.com/vibfx/vibfx/internal/study/analysis"
	"github.com/vibfx/vibfx/internal/study/expression"
	"github.com/vibfx/vibfx/internal/synth"
)

const singingRate = 16000

// writeSinging stores one note, from 0.3 to 2.3 s, with a bend in cents.
func writeSinging(t *testing.T, path string, hz float64, bend func(seconds float64) float64) string {
	t.Helper()
	voice := synth.Voice{Breath: 0.02, Pitch: func(s float64) float64 {
		if s < 0.3 || s > 2.3 {
			return 0
		}
		return hz * math.Exp2(bend(s)/1200)
	}}
	if err := os.MkdirAll(filepath.Dir(path), 0o777); err != nil {
		t.Fatal(err)
	}
	format := audiofile.Format{SampleRate: singingRate, Channels: 1, Depth: audiofile.Int16}
	if err := audiofile.WriteFile(path, format, voice.Render(singingRate, 2.6)); err != nil {
		t.Fatal(err)
	}
	return path
}

func swinging(rate, extent float64) func(float64) float64 {
	return func(s float64) float64 { return extent * math.Sin(2*math.Pi*rate*s) }
}

// ornate is a glissup of 400 cents, a vibrato of 7 Hz and 60 cents, and a glissdown of 500.
func ornate(s float64) float64 {
	if s > 0.7 && s < 1.7 {
		return swinging(7, 60)(s - 0.7)
	}
	return -400*math.Pow(max(0, 0.5-s)/0.2, 2) - 500*math.Pow(max(0, s-2)/0.3, 2)
}

func storeText(t *testing.T, path, text string) string {
	t.Helper()
	return putBytes(t, path, []byte(text))
}

func storedText(t *testing.T, path string) string {
	t.Helper()
	return string(bytesIn(t, path))
}

// midiOf frames one track, of 96 ticks a beat at 120 BPM.
func midiOf(events string) string {
	return "MThd\x00\x00\x00\x06\x00\x00\x00\x01\x00\x60MTrk\x00\x00\x00" + string([]byte{byte(len(events) + 4)}) + events + "\x00\xff\x2f\x00"
}

// oneNote is A4 from 0.5 to 2.5 s, with a lyric.
var oneNote = midiOf("\x60\xff\x05\x04Ave \x00\x90\x45\x64\x83\x00\x45\x00")

func learnOrnate(t *testing.T) (dir, library string) {
	t.Helper()
	dir = t.TempDir()
	library = filepath.Join(dir, "style.json")
	vibfx(t, "style", "learn", writeSinging(t, filepath.Join(dir, "model.wav"), 440, ornate), "-o", library)
	return dir, library
}

type styleTotals struct{ Totals map[string]expression.Tally }

func decodeOutput[T any](t *testing.T, text string) (v T) {
	t.Helper()
	if err := json.Unmarshal([]byte(text), &v); err != nil {
		t.Fatalf("%v in %s", err, text)
	}
	return v
}

// checkOrnate learns from a result, which must have the ornaments of [ornate] scaled by amount.
func checkOrnate(t *testing.T, path string, amount float64) {
	t.Helper()
	found := decodeOutput[expression.Library](t, vibfx(t, "style", "learn", path, "--json", "-o", path+".json"))
	e := found.Expressions()
	if len(e) != 3 || e[0].Kind != expression.KindGlissup || e[1].Kind != expression.KindVibrato || e[2].Kind != expression.KindGlissdown {
		t.Fatalf("%s has %+v", path, e)
	}
	up, vibrato, down := e[0].Glissando.Depth/amount, e[1].Vibrato.Mean(), e[2].Glissando.Depth/amount
	if math.Abs(up-400) > 100 || math.Abs(down-500) > 100 || math.Abs(vibrato.Rate-7) > 0.2 || math.Abs(vibrato.Extent/amount-60) > 6 {
		t.Errorf("%s: glissup %.0f, vibrato %+v, glissdown %.0f", path, up, vibrato, down)
	}
}

func TestStyleGoesFromOneRecordingToAnother(t *testing.T) {
	dir, library := learnOrnate(t)
	in, out := writeSinging(t, filepath.Join(dir, "in.wav"), 220, swinging(5, 80)), filepath.Join(dir, "out.flac")
	vibfx(t, "style", "apply", library, in, out, "--amount", "0.8")
	checkOrnate(t, out, 0.8)

	vibfxFails(t, 1, "--force", "style", "apply", library, in, out)
	vibfxFails(t, 1, "is the input itself", "style", "apply", library, in, in, "--force")
	vibfx(t, "style", "apply", library, in, out, "--force", "--no-vibrato", "--no-glissup")
	got := decodeOutput[styleTotals](t, vibfx(t, "style", "learn", out, "--json", "-o", library)).Totals
	if got["vibrato"].Count != 0 || got["glissup"].Count != 0 || got["glissdown"].Count != 1 {
		t.Errorf("with two kinds off: %+v", got)
	}
}

func TestStyleGoesOnMIDI(t *testing.T) {
	dir, library := learnOrnate(t)
	in := storeText(t, filepath.Join(dir, "in.mid"), oneNote)
	vibfx(t, "style", "apply", library, in, filepath.Join(dir, "sung.wav"), "--plot", filepath.Join(dir, "sung.svg"))
	vibfxFails(t, 1, "--force", "style", "learn", filepath.Join(dir, "sung.wav"), "-o", library, "--plot", filepath.Join(dir, "sung.svg"))
	checkOrnate(t, filepath.Join(dir, "sung.wav"), 1)

	vibfx(t, "style", "apply", library, in, filepath.Join(dir, "out.mid"), "--bend-range", "12")
	out := storedText(t, filepath.Join(dir, "out.mid"))
	if !strings.Contains(out, "Ave ") || !strings.Contains(out, "\xb0\x65\x00\x00\xb0\x64\x00\x00\xb0\x06\x0c") || strings.Count(out, "\xe0") < 200 {
		t.Errorf("the lyric, the range or the bends are missing from % x", out)
	}

	vibfx(t, "style", "apply", "--preset", "synth", in, filepath.Join(dir, "out.csv"))
	var cents []float64
	for _, row := range strings.Fields(storedText(t, filepath.Join(dir, "out.csv")))[101:501] {
		hz, _ := strconv.ParseFloat(strings.Split(row, ",")[1], 64)
		cents = append(cents, pitch.Cents(hz))
	}
	r := analysis.Analyze(pitch.Contour{Cents: cents, LevelDB: make([]float64, len(cents))})
	if len(r.Sections) != 1 || math.Abs(pitch.Key(r.Sections[0].Cents)-69) > 0.05 {
		t.Errorf("the contour has %+v", r.Sections)
	}
}

func TestStyleNamesItsChoiceAndLeavesChordsStraight(t *testing.T) {
	const bass, chord = "\x00\x91\x24\x64\x00", "\x00\x45\x64\x00\x41\x64\x83\x00\x45\x00\x00\x41\x00"
	dir := t.TempDir()
	midi := midiOf(bass + "\x90\x43\x64\x83\x00\x43\x00" + chord)
	in := storeText(t, filepath.Join(dir, "in.rmi"), "RIFF\x00\x00\x00\x00RMIDDISP\x04\x00\x00\x00Ariadata\x00\x00\x00\x00"+midi)
	out := filepath.Join(dir, "out.rmi")
	const want = "1 vibrato on 2 notes from track 1, channel 1 (runner-up: track 1, channel 2); 1 chord left straight"
	if got := vibfx(t, "style", "apply", "--preset", "opera", in, out); !strings.Contains(got, want) {
		t.Errorf("got %q, want %q", got, want)
	}
	if got := storedText(t, out); !strings.HasPrefix(got, "RIFF") || !strings.Contains(got, "Aria") {
		t.Errorf("the output starts %.40q", got)
	}
}

func TestStudyKeepsControlCharactersOffTheTerminal(t *testing.T) {
	if runtime.GOOS == "windows" {
		t.Skip("Windows allows no such names")
	}
	stem := filepath.Join(t.TempDir(), "a\x1b[2J\a")
	sung, midi := writeSinging(t, stem+".wav", 440, ornate), storeText(t, stem+".mid", oneNote)
	plain, bad := writeSinging(t, stem+"2.wav", 440, swinging(5, 0)), storeText(t, stem+"2.mid", "MThd")
	for _, args := range [][]string{
		{"style", "learn", sung, plain, bad, "-o", stem + ".json"},
		{"style", "apply", stem + ".json", sung, stem + ".flac"},
		{"style", "apply", stem + ".json", midi, stem + ".csv"},
		{"singer", "enroll", "Ann", sung, plain, bad, "--db", stem + ".db"},
		{"analyze", sung, bad, "--report", stem + ".html"},
	} {
		if o := finish(t, command(t, args...)); strings.ContainsAny(o.stdout+o.stderr, "\x1b\a") || !strings.Contains(o.stdout, `\x1b`) {
			t.Errorf("%q printed %q and %q", args[:2], o.stdout, o.stderr)
		}
	}
}

func TestStyleTakesNotesFromEachSource(t *testing.T) {
	dir, library := learnOrnate(t)
	model := filepath.Join(dir, "model.wav")
	storeText(t, filepath.Join(dir, "model.mid"), oneNote)
	for want, flags := range map[string][]string{
		"model.mid, track 1":                  nil,
		"the list, sung -5 semitones from it": {"--score", "D5", "--accompanied"},
		"notes.txt":                           {"--score", storeText(t, filepath.Join(dir, "notes.txt"), "\ufeffA4\r\n")},
		"the recording itself":                {"--score", "none"},
	} {
		out := vibfx(t, append([]string{"style", "learn", model, "-o", library}, flags...)...)
		if !strings.Contains(out, want) || !strings.Contains(out, "7.0 Hz") || !strings.Contains(out, "from 1 recording") {
			t.Errorf("%q: want %q in\n%s", flags, want, out)
		}
	}
}

func TestStyleRefusals(t *testing.T) {
	dir, library := learnOrnate(t)
	model, out := filepath.Join(dir, "model.wav"), filepath.Join(dir, "out.mid")
	chord := storeText(t, filepath.Join(dir, "chord.mid"), midiOf("\x00\x90\x3c\x64\x00\x40\x64\x60\x3c\x00\x00\x40\x00"))
	vibfxFails(t, 1, "chord.mid: track 1, channel 1 is polyphonic", "style", "apply", library, chord, out)
	vibfxFails(t, 1, "empty.mid: the file is empty", "style", "apply", library, storeText(t, filepath.Join(dir, "empty.mid"), midiOf("")), out)
	vibfxFails(t, 2, "from a recording the output is", "style", "apply", library, model, out)
	vibfxFails(t, 2, "render --preset", "style", "apply", "--preset", "opera", model, out)
	vibfxFails(t, 2, "--amount", "style", "apply", library, chord, out, "--amount", "NaN")
	vibfxFails(t, 2, `note 2 is "H4"`, "style", "learn", model, "-o", library, "--score", "G4 H4")
	vibfxFails(t, 2, "unknown command", "style", "lern")
	for want, text := range map[string]string{
		"format version 2 needs a newer vibfx": strings.Replace(storedText(t, library), `"version": 1`, `"version": 2`, 1),
		"damaged, or saved in a code page":     strings.Replace(storedText(t, library), "model", "mod\xe8l", 1),
		"damaged":                              storedText(t, library)[:200],
	} {
		bad := storeText(t, filepath.Join(dir, "bad.json"), text)
		vibfxFails(t, 1, "bad.json: "+want, "style", "learn", model, "-o", bad, "--replace")
		vibfxFails(t, 1, "bad.json: "+want, "style", "apply", bad, chord, out)
		if storedText(t, bad) != text {
			t.Errorf("the library that was refused as %q has changed", want)
		}
	}
}

func TestStyleResynthesisesARealSingerWithinThePapersErrors(t *testing.T) {
	out := vibfx(t, "style", "learn", shared(t, "recordings", "scored"), "--json", "-o", filepath.Join(t.TempDir(), "l.json"))
	totals := decodeOutput[styleTotals](t, out).Totals
	for kind, limit := range map[string]float64{"glissando": 22.3, "kobushi": 16} {
		if got := totals[kind]; got.Count == 0 || got.Error > limit {
			t.Errorf("%s: %+v, want within %g cents", kind, got, limit)
		}
	}
}

func TestAccompaniedPitchMatchesTheStem(t *testing.T) {
	mix, err := audiofile.ReadMono(t.Context(), shared(t, "recordings", "other", "mix-constructed-japanese-004.flac"))
	if err != nil {
		t.Fatal(err)
	}
	stem, err := audiofile.ReadMono(t.Context(), shared(t, "recordings", "vibrato", "voice-female-japanese-004.flac"))
	if err != nil {
		t.Fatal(err)
	}
	got, want := accompanied.Track(mix.Samples, mix.SampleRate, pitch.Auto).Cents, pitch.Track(stem.Samples, stem.SampleRate, pitch.Auto).Cents
	var right, voiced float64
	for from, to := range analysis.Voiced(want) {
		for i := from; i < to; i++ {
			if voiced++; math.Abs(got[i]-want[i]) <= 50 {
				right++
			}
		}
	}
	t.Logf("%.1f %% of the voiced frames are within 50 cents", 100*right/voiced)
	if right < 0.85*voiced {
		t.Fail()
	}
}
