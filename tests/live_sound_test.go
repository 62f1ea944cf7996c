//go:build cgo && unix

package tests

import (
	"math"
	"math/rand/v2"
	"path/filepath"
	"slices"
	"testing"

	"github.com/vibfx/vibfx/internal/format/audiofile"
	"github.com/vibfx/vibfx/internal/synth"
)

// steadyVibrato are the flags that make the new vibrato easy to measure.
var steadyVibrato = []string{"--variation", "0", "--delay", "0", "--attack", "0"}

// liveNote is an A4 with a vibrato of 5 Hz and 60 cents. It crosses zero twice a
// period, so its pitch can be read without the tracker that is under test.
func liveNote(sampleRate int, seconds float64) []float32 {
	return synth.Voice{Pitch: synth.Vibrato(440, 5, 60), Timbre: synth.Tone(1, 0.25, 0.1)}.Render(sampleRate, seconds)
}

// liveHiss is unpitched, so it passes untouched and shows the delay.
func liveHiss(seconds float64) []float32 {
	random, hiss := rand.New(rand.NewPCG(1, 2)), make([]float32, int(seconds*jackRate))
	for i := range hiss {
		hiss[i] = 0.2 * (random.Float32() - 0.5)
	}
	return hiss
}

func liveFile(t *testing.T, sampleRate int, parts ...[]float32) string {
	t.Helper()
	path := filepath.Join(t.TempDir(), "sound.wav")
	format := audiofile.Format{SampleRate: sampleRate, Channels: 1, Depth: audiofile.Float32}
	if err := audiofile.WriteFile(path, format, slices.Concat(parts...)); err != nil {
		t.Fatal(err)
	}
	return path
}

// liveOnset is the first sample of the hiss.
func liveOnset(t *testing.T, x []float32) int {
	t.Helper()
	i := slices.IndexFunc(x, func(v float32) bool { return v > 0.01 || v < -0.01 })
	if i < 0 {
		t.Fatal("the recording is silent")
	}
	return i
}

// crossingPitch gives the pitch every 5 ms in cents from A4, from the rising zero crossings around that time.
func crossingPitch(x []float32, sampleRate int) (cents []float64) {
	var crossings []float64
	for i := 1; i < len(x); i++ {
		if x[i-1] < 0 && x[i] >= 0 {
			crossings = append(crossings, (float64(i)-float64(x[i]/(x[i]-x[i-1])))/float64(sampleRate))
		}
	}
	for i := 2; i < len(crossings)-2; i++ {
		for float64(len(cents))*0.005 <= crossings[i] {
			cents = append(cents, 1200*math.Log2(4/(crossings[i+2]-crossings[i-2])/440))
		}
	}
	return cents
}

// strongestVibrato finds the sinusoid of 2 to 13 Hz that the pitch holds most of.
func strongestVibrato(x []float32, sampleRate int) (rate, extent float64) {
	cents := crossingPitch(x, sampleRate)
	window := func(i int) float64 { return 1 - math.Cos(2*math.Pi*(float64(i)+0.5)/float64(len(cents))) }
	mean := 0.0
	for i, c := range cents {
		mean += window(i) * c / float64(len(cents))
	}
	for hz := 2.0; hz < 13; hz += 0.02 {
		var re, im float64
		for i, c := range cents {
			sin, cos := math.Sincos(2 * math.Pi * hz * 0.005 * float64(i))
			re, im = re+window(i)*(c-mean)*cos, im+window(i)*(c-mean)*sin
		}
		if e := 2 * math.Hypot(re, im) / float64(len(cents)); e > extent {
			rate, extent = hz, e
		}
	}
	return rate, extent
}

// wantHeard checks the rate to within 0.15 Hz and the extent to within 3 cents and a twentieth.
func wantHeard(t *testing.T, what string, x []float32, sampleRate int, wantRate, wantExtent float64) {
	t.Helper()
	rate, extent := strongestVibrato(x, sampleRate)
	t.Logf("%s: %.2f Hz, %.1f cents", what, rate, extent)
	if math.Abs(rate-wantRate) > 0.15 || math.Abs(extent-wantExtent) > 3+wantExtent/20 {
		t.Errorf("%s: want %g Hz, %g cents", what, wantRate, wantExtent)
	}
}
