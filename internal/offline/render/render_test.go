package render

import (
	"math"
	"math/rand/v2"
	"path/filepath"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/vibfx/vibfx/effect"
	"github.com/vibfx/vibfx/internal/format/audiofile"
	"github.com/vibfx/vibfx/internal/synth"
)

const rate = 16000

type values = map[effect.Param]float64

var neutral = values{effect.Strip: 0, effect.Extent: 0}

func engine(latency time.Duration, v values) func(int, int) (*effect.Processor, error) {
	return func(sampleRate, channels int) (*effect.Processor, error) {
		p, err := effect.New(effect.Config{SampleRate: sampleRate, Channels: channels, Latency: latency})
		if err != nil {
			return nil, err
		}
		for param, value := range v {
			p.Set(param, value)
		}
		return p, nil
	}
}

// sung adds up voices, with faint noise that fills the bits beyond a float32's.
func sung(seconds float64, voices ...synth.Voice) []float64 {
	samples, noise := make([]float64, int(seconds*rate)), rand.New(rand.NewPCG(1, 1))
	for _, v := range voices {
		for i, x := range v.Render(rate, seconds) {
			samples[i] += float64(x) + 1e-6*noise.Float64()
		}
	}
	return samples
}

var singer = synth.Voice{Pitch: synth.Vibrato(330, 6, 60)}

func check(t *testing.T, err error) {
	t.Helper()
	if err != nil {
		t.Fatal(err)
	}
}

// through stores samples, renders them, and returns what the two files hold.
func through(t *testing.T, j Job, channels int, depth audiofile.Depth, samples []float64) (in, out []float64, r *Result) {
	t.Helper()
	dir := t.TempDir()
	j.In, j.Out = filepath.Join(dir, "in.wav"), filepath.Join(dir, "out.wav")
	w, err := audiofile.Create(j.In, audiofile.Format{SampleRate: rate, Channels: channels, Depth: depth})
	check(t, err)
	check(t, w.WriteWide(samples))
	check(t, w.Close())
	r, err = j.Run(t.Context())
	check(t, err)
	read := func(path string) []float64 {
		f, err := audiofile.Open(t.Context(), path)
		check(t, err)
		defer f.Close()
		all := make([]float64, len(samples)+channels)
		n, _ := f.ReadWide(all)
		if n != len(samples) || f.Depth != depth {
			t.Fatalf("%s has %d samples of %v, want %d of %v", path, n, f.Depth, len(samples), depth)
		}
		return all[:n]
	}
	return read(j.In), read(j.Out), r
}

func TestNeutralIsBitExact(t *testing.T) {
	voice := sung(3, singer)
	for depth := audiofile.Int8; depth <= audiofile.Float64; depth++ {
		for _, latency := range []time.Duration{effect.Live, effect.Studio} {
			for _, c := range []struct{ samples, channels, block int }{{0, 1, 0}, {1, 1, 0}, {200, 2, 7}, {bufferSamples, 1, 0}, {len(voice), 3, 100}} {
				job := Job{NewProcessor: engine(latency, neutral), Block: c.block}
				if in, out, _ := through(t, job, c.channels, depth, voice[:c.samples]); !slices.Equal(in, out) {
					t.Errorf("%v, %v, %+v: the samples changed", depth, latency, c)
				}
			}
		}
	}
}

func TestSpanIsCrossfadedAndTheRestExact(t *testing.T) {
	const from, to, fade = rate / 2, 5 * rate / 2, int(fadeSeconds * rate)
	job := Job{NewProcessor: engine(effect.Studio, nil)}
	_, wet, _ := through(t, job, 1, audiofile.Float64, sung(3, singer))
	job.Span = Span{0.5, 2.5}
	const edge = fade + int(glideSeconds*rate)
	if _, out, _ := through(t, job, 1, audiofile.Float64, sung(3, singer)); !slices.Equal(out[from+edge:to-edge], wet[from+edge:to-edge]) {
		t.Error("away from the span's edges the sound is not that of a whole render")
	}

	job = Job{NewProcessor: engine(effect.Studio, values{effect.Gain: -6, effect.Strip: 0, effect.Extent: 0})}
	_, wet, _ = through(t, job, 1, audiofile.Float64, sung(3, singer))
	job.Span = Span{0.5, 2.5}
	for _, depth := range []audiofile.Depth{audiofile.Int16, audiofile.Float64} {
		in, out, _ := through(t, job, 1, depth, sung(3, singer))
		if !slices.Equal(in[:from], out[:from]) || !slices.Equal(in[to:], out[to:]) || slices.Equal(in, out) {
			t.Errorf("%v: the sound changed outside the span, or not inside it", depth)
		}
		if depth != audiofile.Float64 {
			continue
		}
		if !slices.Equal(out[from+fade:to-fade], wet[from+fade:to-fade]) {
			t.Error("inside the span the sound is not that of a whole render")
		}
		last := 0.0
		for i := from; i <= to; i++ {
			share := (out[i] - in[i]) / (wet[i] - in[i])
			if math.Abs(share-last) > 2/float64(fade) {
				t.Fatalf("the effect's share jumps from %g to %g at frame %d", last, share, i)
			}
			last = share
		}
	}
}

