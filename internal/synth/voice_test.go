package synth

import (
	"math"
	"math/cmplx"
	"slices"
	"testing"

	"gonum.org/v1/gonum/dsp/fourier"
	"gonum.org/v1/gonum/dsp/window"
)

var timbres = map[string]Timbre{"ah": Ah, "eh": Eh, "ee": Ee, "oh": Oh, "oo": Oo, "bowed": Bowed, "tone": Tone(1, 0, 0.5)}

func levelDB(x []float32) float64 {
	sum := 0.0
	for _, v := range x {
		sum += float64(v) * float64(v)
	}
	return 10 * math.Log10(sum/float64(len(x)))
}

func TestLevelIsAsAsked(t *testing.T) {
	for name, timbre := range timbres {
		for _, rate := range []int{8000, 44100, 192000} {
			for _, hz := range []float64{60, 440, 2200} {
				x := Voice{Pitch: Constant(hz), Level: Constant(-20), Timbre: timbre}.Render(rate, 0.1)
				if got := levelDB(x); !(math.Abs(got+20) < 0.05) {
					t.Errorf("%s at %g Hz, sampled at %d: %.2f dB, want -20", name, hz, rate, got)
				}
			}
		}
	}
}

func TestPitchFollowsTheCurve(t *testing.T) {
	const rate = 44100
	curve := Vibrato(330, 6, 100)
	x := Voice{Pitch: curve, Timbre: Tone(1)}.Render(rate, 1)
	var rises []float64
	for i := 1; i < len(x); i++ {
		if x[i-1] < 0 && x[i] >= 0 {
			rises = append(rises, (float64(i)-float64(x[i]/(x[i]-x[i-1])))/rate)
		}
	}
	if len(rises) < 329 {
		t.Fatalf("%d periods, want 330", len(rises))
	}
	for i := 1; i < len(rises); i++ {
		want := curve((rises[i] + rises[i-1]) / 2)
		if off := 1200 * math.Log2(want*(rises[i]-rises[i-1])); math.Abs(off) > 0.1 {
			t.Fatalf("%.2f cents off at %.3f s", off, rises[i])
		}
	}
}

func TestNothingLiesBetweenThePartials(t *testing.T) {
	const rate, hz = 8000, 910 // a second of it, so a bin is 1 Hz
	x := Voice{Pitch: Vibrato(hz, 6, 50), Timbre: Bowed}.Render(rate, 1)
	wide := make([]float64, len(x))
	for i, v := range x {
		wide[i] = float64(v)
	}
	var on, between float64
	for f, z := range fourier.NewFFT(rate).Coefficients(nil, window.BlackmanHarris(wide)) {
		if k := (f + hz/2) / hz; k > 0 && math.Abs(float64(f-k*hz)) < 250 {
			on = max(on, cmplx.Abs(z))
		} else {
			between = max(between, cmplx.Abs(z))
		}
	}
	if got := 20 * math.Log10(between/on); got > -70 {
		t.Errorf("strongest stray component at %.0f dB, want under -70", got)
	}
}

func TestBreathIsSeededAndAtItsLevel(t *testing.T) {
	v := Voice{Pitch: Constant(220), Breath: 0.1, Seed: 1}
	breathy := v.Render(48000, 0.5)
	pieces, stream := make([]float32, len(breathy)), v.Stream(48000)
	for piece := range slices.Chunk(pieces, 37) {
		stream.Fill(piece)
	}
	if !slices.Equal(breathy, pieces) {
		t.Error("the same seed in other pieces gave other samples")
	}
	v.Seed = 2
	if slices.Equal(breathy, v.Render(48000, 0.5)) {
		t.Error("another seed gave the same samples")
	}
	v.Breath = 0
	for i, clean := range v.Render(48000, 0.5) {
		breathy[i] -= clean
	}
	if got := levelDB(breathy) - DefaultLevelDB; math.Abs(got+20) > 0.5 {
		t.Errorf("breath at %.1f dB, want -20", got)
	}
}

func TestRestsAreSilentAndDoNotClick(t *testing.T) {
	for _, rest := range []float64{0, math.NaN()} {
		x := Voice{Timbre: Tone(1), Pitch: func(t float64) float64 {
			if t < 0.1 || t > 0.2012 {
				return rest
			}
			return 200
		}}.Render(48000, 0.3)
		if !math.IsInf(levelDB(x[:4700]), -1) || !math.IsInf(levelDB(x[10000:]), -1) {
			t.Errorf("a pitch of %g is not silent", rest)
		}
		steepest := 1.1 * float64(slices.Max(x)) * 2 * math.Pi * 200 / 48000
		for i := 1; i < len(x); i++ {
			if !(math.Abs(float64(x[i]-x[i-1])) < steepest) {
				t.Fatalf("a step at sample %d", i)
			}
		}
	}
}

func TestDemoIsSmoothAndLeavesHeadroom(t *testing.T) {
	v := Demo()
	for at := 0.0; at < DemoSeconds; at += 0.001 {
		if a, b := v.Pitch(at), v.Pitch(at+0.001); a > 0 && b > 0 && math.Abs(1200*math.Log2(b/a)) > 8 {
			t.Fatalf("the pitch jumps from %.1f to %.1f Hz at %.3f s", a, b, at)
		}
	}
	x := v.Render(44100, DemoSeconds)
	if peak := max(slices.Max(x), -slices.Min(x)); !(0.2 < peak && peak < 0.7) {
		t.Errorf("peak %g, want 0.2 to 0.7", peak)
	}
}

func BenchmarkSecondOfVoice(b *testing.B) {
	for b.Loop() {
		Voice{Pitch: Vibrato(220, 6, 50)}.Render(48000, 1)
	}
}
