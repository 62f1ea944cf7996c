package tests

import (
	"encoding/binary"
	"fmt"
	"math"
	"os"
	"os/exec"
	"path/filepath"
	"slices"
	"strconv"
	"strings"
	"testing"

	"github.com/vibfx/vibfx/internal/format/audiofile"
	"github.com/vibfx/vibfx/internal/pitch"
	"github.com/vibfx/vibfx/internal/plugin"
	"github.com/vibfx/vibfx/internal/synth"
)

const pluginRate = 48000

// pluginsFor returns the folder into which .ci/check-plugin has built a system's
// plugins and test programs. They take too long to build for "make test".
func pluginsFor(t testing.TB, system string) string {
	t.Helper()
	root := os.Getenv("VIBFX_PLUGINS")
	if root == "" {
		t.Skip("the plugins are tested by .ci/check-plugin")
	}
	return filepath.Join(root, system)
}

// A hosted is one format's library in internal/plugin/testhost.
type hosted struct {
	*testing.T
	system, format, library string
}

func eachFormat(t *testing.T, systems, formats string, test func(h hosted)) {
	for system := range strings.FieldsSeq(systems) {
		folder := pluginsFor(t, system)
		for format := range strings.FieldsSeq(formats) {
			t.Run(system+"/"+format, func(t *testing.T) {
				pattern := map[string]string{"lv2": "vibfx.lv2/vibfx.[sd]*", "vst3": "vibfx.vst3/Contents/*/vibfx*", "clap": "vibfx.clap"}[format]
				found, _ := filepath.Glob(filepath.Join(folder, pattern))
				if len(found) != 1 {
					t.Fatalf("%s matches %q", pattern, found)
				}
				t.Parallel()
				test(hosted{t, system, format, found[0]})
			})
		}
	}
}

func pluginProgram(t *testing.T, system, name string, args ...string) *exec.Cmd {
	path := filepath.Join(pluginsFor(t, system), name)
	if system == "windows" {
		return exec.CommandContext(t.Context(), tool(t, "wine"), append([]string{path + ".exe"}, args...)...)
	}
	return exec.CommandContext(t.Context(), path, args...)
}

// A hostRun is what the host printed, and a folder with the files that it wrote.
type hostRun struct {
	*testing.T
	answers []string
	folder  string
}

// run gives the host commands that are separated by semicolons, with $NAME for
// a control's id. Its sound is the given one, and files are in a new folder.
func (h hosted) run(sound []float32, script string, args ...any) hostRun {
	h.Helper()
	raw, _ := binary.Append(nil, binary.LittleEndian, sound)
	folder := h.TempDir()
	putBytes(h.T, filepath.Join(folder, "sound"), raw)
	commands := []string{h.format, h.library, "sound sound"}
	for c := range strings.SplitSeq(os.Expand(fmt.Sprintf(script, args...), controlID), ";") {
		commands = append(commands, strings.TrimSpace(c))
	}
	cmd := pluginProgram(h.T, h.system, "testhost", commands...)
	cmd.Dir = folder
	return hostRun{h.T, strings.FieldsFunc(succeed(h.T, cmd), func(r rune) bool { return r == '\r' || r == '\n' }), folder}
}

func controlID(name string) string {
	controls := plugin.Controls()
	if name == "enabled" {
		return strconv.Itoa(len(controls))
	}
	return strconv.Itoa(slices.IndexFunc(controls, func(c plugin.Control) bool { return c.Name == name }))
}

func (r hostRun) want(answers ...string) {
	r.Helper()
	if !slices.Equal(r.answers, answers) {
		r.Errorf("the host answers %q, want %q", r.answers, answers)
	}
}

func (r hostRun) number(i int) float64 {
	r.Helper()
	v, err := strconv.ParseFloat(r.answers[i], 64)
	if err != nil {
		r.Fatal(err)
	}
	return v
}

func (r hostRun) sound(name string) []float32 {
	raw := bytesIn(r.T, filepath.Join(r.folder, name))
	samples := make([]float32, len(raw)/4)
	_, _ = binary.Decode(raw, binary.LittleEndian, samples)
	return samples
}

