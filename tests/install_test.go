package tests

import (
	"io/fs"
	"os"
	"os/exec"
	"path/filepath"
	"strings"
	"testing"
)

func TestInstallAndUninstall(t *testing.T) {
	tool(t, "lv2apply") // so this is Linux, with what the plugin needs
	stage := filepath.Join(t.TempDir(), "with space")
	settings := []string{"-C", repository, "DESTDIR=" + stage, "PREFIX=/opt/v"}
	root := filepath.Join(stage, "opt", "v")

	runTool(t, "make", append(settings, "install")...)
	for path, want := range map[string]string{
		"lib/lv2/vibfx.lv2/manifest.ttl":             "urn:vibfx:studio",
		"lib/lv2/vibfx.lv2/vibfx.so":                 "lv2_descriptor",
		"share/bash-completion/completions/vibfx":    "__start_vibfx",
		"share/doc/vibfx/docs/parameters.md":         "`extent`",
		"share/fish/vendor_completions.d/vibfx.fish": "complete -c vibfx",
		"share/man/man1/vibfx-render.1":              "--extent",
		"share/man/man1/vibfx.1":                     "vibfx-live",
		"share/vibfx/daw/vibfx.ReaperOSC":            "/tempo/raw",
		"share/zsh/site-functions/_vibfx":            "#compdef vibfx",
	} {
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
