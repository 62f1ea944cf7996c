package pitch_test

import (
	"math"
	"math/rand/v2"
	"testing"

	"github.com/vibfx/vibfx/internal/pitch"
	"github.com/vibfx/vibfx/internal/synth"
)

// worst returns the largest error in cents, away from the ends, and infinity for a frame with no pitch.
func worst(v synth.Voice, sampleRate int, r pitch.Range, seconds float64) (cents float64) {
	c := pitch.Track(v.Render(sampleRate, seconds), sampleRate, r).Cents
	for i := 30; i < len(c)-20; i++ {
		off := math.Abs(c[i] - pitch.Cents(v.Pitch(float64(i)*pitch.Step)))
		if math.IsNaN(off) {
			return math.Inf(1)
		}
		cents = max(cents, off)
	}
	return cents
}

func TestCleanTonesAreWithinACent(t *testing.T) {
	for _, sampleRate := range []int{8000, 11025, 16000, 32000, 44100, 48000, 96000, 192000} {
		for hz := 55.0; hz <= 2200; hz *= math.Pow(40, 0.1) * (1 - 1e-12) {
			for name, timbre := range map[string]synth.Timbre{"sine": synth.Tone(1), "bowed": synth.Bowed} {
				if off := worst(synth.Voice{Pitch: synth.Constant(hz), Timbre: timbre}, sampleRate, pitch.Auto, 0.35); off > 1 {
					t.Errorf("%s of %.0f Hz at %d Hz: %.2f cents off", name, hz, sampleRate, off)
				}
			}
		}
	}
}

func TestAWiderRange(t *testing.T) {
	for _, hz := range []float64{31, 41, 3000, 4186} {
		v := synth.Voice{Pitch: synth.Constant(hz), Timbre: synth.Tone(1, 0.5, 0.3)}
		if off := worst(v, 44100, pitch.Range{Low: 30, High: 4200}, 0.5); off > 1 {
			t.Errorf("%.0f Hz: %.2f cents off", hz, off)
		}
	}
}

// At 100 cents and 6 Hz, an estimate stamped 1 ms wrong is 4 cents off.
func TestEstimatesAreOnTime(t *testing.T) {
	for _, hz := range []float64{150, 440, 1500} {
		if off := worst(synth.Voice{Pitch: synth.Vibrato(hz, 6, 100), Timbre: synth.Tone(1, 0.5)}, 44100, pitch.Auto, 0.8); off > 2 {
			t.Errorf("%.0f Hz: %.1f cents off", hz, off)
		}
	}
}

// A resonance delays the harmonics on it, so the sound itself strays from the curve by some cents.
func TestVibratoIsFollowedInItsOctave(t *testing.T) {
	for name, timbre := range map[string]synth.Timbre{
		"ah": synth.Ah, "ee": synth.Ee, "oo": synth.Oo, "bowed": synth.Bowed,
		"missing fundamental": synth.Tone(0, 1, 1, 0.7), "dominant second": synth.Tone(0.15, 1, 0.1, 0.2),
		"singer's formant": func(k int, hz float64) complex128 {
			return complex(1/float64(k)+math.Exp(-(hz-2900)*(hz-2900)/(300*300)), 0)
		},
	} {
		for _, hz := range []float64{98, 130, 220, 360, 700} {
			v := synth.Voice{Pitch: synth.Vibrato(hz, 6, 100), Timbre: timbre, Breath: 0.01}
			if off := worst(v, 48000, pitch.Auto, 0.8); off > 30 {
				t.Errorf("%s at %.0f Hz: %.1f cents off", name, hz, off)
			}
		}
	}
}

// On the steep part of a swing a bass's periods differ, while the first formant rings the same after each pulse.
func TestALowVoiceIsNotTakenForItsFormant(t *testing.T) {
	for name, timbre := range map[string]synth.Timbre{"ah": synth.Ah, "eh": synth.Eh} {
		for _, hz := range []float64{76, 82, 88} {
			v := synth.Voice{Pitch: synth.Vibrato(hz, 5.5, 100), Timbre: timbre, Breath: 0.003}
			if off := worst(v, 48000, pitch.Auto, 0.8); off > 60 {
				t.Errorf("%s at %.0f Hz: %.1f cents off", name, hz, off)
			}
		}
	}
}

func TestNoiseAndSilenceHaveNoPitch(t *testing.T) {
	r, x := rand.New(rand.NewPCG(1, 2)), make([]float32, 3*44100)
	for i := range x[:2*44100] {
		x[i] = float32(0.1 * r.NormFloat64())
	}
	c := pitch.Track(x, 44100, pitch.Auto)
	if len(c.Cents) != 600 {
		t.Errorf("%d frames for 3 s", len(c.Cents))
	}
	for i, cents := range c.Cents {
		if !math.IsNaN(cents) {
			t.Fatalf("frame %d has a pitch of %.0f Hz", i, pitch.Hz(cents))
		}
	}
}

func FuzzParseRange(f *testing.F) {
	for _, text := range []string{"auto", " Soprano", "80-400", "80 - 400 Hz", "400-80", "nan-1", "-", "1e2-inf"} {
		f.Add(text)
	}
	f.Fuzz(func(t *testing.T, text string) {
		if r, err := pitch.ParseRange(text); err == nil && !(30 <= r.Low && r.Low < r.High && r.High <= 4200) {
			t.Errorf("%q gave %v", text, r)
		}
	})
}

func TestTheLatestPeriodsAreYoungerAndOnTime(t *testing.T) {
	const sampleRate = 48000
	for _, hz := range []float64{110, 220, 440, 1500} {
		v := synth.Voice{Pitch: synth.Vibrato(hz, 6, 100), Timbre: synth.Tone(1, 0.5)}
		x, tracker := v.Render(sampleRate, 0.6), pitch.NewTracker(sampleRate, pitch.Auto)
		tracker.MeasureLatest()
		var squares, along, slopes float64
		for end := tracker.Hop(); end <= len(x)-sampleRate/10; end += tracker.Hop() {
			var e pitch.Estimate
			tracker.Next(x[end-tracker.Hop():end], &e)
			if end < sampleRate/10 {
				continue
			}
			if e.Latest.Age > -0.0015 {
				t.Fatalf("%.0f Hz, at frame %d: only %.1f ms younger", hz, end, -1000*e.Latest.Age)
			}
			at := float64(end)/sampleRate - e.Age - e.Latest.Age
			want := pitch.Cents(v.Pitch(at))
			off, slope := pitch.Cents(e.Hz)+e.Latest.Cents-want, pitch.Cents(v.Pitch(at+0.001))-want
			squares, along, slopes = squares+off*off, along+off*slope, slopes+slope*slope
		}
		// A period's pitch is that of its steepest part, wherever in the period that lies, so a low note's ripples.
		ripple, period := math.Sqrt(squares/slopes), 1000/hz
		if early := along / slopes; !(math.Abs(early) < 0.3 && ripple < 0.3+period/4) {
			t.Errorf("%.0f Hz: the pitch is that of %.2f ms later, give or take %.2f", hz, early, ripple)
		}
	}
}
