package tests

import (
	"bytes"
	"math"
	"path/filepath"
	"slices"
	"testing"

	"github.com/vibfx/vibfx/internal/format/audiofile"
	"github.com/vibfx/vibfx/internal/pitch"
	"github.com/vibfx/vibfx/internal/synth"
)

// contourIn tracks a file's pitch, in cents.
func contourIn(t *testing.T, path string) []float64 {
	t.Helper()
	clip, err := audiofile.ReadMono(t.Context(), path)
	if err != nil {
		t.Fatal(err)
	}
	return pitch.Track(clip.Samples, clip.SampleRate, pitch.Auto).Cents
}

// missCents is the RMS distance of a contour from a curve of cents about a pitch, between two times.
func missCents(contour []float64, from, to, hz float64, swing synth.Curve) float64 {
	sum, first, end := 0.0, int(from/pitch.Step), int(to/pitch.Step)
	for i := first; i < end; i++ {
		sum += math.Pow(contour[i]-pitch.Cents(hz)-swing(float64(i)*pitch.Step), 2)
	}
	return math.Sqrt(sum / float64(end-first))
}

func TestAHarmonyFollowsItsLead(t *testing.T) {
	dir := t.TempDir()
	lead, harmony := filepath.Join(dir, "lead.flac"), filepath.Join(dir, "harmony.wav")
	// The lead quickens for two seconds, holds a straight note, and ends before the harmony does.
	swing := func(t float64) float64 { return 70 * math.Sin(2*math.Pi*(5+0.3*t)*t) }
	var stereo []float32
	for _, x := range (synth.Voice{Pitch: func(t float64) float64 {
		if t > 2.2 {
			return 523
		}
		return 440 * math.Exp2(swing(t)/1200)
	}}).Render(44100, 3.2) {
		stereo = append(stereo, x, -x)
	}
	for _, err := range []error{
		audiofile.WriteFile(lead, audiofile.Format{SampleRate: 44100, Channels: 2, Depth: audiofile.Int16}, stereo),
		audiofile.WriteFile(harmony, audiofile.Format{SampleRate: takeRate, Channels: 1, Depth: audiofile.Int24},
			synth.Voice{Pitch: synth.Vibrato(220, 6.6, 50)}.Render(takeRate, 4.5)),
	} {
		if err != nil {
			t.Fatal(err)
		}
	}
	whole := filepath.Join(dir, "whole.wav")
	vibfx(t, "render", harmony, whole, "--follow", lead)
	vibfx(t, "render", harmony, "--out-dir", filepath.Join(dir, "half"), "--follow", lead, "--follow-amount", "50%", "--preset", "opera")
	for path, amount := range map[string]float64{whole: 1, filepath.Join(dir, "half", "harmony.wav"): 0.5} {
		contour := contourIn(t, path)
		miss := missCents(contour, 0.4, 1.9, 220, func(t float64) float64 { return amount * swing(t) })
		if below := 20 * math.Log10(amount*70/math.Sqrt2/miss); !(below > 18) {
			t.Errorf("amount %g: what differs is only %.1f dB below the lead's swing", amount, below)
		}
		if miss := missCents(contour, 2.5, 4.2, 220, synth.Constant(0)); !(miss < 3) {
			t.Errorf("amount %g: %.1f cents RMS where the lead is straight or over", amount, miss)
		}
	}

	before := bytesIn(t, lead)
	vibfxFails(t, 1, "never overwritten", "render", harmony, lead, "--follow", lead, "--force")
	if !bytes.Equal(bytesIn(t, lead), before) {
		t.Error("the lead was changed")
	}
	vibfxFails(t, 1, "absent.wav", "render", harmony, filepath.Join(dir, "x.wav"), "--follow", filepath.Join(dir, "absent.wav"))

	file := putBytes(t, filepath.Join(dir, "e.toml"), []byte("lead = 'lead.flac'\nfingerprint = '00'\n[[note]]\nstart = 0\nend = 2\nvibrato = 'follow'"))
	vibfxFails(t, 0, "the take has changed", "render", harmony, whole, "--force", "--edits", file)
	_, sung := soundIn(t, harmony)
	_, edited := soundIn(t, whole)
	if miss := missCents(contourIn(t, whole), 0.4, 1.9, 220, swing); !(miss < 6) || !slices.Equal(edited[3*takeRate:], sung[3*takeRate:]) {
		t.Errorf("one note that follows: %.1f cents RMS from the lead, or the rest was changed", miss)
	}
}
