package singer

import (
	"math"
	"math/cmplx"
	"testing"

	"github.com/vibfx/vibfx/internal/pitch"
	"github.com/vibfx/vibfx/internal/study/analysis"
	"github.com/vibfx/vibfx/internal/synth"
)

func response(hz, resonance float64) complex128 { return 1 + 4/complex(1, (hz-resonance)/300) }

// resonantNote has one fixed vibrato, in a voice with one resonance.
func resonantNote(hz, resonance float64) Recording {
	const sampleRate = 16000
	sound := synth.Voice{
		Pitch: func(t float64) float64 { return hz * math.Exp2(70*math.Sin(2*math.Pi*5.5*t)/1200) },
		Timbre: func(k int, at float64) complex128 {
			return response(at, resonance) / complex(float64(k*k), 0)
		},
	}.Render(sampleRate, 1.5)
	return measured(sound, sampleRate)
}

func TestCouplingTracesAResonance(t *testing.T) {
	const peak = lowerBands + 6 // the band that starts at the resonance
	hz := func(band float64) float64 { return lowestBandHz * math.Exp2(band*bandCents/1200) }
	c := resonantNote(150, hz(peak)).Coupling
	for k := peak - 5; k < peak+5; k++ {
		gain := cmplx.Abs(response(hz(float64(k+1)), hz(peak)) / response(hz(float64(k)), hz(peak)))
		if want := math.Tanh(20 * math.Log10(gain) / bandCents / steepSwell); math.Abs(c.Swell[k]-want) > 0.03 {
			t.Errorf("band %d swells by %g, want %.2f", k, c.Swell[k], want)
		}
	}
	if lead := max(c.Lead[peak-1], c.Lead[peak]); lead > -0.8 {
		t.Errorf("partials in the resonance lead by %g, want them to lag", lead)
	}
}

func TestCouplingTellsApartSingersWithOneVibrato(t *testing.T) {
	if right, tests := Fitted.Evaluate(resonantSingers(), Vibrato).Files.Total(); right != 9 || tests != 9 {
		t.Errorf("%d of %d are right", right, tests)
	}
}

func TestProfilesWithoutCouplingStandBesideThoseWithIt(t *testing.T) {
	old := singerAt("old", 4.5)
	for i := range old.Recordings {
		old.Recordings[i].Coupling = Coupling{}
	}
	singers := []Singer{old, singerAt("new", 6.5)}
	if names := Uncoupled(singers); len(names) != 1 || names[0] != "old" {
		t.Errorf("%v have no coupling", names)
	}
	m := Fitted.Fit(singers, Rich)
	for name, rate := range map[string]float64{"old": 4.5, "new": 6.5} {
		if id := m.Identify(takeAt(rate, 9)); id.Verdict != Match || id.Candidates[0].Name != name {
			t.Errorf("%s gave %+v", name, id)
		}
	}
}

func TestVersion2OpensWhole(t *testing.T) {
	p, err := Load("testdata/version2.json")
	if err != nil {
		t.Fatal(err)
	}
	r := p.Singers[0].Recordings[0]
	if s, c := r.Samples[0], r.Coupling; s.Rate != 5.9 || r.Sustained[0].Rate != 5.85 || s.MedianRate != 5.8 || s.MedianExtent != 82 ||
		c.Swell[bands-1] != 0.25 || c.Lead[bands-1] != -0.15 || c.Cycles[bands-1] != 8.7 {
		t.Errorf("got %+v", r)
	}
}

func TestOnlyThreeCleanCyclesAreSustained(t *testing.T) {
	const sampleRate, rate = 8000, 5.5
	for cycles, want := range map[float64]int{2: 0, 6: 1} {
		sound := synth.Voice{Timbre: synth.Ah, Pitch: func(t float64) float64 {
			return 220 * math.Exp2(60*math.Sin(2*math.Pi*min(max(rate*(t-0.3), 0), cycles))/1200)
		}}.Render(sampleRate, 2)
		got := analysis.Analyze(pitch.Track(sound, sampleRate, pitch.Auto)).Sustained()
		if len(got) != want || want > 0 && math.Abs(got[0].Rate-rate) > 0.1 {
			t.Errorf("%g cycles gave %+v", cycles, got)
		}
	}
}
