package tests

import (
	"bytes"
	"errors"
	"fmt"
	"math"
	"os"
	"os/exec"
	"path/filepath"
	"runtime"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/vibfx/vibfx/internal/format/audiofile"
	"github.com/vibfx/vibfx/internal/synth"
)

const takeRate = 16000

// sungTake writes two seconds of one note with vibrato, making the folder if need be.
func sungTake(t *testing.T, path string, depth audiofile.Depth) string {
	t.Helper()
	voice := synth.Voice{Pitch: synth.Vibrato(330, 6, 60)}.Render(takeRate, 2)
	err := errors.Join(os.MkdirAll(filepath.Dir(path), 0o777),
		audiofile.WriteFile(path, audiofile.Format{SampleRate: takeRate, Channels: 1, Depth: depth}, voice))
	if err != nil {
		t.Fatal(err)
	}
	return path
}

// soundIn returns a file's format and samples.
func soundIn(t *testing.T, path string) (audiofile.Format, []float32) {
	t.Helper()
	r, err := audiofile.Open(t.Context(), path)
	if err != nil {
		t.Fatal(err)
	}
	defer r.Close()
	samples, err := r.ReadAll()
	if err != nil || len(r.Warnings()) > 0 {
		t.Fatal(path, err, r.Warnings())
	}
	return r.Format, samples
}

func bytesIn(t *testing.T, path string) []byte {
	t.Helper()
	data, err := os.ReadFile(path)
	if err != nil {
		t.Fatal(err)
	}
	return data
}

func putBytes(t *testing.T, path string, data []byte) string {
	t.Helper()
	if err := os.WriteFile(path, data, 0o666); err != nil {
		t.Fatal(err)
	}
	return path
}

// namesIn lists a folder, hidden files too.
func namesIn(t *testing.T, dir string) string {
	t.Helper()
	entries, err := os.ReadDir(dir)
	if err != nil {
		t.Fatal(err)
	}
	var names []string
	for _, e := range entries {
		names = append(names, e.Name())
	}
	return strings.Join(names, " ")
}

func TestRenderUsage(t *testing.T) {
	t.Chdir(t.TempDir())
	sungTake(t, "a.wav", audiofile.Int16)
	for args, want := range map[string]string{
		"a.wav":                            "an input and an output",
		"a.wav b.wav c.wav":                "--out-dir",
		"a.wav b.mp3":                      ".wav, .aiff or .flac",
		"a.wav b.wav --format flac":        "named as WAV",
		"a.wav b.flac --bits float":        "--bits 8, 16 or 24",
		"a.wav b.wav --bits 17":            "float",
		"a.wav b.wav --from 2 --to 1":      "later than",
		"a.wav b.wav --from 1:75":          "1:23.5",
		"a.wav b.wav --block 0":            "--block",
		"a.wav b.wav --plot p.jpg":         ".png or .svg",
		"- --out-dir d":                    "standard input",
		"a.wav b --out-dir d --plot p.png": "png or svg",
	} {
		vibfxFails(t, 2, want, append([]string{"render"}, strings.Fields(args)...)...)
	}
	vibfxFails(t, 1, "past its end", "render", "a.wav", "b.wav", "--from", "0:02")
	vibfxFails(t, 1, "no folder", "render", "a.wav", "none/b.wav")
	if got := namesIn(t, "."); got != "a.wav" {
		t.Errorf("the folder holds %s", got)
	}
}

func TestRenderNeverHarmsAFile(t *testing.T) {
	t.Chdir(t.TempDir())
	original := bytesIn(t, sungTake(t, "a.wav", audiofile.Int16))
	putBytes(t, "old.wav", []byte("old"))
	vibfxFails(t, 1, "--force", "render", "a.wav", "old.wav")
	vibfxFails(t, 1, "--force", "render", "a.wav", "new.wav", "--plot", putBytes(t, "old.png", nil))
	vibfxFails(t, 1, "bad.wav", "render", putBytes(t, "bad.wav", original[:30]), "old.wav", "--force")
	if got := string(bytesIn(t, "old.wav")); got != "old" {
		t.Errorf("old.wav became %.20q", got)
	}
	vibfx(t, "render", "a.wav", "old.wav", "--force")
	soundIn(t, "old.wav")

	if err := errors.Join(os.Symlink("a.wav", "soft.wav"), os.Link("a.wav", "hard.wav"), os.Symlink(".", "here")); err != nil {
		t.Skip(err)
	}
	for _, alias := range []string{"a.wav", "./a.wav", "soft.wav", "hard.wav", "here/a.wav"} {
		vibfxFails(t, 1, "never overwritten", "render", "a.wav", alias, "--force")
	}
	vibfxFails(t, 1, "never overwritten", "render", "a.wav", "--out-dir", "here", "--force")
	vibfxFails(t, 1, "never overwritten", "render", sungTake(t, "sub/a.wav", audiofile.Int8), "hard.wav", "--out-dir", ".", "--force")
	if runtime.GOOS != "windows" {
		for _, line := range []string{"render - a.wav --force < a.wav", "render a.wav - >> a.wav"} {
			if o := finish(t, inShell(t, `"$0" `+line)); !strings.Contains(o.stderr, "never overwritten") {
				t.Errorf("%s: %+v", line, o)
			}
		}
	}
	if !bytes.Equal(bytesIn(t, "a.wav"), original) {
		t.Error("the input changed")
	}
}

