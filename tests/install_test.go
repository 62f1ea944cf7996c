package tests

import (
	"io/fs"
	"os"
	"os/exec"
	"path/filepath"
	"runtime"
	"strings"
	"testing"
)

func TestInstallAndUninstall(t *testing.T) {
	if runtime.GOOS != "linux" {
		t.Skip("the layout under test is Linux's")
	}
	stage := filepath.Join(t.TempDir(), "with space")
	settings := []string{"-C", repository, "DESTDIR=" + stage, "PREFIX=/opt/v"}
	root := filepath.Join(stage, "opt", "v")

	files := map[string]string{
		"share/bash-completion/completions/vibfx":    "__start_vibfx",
		"share/doc/vibfx/docs/parameters.md":         "`extent`",
		"share/fish/vendor_completions.d/vibfx.fish": "complete -c vibfx",
		"share/man/man1/vibfx-render.1":              "--extent",
		"share/man/man1/vibfx.1":                     "vibfx-live",
		"share/vibfx/daw/vibfx.ReaperOSC":            "/tempo/raw",
		"share/zsh/site-functions/_vibfx":            "#compdef vibfx",
	}
	// The plugins are slow to build, so only .ci/check-plugin asks for them.
	if os.Getenv("VIBFX_PLUGINS") == "" {
		settings = append(settings, "PLUGIN=")
	} else {
		files["lib/lv2/vibfx.lv2/manifest.ttl"] = "urn:vibfx:studio"
		files["lib/lv2/vibfx.lv2/vibfx.so"] = "lv2_descriptor"
		files["lib/vst3/vibfx.vst3/Contents/x86_64-linux/vibfx.so"] = "GetPluginFactory"
		files["lib/clap/vibfx.clap"] = "clap_entry"
		files["share/doc/vibfx/LICENSE.plugins"] = "travesty"
	}

	runTool(t, "make", append(settings, "install")...)
	for path, want := range files {
		if text, err := os.ReadFile(filepath.Join(root, path)); err != nil || !strings.Contains(string(text), want) {
			t.Errorf("%s lacks %q (%v)", path, want, err)
		}
	}
	installed := exec.CommandContext(t.Context(), filepath.Join(root, "bin", "vibfx"), "--version")
	if got, want := succeed(t, installed), vibfx(t, "--version"); got != want {
		t.Errorf("the installed program says %q, want %q", got, want)
	}

	runTool(t, "make", append(settings, "uninstall")...)
	err := filepath.WalkDir(stage, func(path string, entry fs.DirEntry, err error) error {
		if err == nil && !entry.IsDir() {
			t.Errorf("uninstall left %s", path)
		}
		return err
	})
	if err != nil {
		t.Error(err)
	}
}
