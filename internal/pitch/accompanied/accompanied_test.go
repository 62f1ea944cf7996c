package accompanied

import (
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/vibfx/vibfx/internal/pitch"
	"github.com/vibfx/vibfx/internal/synth"
)

// overChord adds a bass and a triad, together 6 dB below the demo voice.
func overChord(voice []float32, sampleRate int, seconds float64) []float32 {
	for _, hz := range []float64{73.4, 220, 293.7, 370} {
		note := synth.Voice{Pitch: synth.Constant(hz), Level: synth.Constant(synth.DefaultLevelDB - 12), Timbre: synth.Tone(1, 0.5, 0.3, 0.2)}
		for i, x := range note.Render(sampleRate, seconds) {
			voice[i] += x
		}
	}
	return voice
}

func TestFollowsTheVoiceOverAChord(t *testing.T) {
	for _, sampleRate := range []int{8000, 22050, 44100} {
		voice := synth.Demo()
		c := Track(overChord(voice.Render(sampleRate, synth.DemoSeconds), sampleRate, synth.DemoSeconds), sampleRate, pitch.Auto)
		var misses []float64
		var rests, stray int
		for i, got := range c.Cents {
			if hz := voice.Pitch(float64(i) * pitch.Step); hz > 0 {
				if math.IsNaN(got) {
					got = 0
				}
				misses = append(misses, math.Abs(got-pitch.Cents(hz)))
			} else if rests++; !math.IsNaN(got) {
				stray++
			}
		}
		slices.Sort(misses)
		if median, p90 := misses[len(misses)/2], misses[len(misses)*9/10]; median > 2 || p90 > 10 {
			t.Errorf("%d Hz: off by %.1f cents at the median and %.1f at the 90th percentile", sampleRate, median, p90)
		}
		if stray > rests/4 {
			t.Errorf("%d Hz: %d of %d frames of rest have a pitch", sampleRate, stray, rests)
		}
	}
}

func TestKeepsTheExtentAndLevelOfAVibrato(t *testing.T) {
	for _, hz := range []float64{110, 440, 1000} {
		c := Track(synth.Voice{Pitch: synth.Vibrato(hz, 6, 80)}.Render(16000, 2), 16000, pitch.Auto)
		middle := c.Cents[100:300]
		if extent := (slices.Max(middle) - slices.Min(middle)) / 2; !(math.Abs(extent-80) < 3) {
			t.Errorf("%g Hz: extent %.1f cents, want 80", hz, extent)
		}
		if math.Abs(c.LevelDB[200]-synth.DefaultLevelDB) > 1 {
			t.Errorf("%g Hz: level %.1f dB", hz, c.LevelDB[200])
		}
	}
}

func TestPiecesGiveTheSameContour(t *testing.T) {
	sound := synth.Demo().Render(11025, synth.DemoSeconds)
	r := pitch.Range{Low: 200, High: 700}
	rec := NewRecorder(11025, r)
	for piece := range slices.Chunk(sound, 777) {
		rec.Write(piece)
	}
	if !slices.Equal(rec.Contour().LevelDB, Track(sound, 11025, r).LevelDB) {
		t.Error("the contour depends on how the sound was cut up")
	}
}

func TestNoPitchWhereThereIsNone(t *testing.T) {
	const length = 8 * 16000
	hiss, rumble, hits := make([]float32, length), make([]float32, length), make([]float32, length)
	random, low := rand.New(rand.NewPCG(1, 2)), 0.0
	for i := range hiss {
		low += 0.05 * (random.NormFloat64() - low)
		hiss[i], rumble[i], hits[i] = float32(0.1*random.NormFloat64()), float32(low), float32(low*math.Exp(-float64(i%6400)/1300))
	}
	for name, sound := range map[string][]float32{
		"empty": nil, "silence": make([]float32, 16000), "hiss": hiss, "rumble": rumble, "bursts": hits,
		"not finite": slices.Repeat([]float32{float32(math.NaN()), float32(math.Inf(1))}, 800),
	} {
		c := Track(sound, 16000, pitch.Auto)
		if len(c.Cents) != len(sound)/80 {
			t.Errorf("%s: %d frames", name, len(c.Cents))
		}
		if i := slices.IndexFunc(c.Cents, func(v float64) bool { return !math.IsNaN(v) }); i >= 0 {
			t.Errorf("%s: frame %d has a pitch", name, i)
		}
	}
}

func BenchmarkTrack(b *testing.B) {
	sound := synth.Demo().Render(48000, 30)
	for b.Loop() {
		Track(sound, 48000, pitch.Auto)
	}
}