func TestResultTellsTheVibrato(t *testing.T) {
	job := Job{NewProcessor: engine(effect.Studio, values{effect.Rate: 4, effect.Extent: 25, effect.Variation: 0})}
	_, _, r := through(t, job, 1, audiofile.Int24, sung(3, singer))
	near := func(v Vibrato, hz, cents float64) bool {
		return math.Abs(v.RateHz-hz) <= 0.1 && math.Abs(v.ExtentCents-cents) <= 3
	}
	if r.Notes != 1 || !near(r.Before, 6, 60) || !near(r.After, 4, 25) || len(r.Warnings) > 0 {
		t.Errorf("%v, warnings %q", r, r.Warnings)
	}
	job.NewProcessor = engine(effect.Studio, values{effect.Extent: 0})
	if _, _, r = through(t, job, 1, audiofile.Int24, sung(3, singer)); !strings.Contains(r.String(), "after none") {
		t.Errorf("stripped: %v", r)
	}
}

func TestWarningsAboutTheMaterial(t *testing.T) {
	noise := make([]float64, 2*rate)
	for i, random := 0, rand.New(rand.NewPCG(2, 2)); i < len(noise); i++ {
		noise[i] = 0.1 * random.NormFloat64()
	}
	chord := sung(2, synth.Voice{Pitch: synth.Vibrato(262, 5, 30)}, singer, synth.Voice{Pitch: synth.Vibrato(392, 5.5, 40)})
	for want, samples := range map[string][]float64{"no sound": make([]float64, rate), "was pitched": noise, "a chord": chord} {
		_, _, r := through(t, Job{NewProcessor: engine(effect.Studio, nil)}, 1, audiofile.Float32, samples)
		if len(r.Warnings) != 1 || !strings.Contains(r.Warnings[0], want) {
			t.Errorf("warnings %q, want %q", r.Warnings, want)
		}
	}
}

func TestSpanEdgesInMidNoteLeaveNoGap(t *testing.T) {
	for _, hz := range []float64{110, 262, 700} {
		x := make([]float64, 2*rate)
		for i, v := range (synth.Voice{Pitch: synth.Vibrato(hz, 5.5, 40), Timbre: synth.Tone(1, 0.3)}).Render(rate, 2) {
			x[i] = float64(v)
		}
		for i := range 4 {
			job := Job{NewProcessor: engine(effect.Live, nil), Span: Span{0.8 + 0.045*float64(i), 1.5 + 0.045*float64(i)}}
			_, out, _ := through(t, job, 1, audiofile.Float32, x)
			n := int(math.Round(math.Ceil(0.01*hz) * rate / hz))
			for at := rate / 2; at < rate*19/10; at += n / 4 {
				power := 0.0
				for _, v := range out[at : at+n] {
					power += v * v / float64(n)
				}
				if dip := synth.DefaultLevelDB - 10*math.Log10(power); dip > 1 {
					t.Fatalf("%g Hz, %v: a dip of %.1f dB at frame %d", hz, job.Span, dip, at)
				}
			}
		}
	}
}

func TestResultSaysWhereTheEffectHeldBack(t *testing.T) {
	mix := make([]float64, 2*rate)
	for i, hz := range []float64{349, 208, 277} {
		for j, v := range (synth.Voice{Pitch: synth.Constant(hz), Timbre: synth.Bowed, Level: synth.Constant(-18 - 9*float64(min(i, 1)))}).Render(rate, 2) {
			mix[j] += float64(v)
		}
	}
	job := Job{NewProcessor: engine(effect.Studio, nil)}
	if _, _, r := through(t, job, 1, audiofile.Float32, mix); strings.Contains(r.String(), "as aimed") || !strings.Contains(r.String(), "taken for a chord or a mix") {
		t.Errorf("a mix: %v", r)
	}
	if _, _, r := through(t, job, 1, audiofile.Float32, sung(2, singer)); !strings.Contains(r.String(), "as aimed") {
		t.Errorf("a singer: %v", r)
	}
}
