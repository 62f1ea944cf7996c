package tests

import (
	"bytes"
	"encoding/csv"
	"encoding/json"
	"math"
	"path/filepath"
	"regexp"
	"slices"
	"strings"
	"testing"

	"github.com/vibfx/vibfx/internal/format/audiofile"
	"github.com/vibfx/vibfx/internal/synth"
)

// analysisJSON holds the keys that scripts rely on.
type analysisJSON struct {
	Files []struct {
		Path, Error, Verdict string
		Notes                []struct{ Note string }
		Sections             []struct {
			Start    float64 `json:"start_s"`
			End      float64 `json:"end_s"`
			Pitch    float64 `json:"pitch_hz"`
			Rate     float64 `json:"rate_hz"`
			Extent   float64 `json:"extent_cents"`
			Cycles   []struct{}
			Partials []struct {
				FMIndex float64 `json:"fm_index_cents"`
				Tracks  struct{ Amplitude []float64 }
			}
		}
	}
	Summary struct {
		Rate       float64 `json:"mean_rate_hz"`
		Covariance [][]float64
	}
}

func decodeAnalysis(t *testing.T, text string) (a analysisJSON) {
	t.Helper()
	if err := json.Unmarshal([]byte(text), &a); err != nil {
		t.Fatalf("%v in %s", err, text)
	}
	return a
}

// heldNote writes an A3 with a vibrato, or silence for a rate below 0.
func heldNote(t *testing.T, path string, seconds, rate, extent float64) string {
	t.Helper()
	const sampleRate = 22050
	samples := synth.Voice{Pitch: synth.Vibrato(220, rate, extent), Breath: 0.01}.Render(sampleRate, seconds)
	if rate < 0 {
		clear(samples)
	}
	if err := audiofile.WriteFile(path, audiofile.Format{SampleRate: sampleRate, Channels: 1, Depth: audiofile.Int16}, samples); err != nil {
		t.Fatal(err)
	}
	return path
}

// wantVibrato checks that the first file has one section, on A3.
func wantVibrato(t *testing.T, a analysisJSON, rate, extent float64) {
	t.Helper()
	s := a.Files[0].Sections
	if len(s) != 1 || math.Abs(s[0].Rate/rate-1) > 0.02 || math.Abs(s[0].Extent/extent-1) > 0.06 || math.Abs(s[0].Pitch-220) > 1 || len(s[0].Cycles) == 0 {
		t.Fatalf("sections = %+v, want one of %g Hz and %g cents", s, rate, extent)
	}
}

func TestAnalyzeByEveryMethod(t *testing.T) {
	in := heldNote(t, filepath.Join(t.TempDir(), "a.wav"), 1.5, 6, 50)
	for method := range strings.FieldsSeq("fused extrema ar analytic envelope model autocorrelation likelihood spectrum") {
		t.Run(method, func(t *testing.T) {
			wantVibrato(t, decodeAnalysis(t, vibfx(t, "analyze", in, "--json", "--method", method)), 6, 50)
		})
	}
	wantVibrato(t, decodeAnalysis(t, vibfx(t, "analyze", in, "--json", "--accompanied")), 6, 50)

	a := decodeAnalysis(t, vibfx(t, "analyze", "--from", "0.25", "--to", "0:01", "--json", in))
	wantVibrato(t, a, 6, 50)
	if s := a.Files[0].Sections[0]; s.Start != 0.25 || s.End != 1 {
		t.Errorf("the span is %g to %g s", s.Start, s.End)
	}
}

func TestAnalyzePartialsFromAPipe(t *testing.T) {
	cmd := command(t, "analyze", "-", "--json", "--partials", "4", "--method", "model")
	cmd.Stdin = bytes.NewReader(bytesIn(t, heldNote(t, filepath.Join(t.TempDir(), "a.wav"), 1, 6, 50)))
	a := decodeAnalysis(t, succeed(t, cmd))
	wantVibrato(t, a, 6, 50)
	all := a.Files[0].Sections[0].Partials
	if len(all) != 4 || math.Abs(all[3].FMIndex-100) > 5 || len(all[3].Tracks.Amplitude) < 150 {
		t.Errorf("partials = %+v", all)
	}
}

func TestAnalyzeTextOutputs(t *testing.T) {
	t.Chdir(t.TempDir())
	in := heldNote(t, `=SUM(1,2) "x".wav`, 1, 6, 50)
	for flag, want := range map[string]string{
		"--partials=2": `(?s)1 note.* A3 .* 6\.00 .*Partials of section 1`,
		"--labels":     `^0\.\d{6}\t[01]\.\d{6}\tA3 6\.0 Hz (49|50) cents\n$`,
		"--contour":    `^time_s,pitch_hz\n0\.000,[\d.]+\n(?s:.*)\n0\.500,2(19|20)\.\d+\n(?s:.*)\n0\.995,[\d.]+\n$`,
	} {
		if got := vibfx(t, "analyze", in, flag); !regexp.MustCompile(want).MatchString(got) {
			t.Errorf("%s printed %q", flag, got)
		}
	}
	rows, err := csv.NewReader(strings.NewReader(vibfx(t, "analyze", in, heldNote(t, "b.wav", 1, 6, 0), "--csv", "--partials", "2"))).ReadAll()
	if err != nil || len(rows) != 3 || rows[1][0] != "'"+in || rows[2][1] != "straight" || !slices.Contains(rows[0], "am_index_2") {
		t.Errorf("CSV %q, %v", rows, err)
	}
}

