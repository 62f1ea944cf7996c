package tests

import (
	"fmt"
	"path/filepath"
	"regexp"
	"slices"
	"strings"
	"testing"

	"github.com/vibfx/vibfx/effect"
	"github.com/vibfx/vibfx/internal/format/audiofile"
	"github.com/vibfx/vibfx/internal/plugin"
	"github.com/vibfx/vibfx/internal/synth"
	"github.com/vibfx/vibfx/presets"
)

func TestPlugin(t *testing.T) {
	tool(t, "lv2apply")
	dist := t.TempDir()
	runTool(t, "make", "-C", repository, "plugin", "DIST="+dist)
	t.Setenv("LV2_PATH", dist)

	t.Run("validates", func(t *testing.T) {
		tool(t, "sord_validate")
		files, _ := filepath.Glob(filepath.Join(dist, "vibfx.lv2", "*.ttl"))
		if got := runTool(t, "lv2_validate", files...); len(files) != 3 || !strings.Contains(got, "Found 0 errors") {
			t.Errorf("%v: %s", files, got)
		}
	})
	t.Run("keeps its ports", testPluginPorts)
	for _, kind := range plugin.Kinds {
		t.Run(kind.Name+" matches render", func(t *testing.T) { testPluginMatchesRender(t, kind) })
	}
}

// Sessions refer to ports by index and by symbol, so these lists may only grow at their ends.
func testPluginPorts(t *testing.T) {
	const controls = " latency enabled strip steady rate extent shape delay attack variation tremolo formant where sync tempo gain bypass"
	for uri, want := range map[string]string{
		"urn:vibfx:mono":   "in out" + controls,
		"urn:vibfx:stereo": "in_left in_right out_left out_right" + controls,
		"urn:vibfx:studio": "in out" + controls,
	} {
		info := runTool(t, "lv2info", uri)
		var symbols []string
		for _, m := range regexp.MustCompile(`Symbol: +(\w+)`).FindAllStringSubmatch(info, -1) {
			symbols = append(symbols, m[1])
		}
		if got := strings.Join(symbols, " "); got != want {
			t.Errorf("%s has the ports %q, want %q", uri, got, want)
		}
		patterns := []string{`Has latency: +yes`, `Designation: .*#enabled`, `Designation: .*#beatsPerMinute`, `4 = "natural"`}
		for _, p := range presets.Builtin() {
			patterns = append(patterns, `(?s)Presets:.*\s`+p.Name+`\n`)
		}
		for _, pattern := range patterns {
			if !regexp.MustCompile(pattern).MatchString(info) {
				t.Errorf("%s: lv2info shows nothing like %s", uri, pattern)
			}
		}
	}
}

func testPluginMatchesRender(t *testing.T, kind plugin.Kind) {
	format := audiofile.Format{SampleRate: 22050, Channels: kind.Channels, Depth: audiofile.Float32}
	p, err := effect.New(effect.Config{SampleRate: format.SampleRate, Channels: kind.Channels, Latency: kind.Latency})
	if err != nil {
		t.Fatal(err)
	}
	var dry []float32
	for _, x := range synth.Demo().Render(format.SampleRate, 2) {
		dry = append(dry, []float32{x, -0.5 * x}[:kind.Channels]...)
	}
	late := p.Latency() * kind.Channels

	dir := t.TempDir()
	in, rendered, hosted := filepath.Join(dir, "in.wav"), filepath.Join(dir, "rendered.wav"), filepath.Join(dir, "hosted.wav")
	if err := audiofile.WriteFile(in, format, append(dry, make([]float32, late)...)); err != nil {
		t.Fatal(err)
	}
	renderArgs := []string{"render", in, rendered, "--latency", fmt.Sprint(kind.Latency.Milliseconds())}
	hostArgs := []string{"-i", in, "-o", hosted}
	for name, value := range map[string]string{"rate": "6.3", "extent": "77.7", "shape": "4", "tremolo": "1.1", "gain": "-3"} {
		renderArgs, hostArgs = append(renderArgs, "--"+name+"="+value), append(hostArgs, "-c", name, value)
	}
	vibfx(t, renderArgs...)
	runTool(t, "lv2apply", append(hostArgs, kind.URI)...)

	_, got := soundIn(t, hosted)
	_, want := soundIn(t, rendered)
	if !slices.Equal(got[late:], want[:len(dry)]) {
		t.Error("the samples differ")
	}
}
