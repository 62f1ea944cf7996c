package main

import (
	"bytes"
	"fmt"
	"go/format"
	"io"
	"math"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"github.com/vibfx/vibfx/internal/format/audiofile"
	"github.com/vibfx/vibfx/internal/pitch"
	"github.com/vibfx/vibfx/internal/synth"
)

func TestLabelsAreTheMaxMinMidline(t *testing.T) {
	c := pitch.Contour{Cents: make([]float64, 4/pitch.Step)}
	swing := func(i int) float64 { return 50 * math.Sin(2*math.Pi*5.5*max(0, float64(i)*pitch.Step-2)) }
	for i := range c.Cents { // a run of steps, and then a vibrato on a drifting note
		at := float64(i) * pitch.Step
		c.Cents[i] = 9000 + 100*math.Floor(4*min(at, 1.5)) + 5*at + swing(i)
	}
	labels, sections := labelRecording(c)
	if len(sections) != 1 {
		t.Fatalf("%d sections, want 1", len(sections))
	}
	for i, l := range labels {
		if at := float64(i) * pitch.Step; (at < 1.9 || at > 2.1 && at < 3.8) && math.Abs(float64(l.swing)-swing(i)) > 2 {
			t.Fatalf("the swing at %.2f s is %.1f cents, want %.1f", at, l.swing, swing(i))
		}
	}
}

func TestAFitRepeatsAndReportsOnAPerformerSetAside(t *testing.T) {
	dir := t.TempDir()
	for i := range heldOutEvery {
		x := synth.Voice{Pitch: synth.Vibrato(200+40*float64(i), 5.5, 50)}.Render(16000, 2)
		path := filepath.Join(dir, fmt.Sprintf("singer%d-aria.wav", i))
		if err := audiofile.WriteFile(path, audiofile.Format{SampleRate: 16000, Channels: 1, Depth: audiofile.Int16}, x); err != nil {
			t.Fatal(err)
		}
	}
	var files [2][]byte
	var results strings.Builder
	for i := range files {
		o := options{corpus: dir, out: filepath.Join(t.TempDir(), "weights.go"), seed: 1, updates: 3, synthetic: 3}
		if err := fit(o, &results, io.Discard); err != nil {
			t.Fatal(err)
		}
		files[i], _ = os.ReadFile(o.out)
	}
	if formatted, err := format.Source(files[0]); err != nil || !bytes.Equal(formatted, files[1]) {
		t.Errorf("the same seed does not give the same formatted Go (%v)", err)
	}
	if !strings.Contains(results.String(), "never saw (singer4)") || !strings.Contains(results.String(), "900 ms") {
		t.Errorf("the report is:\n%s", &results)
	}
}

func TestAFolderWithoutSoundIsNamed(t *testing.T) {
	dir := t.TempDir()
	if err := fit(options{corpus: dir, synthetic: 1}, io.Discard, io.Discard); err == nil || !strings.Contains(err.Error(), dir) {
		t.Errorf("got %v", err)
	}
}