func TestAnalyzeGivesPlainAnswers(t *testing.T) {
	dir := t.TempDir()
	for want, in := range map[string]string{
		"Silence":      heldNote(t, filepath.Join(dir, "silence.wav"), 1, -1, 0),
		"Too short":    heldNote(t, filepath.Join(dir, "short.wav"), 0.1, 6, 50),
		"Too short to": heldNote(t, filepath.Join(dir, "empty.wav"), 0, 6, 50),
		"are straight": heldNote(t, filepath.Join(dir, "straight.wav"), 1, 6, 0),
	} {
		if got := vibfx(t, "analyze", in, "--report", filepath.Join(dir, "r.html"), "-f"); !strings.Contains(got, want) {
			t.Errorf("got %q, want %q", got, want)
		}
		if got := vibfx(t, "analyze", in, "--json"); !strings.Contains(got, `"sections": []`) {
			t.Errorf("no empty list of sections in %s", got)
		}
	}
}

func TestAnalyzeRealRecordings(t *testing.T) {
	a := decodeAnalysis(t, vibfx(t, "analyze", "--json", shared(t, "recordings", "plain"), shared(t, "recordings", "other", "voice-male-longtones-e.flac")))
	for _, f := range a.Files {
		switch name := filepath.Base(f.Path); {
		case strings.Contains(name, "longtones"): // The first note is low and wide, which is hard to track.
			if len(f.Sections) != 3 || f.Sections[0].End-f.Sections[0].Start < 2.4 {
				t.Errorf("%s: %+v", name, f.Sections)
			}
		case len(f.Sections) > 0, strings.HasPrefix(name, "speech") && f.Verdict != "unsustained":
			t.Errorf("%s: %s", name, f.Verdict)
		}
	}
}

func TestAnalyzeManyFilesAndReport(t *testing.T) {
	t.Chdir(t.TempDir())
	heldNote(t, "a&b' onload=x.wav", 1, 5, 30)
	heldNote(t, "c.wav", 1, 6, 60)
	heldNote(t, "d.wav", 1, 7, 40)
	putBytes(t, "e.wav", []byte("not a sound"))
	o := finish(t, command(t, "analyze", ".", "--json", "--report", "r.html"))
	a := decodeAnalysis(t, o.stdout)
	if o.status != 1 || !strings.Contains(o.stderr, "e.wav") || len(a.Files) != 4 || a.Files[3].Error == "" {
		t.Errorf("exit status %d, %q, %+v", o.status, o.stderr, a.Files)
	}
	if s := a.Summary; math.Abs(s.Rate-6) > 0.02 || math.Abs(s.Covariance[0][0]-1) > 0.02 || math.Abs(s.Covariance[0][1]-5) > 0.5 {
		t.Errorf("summary = %+v", s)
	}
	page := string(bytesIn(t, "r.html"))
	for _, want := range []string{"a&amp;b&#39; onload=x.wav", "midline", "ellipse", "By pitch", "AM against FM", "time, pitch and level", "Spectra"} {
		if !strings.Contains(page, want) {
			t.Errorf("the page lacks %q", want)
		}
	}
	if bad := regexp.MustCompile(`<script|src=|href="[^#]|url\(|NaN|Inf\b|ZgotmplZ`).FindString(page); bad != "" {
		t.Errorf("the page holds %q", bad)
	}
}

func TestAnalyzedPresetRendersTheSameVibrato(t *testing.T) {
	t.Chdir(t.TempDir())
	home := homeEnv(t.TempDir())
	run := func(args ...string) outcome {
		cmd := command(t, args...)
		cmd.Env = append(cmd.Env, home...)
		return finish(t, cmd)
	}
	sung, straight := heldNote(t, "sung.wav", 2, 6.5, 70), heldNote(t, "straight.wav", 2, 6, 0)
	for _, step := range []struct {
		status int
		args   string
	}{
		{0, "analyze " + sung + " --save-preset mine"},
		{1, "analyze " + sung + " --save-preset mine"},
		{0, "analyze " + sung + " --save-preset mine --force"},
		{1, "analyze " + straight + " --save-preset mine --force"},
		{0, "render " + straight + " out.wav --preset mine"},
	} {
		if o := run(strings.Fields(step.args)...); o.status != step.status {
			t.Fatalf("%s: exit status %d, %s", step.args, o.status, o.stderr)
		}
	}
	wantVibrato(t, decodeAnalysis(t, run("analyze", "out.wav", "--json").stdout), 6.5, 70)
}

func TestAnalyzeRefusals(t *testing.T) {
	t.Chdir(t.TempDir())
	in := heldNote(t, "a.wav", 0.5, 6, 50)
	vibfxFails(t, 2, "autocorrelation", "analyze", in, "--method", "guess")
	vibfxFails(t, 2, "later than", "analyze", in, "--from", "2", "--to", "1")
	vibfxFails(t, 2, "--partials", "analyze", in, "--partials", "-1")
	vibfxFails(t, 2, "csv", "analyze", in, "--json", "--csv")
	vibfxFails(t, 2, "one file", "analyze", in, "--labels", "labels.txt")
	vibfxFails(t, 2, ".html", "analyze", "--report", in, in)
	vibfxFails(t, 1, "past its end", "analyze", in, "--from", "2")
	vibfxFails(t, 1, "missing.wav", "analyze", "missing.wav")
	putBytes(t, "mine.html", []byte("notes"))
	vibfxFails(t, 1, "--force", "analyze", in, "--report", "mine.html")
	vibfxFails(t, 1, "r.html", "analyze", in, "--report", "nowhere/r.html")
}
