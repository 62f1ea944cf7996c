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
		file := decodeAnalysis(t, longNote).Files[0]
		var rate, extent float64 // a straight note has no section
		if len(file.Sections) > 0 {
			rate, extent = file.Sections[0].Rate, file.Sections[0].Extent
		}
		if len(file.Notes) == 0 || math.Abs(extent-want.extent) > want.within || want.rate > 0 && math.Abs(rate-want.rate) > 0.4 {
			t.Errorf("%s has %d notes, %.1f Hz and %.1f cents, want %+v", files[i], len(file.Notes), rate, extent, want)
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