// inShell prepares a line of sh in which $0 is vibfx.
func inShell(t *testing.T, line string) *exec.Cmd {
	t.Helper()
	cmd := command(t)
	cmd.Path, cmd.Args = tool(t, "sh"), []string{"sh", "-c", line, program}
	return cmd
}

func TestRenderLeavesNothingWhenWritingFails(t *testing.T) {
	t.Chdir(t.TempDir())
	sungTake(t, "a.wav", audiofile.Int24)
	for _, ext := range []string{"wav", "aiff", "flac"} {
		o := finish(t, inShell(t, `ulimit -f 8; "$0" render a.wav b.`+ext))
		if left := namesIn(t, "."); o.status != 1 || !strings.Contains(o.stderr, "b."+ext+": file too large") || left != "a.wav" {
			t.Errorf("%+v, and the folder holds %s", o, left)
		}
	}
}

func TestRenderLeavesNothingAfterCtrlC(t *testing.T) {
	if runtime.GOOS == "windows" {
		t.Skip("no way to send Ctrl-C")
	}
	take, dir := bytesIn(t, sungTake(t, filepath.Join(t.TempDir(), "a.wav"), audiofile.Int24)), t.TempDir()
	cmd := command(t, "render", "-", filepath.Join(dir, "b.wav"))
	stdin, err := cmd.StdinPipe()
	if err = errors.Join(err, cmd.Start()); err == nil {
		_, err = stdin.Write(take[:len(take)/2]) // and then it stalls
	}
	if err != nil {
		t.Fatal(err)
	}
	for deadline := time.Now().Add(time.Minute); namesIn(t, dir) == "" && time.Now().Before(deadline); {
		time.Sleep(10 * time.Millisecond)
	}
	if err := cmd.Process.Signal(os.Interrupt); err != nil {
		t.Fatal(err)
	}
	_ = cmd.Wait()
	if status, left := cmd.ProcessState.ExitCode(), namesIn(t, dir); status != 1 || left != "" {
		t.Errorf("exit status %d, and the folder holds %q", status, left)
	}
}

func TestRenderInAPipe(t *testing.T) {
	tool(t, "sox")
	tool(t, "ffmpeg")
	t.Chdir(t.TempDir())
	vibfx(t, "render", sungTake(t, "a.wav", audiofile.Int24), "want.wav")
	_, want := soundIn(t, "want.wav")
	for i, line := range []string{
		`sox a.wav -t wav - | "$0" render - - | ffmpeg -i - -c:a pcm_s24le OUT`,
		`sox a.wav -t aiff - | "$0" render - - --format flac | sox -t flac - OUT`,
		`ffmpeg -i a.wav -c:a pcm_s24le -f wav - | "$0" render - - | sox -t wav - OUT`,
		`ffmpeg -i a.wav -f flac - | "$0" render - - --format aiff | ffmpeg -i - -c:a pcm_s24le OUT`,
		`ffmpeg -i a.wav -c:a alac a.m4a && cat a.m4a | "$0" render - - > OUT`,
	} {
		out := fmt.Sprint(i, ".wav")
		succeed(t, inShell(t, strings.Replace(line, "OUT", out, 1)))
		if _, got := soundIn(t, out); !slices.Equal(got, want) {
			t.Errorf("%s: %d samples differ from the %d of a plain render", line, len(got), len(want))
		}
	}
}

func TestRenderManyFiles(t *testing.T) {
	t.Chdir(t.TempDir())
	for _, path := range []string{"in/a.aiff", "in/a.wav", "in/sub/b.flac", "more/A.wav"} {
		sungTake(t, path, audiofile.Int16)
	}
	putBytes(t, "in/0.wav", nil)
	o := finish(t, command(t, "render", "in", "more", "--out-dir", "in/out", "--format", "wav", "--plot", "svg"))
	if o.status != 1 || !strings.Contains(o.stderr, "0.wav: the file is empty") || !strings.Contains(o.stdout, "Rendered 4 of 5") {
		t.Errorf("%+v", o)
	}
	const want = "A-3.wav A-3.wav.svg a-2.wav a-2.wav.svg a.wav a.wav.svg sub / b.wav b.wav.svg"
	if got := namesIn(t, "in/out") + " / " + namesIn(t, "in/out/sub"); got != want {
		t.Errorf("outputs %s, want %s", got, want)
	}
	if o = finish(t, command(t, "render", "in", "--out-dir", "in/out", "-f")); !strings.Contains(o.stdout, "Rendered 3 of 4") {
		t.Errorf("a second run: %+v", o)
	}
}

