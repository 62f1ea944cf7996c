package follow

import (
	"math"
	"path/filepath"
	"testing"
	"time"

	"github.com/vibfx/vibfx/effect"
	"github.com/vibfx/vibfx/internal/format/audiofile"
	"github.com/vibfx/vibfx/internal/pitch"
	"github.com/vibfx/vibfx/internal/synth"
)

const rate = 48000

func leadSwing(t float64) float64 { return 60 * math.Sin(2*math.Pi*5.7*t) }

// leadVoice swings for three seconds, rests for one, and then holds a straight note.
var leadVoice = synth.Voice{Pitch: func(t float64) float64 {
	switch {
	case t < 3:
		return 330 * math.Exp2(leadSwing(t)/1200)
	case t < 4:
		return 0
	}
	return 294
}}

// belowLeadDB tells how far the difference from the lead's swing lies below that swing, once it has settled.
func belowLeadDB(swing func(t float64) float64) float64 {
	var lead, difference float64
	for t := 1.2; t < 2.7; t += pitch.Step {
		lead += math.Pow(leadSwing(t), 2)
		difference += math.Pow(swing(t)-leadSwing(t), 2)
	}
	return 10 * math.Log10(lead/difference)
}

func TestAHarmonyOnAStreamSwingsWithTheLead(t *testing.T) {
	for latency, want := range map[time.Duration]float64{effect.Live: 15, 100 * time.Millisecond: 18, effect.Studio: 25} {
		lead := NewLead(rate, pitch.Auto, latency)
		p, err := effect.New(effect.Config{SampleRate: rate, Channels: 1, Latency: latency, Bend: lead.Swing})
		if err != nil {
			t.Fatal(err)
		}
		p.Set(effect.Extent, 0)
		sung, harmony := leadVoice.Render(rate, 7), synth.Voice{Pitch: synth.Constant(196)}.Render(rate, 7)
		for at, block := 0, 250; at < len(sung); at += block {
			lead.Write(sung[at : at+block])
			p.Process(harmony[at:at+block], harmony[at:at+block])
		}
		cents := pitch.Track(harmony[p.Latency():], rate, pitch.Auto).Cents
		swing := func(t float64) float64 { return cents[int(math.Round(t/pitch.Step))] - pitch.Cents(196) }
		got := belowLeadDB(swing)
		t.Logf("at %v the difference is %.1f dB below the lead", latency, got)
		if got < want {
			t.Errorf("at %v: want %g dB", latency, want)
		}
		for _, at := range []float64{3.3, 3.6, 4.8, 5.5} {
			if math.Abs(swing(at)) > 2 {
				t.Errorf("at %v: %.1f cents off at %g s, where the lead is silent or straight", latency, swing(at), at)
			}
		}
	}
}

func TestALeadAllocatesNothingAndResets(t *testing.T) {
	lead, sung := NewLead(rate, pitch.Auto, effect.Live), leadVoice.Render(rate, 2)
	swings := make([]float64, 0, 2)
	if n := testing.AllocsPerRun(1, func() {
		lead.Reset()
		lead.Write(sung)
		swings = append(swings, lead.Swing(1.98))
	}); n != 0 {
		t.Errorf("%g allocations", n)
	}
	if swings[0] == 0 || swings[0] != swings[1] {
		t.Errorf("swings before and after Reset: %v", swings)
	}
	for _, at := range []float64{-1, 3, 1e300, math.NaN()} {
		if got := lead.Swing(at); got != 0 {
			t.Errorf("Swing(%g) = %g", at, got)
		}
	}
}

func TestAFileGivesItsSwingWithoutAStep(t *testing.T) {
	path := filepath.Join(t.TempDir(), "lead.wav")
	const seconds = 2.85 // at a crest
	format := audiofile.Format{SampleRate: 22050, Channels: 1, Depth: audiofile.Int16}
	if err := audiofile.WriteFile(path, format, append(leadVoice.Render(22050, seconds), make([]float32, 22050)...)); err != nil {
		t.Fatal(err)
	}
	swing, warnings, err := ReadFile(t.Context(), path, pitch.Auto)
	if err != nil || warnings != nil {
		t.Fatal(err, warnings)
	}
	if got := belowLeadDB(swing.At); got < 25 {
		t.Errorf("the difference is %.1f dB below the lead, want 25", got)
	}
	for at := 2.0; at < 5; at += swing.Step {
		if step := swing.At(at+swing.Step) - swing.At(at); math.Abs(step) > 20 {
			t.Errorf("a step of %.0f cents at %.3f s", step, at)
		}
	}
}
