package tests

import (
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"
)

func TestDemoReplacesAnEarlierOneAndRepeats(t *testing.T) {
	dir := t.TempDir()
	var runs [][]float32
	for range 2 {
		cmd := command(t, "demo")
		cmd.Dir = dir
		if got := succeed(t, cmd); strings.Count(got, ".wav") != 3 {
			t.Errorf("demo names no three files:\n%s", got)
		}
		runs = append(runs, samplesOf(t, filepath.Join(dir, "demo", "3-replaced.wav")))
	}
	if !slices.Equal(runs[0], runs[1]) {
		t.Error("two runs differ")
	}
}

func TestDemoNamesAFolderThatItCannotMake(t *testing.T) {
	file := filepath.Join(t.TempDir(), "taken")
	if err := os.WriteFile(file, nil, 0o666); err != nil {
		t.Fatal(err)
	}
	vibfxFails(t, 1, file+": not a directory", "demo", file)
}
