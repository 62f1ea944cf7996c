package tests

import (
	"errors"
	"math"
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
	"strconv"
	"strings"
	"testing"

	"github.com/vibfx/vibfx/internal/format/audiofile"
	"github.com/vibfx/vibfx/internal/plugin"
	"github.com/vibfx/vibfx/presets"
)

// pluginHome returns a home folder in which hosts find the Linux plugins, and nothing else.
func pluginHome(t *testing.T) string {
	t.Helper()
	built, home := pluginsFor(t, "linux"), t.TempDir()
	for _, format := range []string{"lv2", "vst3"} {
		folder, bundle := filepath.Join(home, "."+format), "vibfx."+format
		// Not a copy: Ardour distrusts a scan from the same second as the library.
		if err := errors.Join(os.Mkdir(folder, 0o777), os.Symlink(filepath.Join(built, bundle), filepath.Join(folder, bundle))); err != nil {
			t.Fatal(err)
		}
	}
	t.Setenv("LV2_PATH", filepath.Join(home, ".lv2"))
	return home
}

func TestPluginInLilv(t *testing.T) {
	files, _ := filepath.Glob(filepath.Join(pluginHome(t), ".lv2", "vibfx.lv2", "*.ttl"))
	tool(t, "sord_validate")
	if got := runTool(t, "lv2_validate", files...); len(files) != 3 || !strings.Contains(got, "Found 0 errors") {
		t.Errorf("%v: %s", files, got)
	}
	for _, kind := range plugin.Kinds {
		patterns := []string{`Has latency: +yes`, `Designation: .*#enabled`, `Designation: .*#beatsPerMinute`, `4 = "natural"`, `#hardRTCapable`}
		if kind.Channels == 2 {
			patterns = append(patterns, `out_right\s+Name: +Out Right\s+Group: +urn:vibfx:group:out\s+Designation: .*#right`)
		}
		for _, p := range presets.Builtin() {
			patterns = append(patterns, `(?s)Presets:.*\s`+p.Name+`\n`)
		}
		info := runTool(t, "lv2info", kind.URI)
		for _, pattern := range patterns {
			if !regexp.MustCompile(pattern).MatchString(info) {
				t.Errorf("%s: lv2info shows nothing like %s", kind.URI, pattern)
			}
		}
	}

	in, out := sungTake(t, filepath.Join(t.TempDir(), "in.wav"), audiofile.Float32), filepath.Join(t.TempDir(), "out.wav")
	runTool(t, "lv2apply", "-i", in, "-o", out, "-c", "rate", "4", "-c", "extent", "80", "-c", "variation", "0", "-c", "delay", "0", "-c", "attack", "0", "urn:vibfx:mono")
	wantRoughly(t, out, 4, 80)
}

// wantRoughly checks that a file holds the vibrato that was asked for, and not the performer's.
func wantRoughly(t *testing.T, path string, rate, extent float64) {
	t.Helper()
	s := decodeAnalysis(t, vibfx(t, "analyze", "--json", path)).Files[0].Sections
	if len(s) != 1 || math.Abs(s[0].Rate/rate-1) > 0.05 || math.Abs(s[0].Extent/extent-1) > 0.15 {
		t.Errorf("the sections are %+v, want one of %g Hz and %g cents", s, rate, extent)
	}
}

func TestPluginInArdour(t *testing.T) {
	home := pluginHome(t)
	env := append(os.Environ(), append(homeEnv(home), "XDG_CACHE_HOME="+filepath.Join(home, ".cache"))...)
	launchers, _ := filepath.Glob("/usr/bin/ardour?-lua")
	if len(launchers) == 0 {
		t.Fatal("Ardour is not installed")
	}
	ardour := strings.TrimSuffix(filepath.Base(launchers[0]), "-lua")
	scripts := filepath.Join(home, ".config", ardour, "scripts")
	if err := os.CopyFS(scripts, os.DirFS("testdata/plugin")); err != nil {
		t.Fatal(err)
	}
	scanner := exec.CommandContext(t.Context(), "/usr/lib/"+ardour+"/ardour-vst3-scanner", "-f", filepath.Join(home, ".vst3", "vibfx.vst3"))
	scanner.Env = append(env, "LD_LIBRARY_PATH=/usr/lib/"+ardour)
	succeed(t, scanner)

	for format, name := range map[string]string{"LV2": "urn:vibfx:mono", "VST3": "vibfx Mono"} {
		t.Run(format, func(t *testing.T) {
			session := filepath.Join(t.TempDir(), "song")
			cmd := exec.CommandContext(t.Context(), launchers[0], "testdata/plugin/ardour.lua")
			cmd.Env = append(env, "FORMAT="+format, "NAME="+name, "SESSION="+session)
			printed := succeed(t, cmd)
			for label, want := range map[string]float64{"Rate": 7, "Extent": 80, "Shape": 1, "Performer pitch": 220, "Performer rate": 5, "latency": 96} {
				found := regexp.MustCompile(`(?m)^` + label + `\s+(\S+)$`).FindStringSubmatch(printed)
				if found == nil {
					t.Fatalf("no %s in:\n%s", label, printed)
				}
				if got, _ := strconv.ParseFloat(found[1], 64); math.Abs(got/want-1) > 0.1 {
					t.Errorf("%s is %g after the song is opened again, want %g", label, got, want)
				}
			}
			takes, err := filepath.Glob(filepath.Join(session, "interchange", "*", "audiofiles", "*wet*.wav"))
			if len(takes) != 1 {
				t.Fatal(takes, err)
			}
			wantRoughly(t, takes[0], 7, 80)
		})
	}
}

func TestPluginInQtractorsScanner(t *testing.T) {
	library := filepath.Join(pluginsFor(t, "linux"), "vibfx.clap")
	scanners, _ := filepath.Glob("/usr/lib/*/qtractor/qtractor_plugin_scan")
	if len(scanners) == 0 {
		t.Fatal("Qtractor is not installed")
	}
	cmd := exec.CommandContext(t.Context(), scanners[0])
	cmd.Env, cmd.Stdin = append(os.Environ(), append(homeEnv(t.TempDir()), "QT_QPA_PLATFORM=offscreen")...), strings.NewReader("CLAP:"+library+"\n")
	found := succeed(t, cmd)
	for _, kind := range plugin.Kinds {
		if channels := strconv.Itoa(kind.Channels); !strings.Contains(found, "CLAP|"+kind.Name+"|"+channels+":"+channels+"|") {
			t.Errorf("%s is not among:\n%s", kind.Name, found)
		}
	}
}