func TestRenderWarns(t *testing.T) {
	t.Chdir(t.TempDir())
	take := bytesIn(t, sungTake(t, "a.wav", audiofile.Int16))
	putBytes(t, "cut.wav", take[:len(take)-takeRate])
	sungTake(t, "float.wav", audiofile.Float32)
	vibfx(t, "render", "a.wav", "loud.wav", "--gain", "12", "--bits", "float")
	for args, want := range map[string]string{
		"cut.wav b.wav":                      "holds 1.500 s of the 2.000 s",
		"loud.wav b.wav --gain 12 --bits 16": "clipped: the peak was +",
		"float.wav b.flac":                   "reduced to 24-bit",
	} {
		vibfxFails(t, 0, want, append([]string{"render", "--force"}, strings.Fields(args)...)...)
	}
}

func TestRenderWarnsOfAutomationPastTheEnd(t *testing.T) {
	dir := t.TempDir()
	in, rows := sungTake(t, filepath.Join(dir, "in.wav"), audiofile.Int16), putBytes(t, filepath.Join(dir, "a.csv"), []byte("time,parameter,value\n1,rate,6\n9,rate,7\n"))
	vibfxFails(t, 0, "a.csv:3: the row at 9 s is past the end", "render", in, filepath.Join(dir, "out.wav"), "--automation", rows)
}

func TestRenderReplaysAutomationWhateverTheBlock(t *testing.T) {
	t.Chdir(t.TempDir())
	_, dry := soundIn(t, sungTake(t, "a.wav", audiofile.Float32))
	putBytes(t, "a.csv", []byte("time,parameter,value\n1.25,gain,-12\n"))
	var first []float32
	for _, block := range []string{"1", "441", "65536"} {
		vibfx(t, "render", "a.wav", "b.wav", "-f", "--strip", "0", "--extent", "0", "--automation", "a.csv", "--block", block)
		_, got := soundIn(t, "b.wav")
		if first == nil {
			first = got
		} else if !slices.Equal(got, first) {
			t.Errorf("--block %s changes the sound", block)
		}
	}
	const change, last = 1.25 * takeRate, 2*takeRate - 1
	if !slices.Equal(first[:change], dry[:change]) || slices.Equal(first[:change+takeRate/1000], dry[:change+takeRate/1000]) {
		t.Error("the change does not begin at its time")
	}
	if gain := 20 * math.Log10(float64(first[last]/dry[last])); math.Abs(gain+12) > 0.01 {
		t.Errorf("the gain ends at %.2f dB", gain)
	}
}

// Every file that other programs made comes through a neutral setting with its samples and its chunks.
func TestRenderKeepsOtherProgramsFiles(t *testing.T) {
	paths, err := filepath.Glob(filepath.Join(shared(t, "formats"), "*-*"))
	if err != nil {
		t.Fatal(err)
	}
	dir := t.TempDir()
	vibfx(t, append([]string{"render", "--out-dir", dir, "--strip", "0", "--extent", "0"}, paths...)...)
	for _, path := range paths {
		before, err := audiofile.ReadMono(t.Context(), path)
		out := filepath.Join(dir, filepath.Base(path))
		after, err2 := audiofile.ReadMono(t.Context(), out)
		if err != nil || err2 != nil || !slices.Equal(before.Samples, after.Samples) {
			t.Errorf("%s: the samples differ (%v, %v)", path, err, err2)
		}
		source, result := bytesIn(t, path), bytesIn(t, out)
		for _, id := range []string{"bext", "iXML", "cue ", "smpl", "LIST", "MARK", "INST"} {
			const headerAndSome = 12
			if at := bytes.Index(source, []byte(id)); at >= 0 && !bytes.Contains(result, source[at:at+headerAndSome]) {
				t.Errorf("%s: %s is lost", path, id)
			}
		}
	}
}

func TestRenderTellsMixesFromSolos(t *testing.T) {
	for name, isMix := range map[string]bool{
		"other/mix-carnatic": true, "other/mix-constructed-japanese-004": true, "other/mix-folk-female": true,
		"other/bass-c1-novib": false, "plain/speech-male": false, "vibrato/violin-e6-vib": false,
	} {
		o := finish(t, command(t, "render", shared(t, "recordings", name+".flac"), filepath.Join(t.TempDir(), "out.wav")))
		if o.status != 0 || strings.Contains(o.stderr, "a mix") != isMix {
			t.Errorf("%s: %+v", name, o)
		}
	}
}
