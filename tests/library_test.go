package tests

import (
	"os"
	"os/exec"
	"path/filepath"
	"testing"
)

// Another module can reach only what is exported, and builds without cgo.
func TestLibraryFromAnotherModule(t *testing.T) {
	root, err := filepath.Abs("..")
	if err != nil {
		t.Fatal(err)
	}
	dir := t.TempDir()
	if err := os.CopyFS(dir, os.DirFS(filepath.Join("testdata", "library"))); err != nil {
		t.Fatal(err)
	}
	// This module's requirements and sums, under another name, spare the test a download.
	for _, name := range []string{"go.mod", "go.sum"} {
		data, err := os.ReadFile(filepath.Join(root, name))
		if err == nil {
			err = os.WriteFile(filepath.Join(dir, name), data, 0o666)
		}
		if err != nil {
			t.Fatal(err)
		}
	}
	const module = "github.com/vibfx/vibfx"
	for _, args := range [][]string{
		{"mod", "edit", "-module", "example.com/user", "-require", module + "@v0.0.0", "-replace", module + "=" + root},
		{"test", "."},
	} {
		cmd := exec.Command("go", args...)
		cmd.Dir, cmd.Env = dir, append(os.Environ(), "CGO_ENABLED=0", "GOWORK=off")
		if out, err := cmd.CombinedOutput(); err != nil {
			t.Fatalf("go %v: %v\n%s", args, err, out)
		}
	}
}
