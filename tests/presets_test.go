package tests

import (
	"os"
	"os/exec"
	"path/filepath"
	"strings"
	"testing"
)

func TestPresetsAreSavedListedAndShown(t *testing.T) {
	home := t.TempDir()
	presets := func(args ...string) *exec.Cmd {
		cmd := command(t, append([]string{"presets"}, args...)...)
		cmd.Env = append(cmd.Env, homeEnv(home)...)
		return cmd
	}
	path := strings.TrimSpace(succeed(t, presets("save", "verse", "--extent", "35", "--preset", "pop", "--description", "Quiet")))
	if o := finish(t, presets("save", "Verse", "--rate", "1")); o.status != 1 || !strings.Contains(o.stderr, "--force") {
		t.Errorf("saving over a preset: %+v", o)
	}
	succeed(t, presets("save", "verse", "--preset", "verse", "--gain", "-3"))
	shown := succeed(t, presets("show", "verse"))
	for _, want := range []string{"Quiet", "rate = 5.07", "extent = 35", "gain = -3"} {
		if !strings.Contains(shown, want) {
			t.Errorf("%s is missing from:\n%s", want, shown)
		}
	}

	broken := filepath.Join(filepath.Dir(path), "broken.toml")
	if err := os.WriteFile(broken, []byte("\ufeffrate = 5\r\nextnet = 3\r\n"), 0o666); err != nil {
		t.Fatal(err)
	}
	mistake := broken + `:2: unknown key "extnet"; did you mean "extent"?`
	if o := finish(t, presets()); o.status != 0 || !strings.Contains(o.stdout, "verse *") || !strings.Contains(o.stderr, mistake) {
		t.Errorf("listing beside a broken file: %+v", o)
	}
	vibfxFails(t, 1, mistake, "presets", "show", broken)
	vibfxFails(t, 2, `did you mean "opera"?`, "presets", "show", "opra")
}