func (r hostRun) wantSame(a, b string) {
	r.Helper()
	if at := firstDifference(r.sound(a), r.sound(b)); at >= 0 {
		r.Errorf("%s and %s differ from sample %d on", a, b, at)
	}
}

func firstDifference(a, b []float32) int {
	for i := range a {
		if a[i] != b[i] {
			return i
		}
	}
	return -1
}

// heldVoice has a vibrato of 6 Hz and 60 cents around 262 Hz.
func heldVoice(seconds float64) []float32 {
	return synth.Voice{Pitch: synth.Vibrato(262, 6, 60), Timbre: synth.Ah, Breath: 0.02}.Render(pluginRate, seconds)
}

// widened gives a sound as many channels, one after another. The second is the quieter, and in antiphase.
func widened(x []float32, channels int) []float32 {
	all := slices.Clone(x)
	for _, v := range x[:len(x)*(channels-1)] {
		all = append(all, -0.5*v)
	}
	return all
}

// pitchGap is the distance in cents that two sounds' pitches stay within for 95% of the time.
func pitchGap(a, b []float32, rate int) float64 {
	var gaps []float64
	other := pitch.Track(b, rate, pitch.Auto).Cents
	for i, cents := range pitch.Track(a, rate, pitch.Auto).Cents {
		if gap := math.Abs(cents - other[i]); !math.IsNaN(gap) {
			gaps = append(gaps, gap)
		}
	}
	if len(gaps) < len(other)/3 {
		return math.Inf(1)
	}
	slices.Sort(gaps)
	return gaps[len(gaps)*95/100]
}

func TestPluginGivesTheVibratoOfRender(t *testing.T) {
	pluginsFor(t, "linux")
	t.Run("demo", func(t *testing.T) {
		compareWithRender(t, synth.Demo().Render(pluginRate, synth.DemoSeconds), pluginRate)
	})
	for _, name := range []string{"voice-female-phrase", "voice-male-caro-vib", "violin-g4-vib"} {
		t.Run(name, func(t *testing.T) {
			format, samples := soundIn(t, shared(t, "recordings", "vibrato", name+".flac"))
			compareWithRender(t, samples, format.SampleRate)
		})
	}
}

// The plugin's kernels round differently from the program's, so samples need not be the same.
func compareWithRender(t *testing.T, dry []float32, rate int) {
	folder := t.TempDir()
	in, out := filepath.Join(folder, "in.wav"), filepath.Join(folder, "out.wav")
	if err := audiofile.WriteFile(in, audiofile.Format{SampleRate: rate, Channels: 1, Depth: audiofile.Float32}, dry); err != nil {
		t.Fatal(err)
	}
	var rendered [][]float32
	for _, kind := range plugin.Kinds {
		vibfx(t, "render", in, out, "--latency", fmt.Sprint(kind.Latency.Milliseconds()), "--rate=6.3", "--extent=77.7", "--shape=natural", "--gain=-3")
		_, samples := soundIn(t, out)
		if gap := pitchGap(samples, dry, rate); gap < 40 {
			t.Fatalf("the render is only %.1f cents from the dry sound", gap)
		}
		rendered = append(rendered, samples)
		_ = os.Remove(out)
	}
	padded := append(slices.Clone(dry), make([]float32, rate)...)
	eachFormat(t, "linux windows", "lv2 vst3 clap", func(h hosted) {
		for k, kind := range plugin.Kinds {
			r := h.run(widened(padded, kind.Channels), "create %d; activate %d; latency; at 0 $rate 6.3; at 0 $extent 77.7; at 0 $shape 4; at 0 $gain -3; play wet", k, rate)
			wet := r.sound("wet")
			gap := pitchGap(wet[int(r.number(0)):][:len(dry)], rendered[k], rate)
			if h.Logf("%s is within %.3f cents of the render", kind.Name, gap); gap > 1 {
				h.Fail()
			}
			for i, right := range wet[len(padded):] {
				if math.Abs(float64(right+0.5*wet[i])) > 1e-3 {
					h.Fatalf("%s: at frame %d the right channel is %g, and the left %g", kind.Name, i, right, wet[i])
				}
			}
		}
	})
}

func TestPluginCore(t *testing.T) {
	for _, system := range []string{"linux", "windows"} {
		t.Log(system, succeed(t, pluginProgram(t, system, "coretest")))
	}
}
