package tests

import (
	"math"
	"os"
	"path/filepath"
	"strings"
	"testing"
)

func TestDemoStripsAndReplaces(t *testing.T) {
	dir := t.TempDir()
	vibfx(t, "demo", filepath.Join(dir, "demo"), "--preset", "opera") // to be written over
	cmd := command(t, "demo")
	cmd.Dir = dir
	files := strings.Fields(succeed(t, cmd))
	if len(files) != 3 {
		t.Fatalf("demo wrote %q", files)
	}
	for i, want := range []struct{ rate, extent, within float64 }{{5.6, 80, 10}, {0, 0, 5}, {7, 45, 7}} {
		longNote := vibfx(t, "analyze", "--json", "--from", "3.1", "--to", "4.2", filepath.Join(dir, files[i]))
		got := decodeAnalysis(t, longNote).Files[0].Sections[0]
		if math.Abs(got.Extent-want.extent) > want.within || want.rate > 0 && math.Abs(got.Rate-want.rate) > 0.4 {
			t.Errorf("%s has %.1f Hz and %.1f cents, want %+v", files[i], got.Rate, got.Extent, want)
		}
	}
}

func TestDemoNamesAFolderThatItCannotMake(t *testing.T) {
	file := filepath.Join(t.TempDir(), "taken")
	if err := os.WriteFile(file, nil, 0o666); err != nil {
		t.Fatal(err)
	}
	vibfxFails(t, 1, file+": not a directory", "demo", file)
}
