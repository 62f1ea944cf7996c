package singer

import (
	"math"
	"slices"
	"testing"

	"github.com/vibfx/vibfx/internal/pitch"
	"github.com/vibfx/vibfx/internal/study/analysis"
	"github.com/vibfx/vibfx/internal/synth"
)

// resonantNote has one fixed vibrato, in a voice with one resonance.
func resonantNote(hz, resonance float64) []Sample {
	const sampleRate = 16000
	sound := synth.Voice{
		Pitch: func(t float64) float64 { return hz * math.Exp2(70*math.Sin(2*math.Pi*5.5*t)/1200) },
		Timbre: func(k int, at float64) complex128 {
			return complex((1+4/(1+square((at-resonance)/300)))/float64(k*k), 0)
		},
	}.Render(sampleRate, 1.5)
	return samplesOf(analysis.Analyze(pitch.Track(sound, sampleRate, pitch.Auto)), analysis.SoundOf(sound, sampleRate))
}

func TestCouplingChangesSignAtAResonance(t *testing.T) {
	c := resonantNote(150, lowestBandHz*math.Sqrt2)[0].Coupling // between bands 5 and 6
	if below, above := slices.Min(c.Correlation[2:5]), slices.Max(c.Correlation[7:10]); below < 0.8 || above > -0.8 {
		t.Errorf("correlations %v", c.Correlation)
	}
}

func TestCouplingTellsApartSingersWithOneVibrato(t *testing.T) {
	var singers []Singer
	for name, resonance := range map[string]float64{"dark": 2500, "middle": 3100, "bright": 3900} {
		s := Singer{Name: name}
		for _, hz := range []float64{180, 200, 225} {
			s.Recordings = append(s.Recordings, Recording{Samples: resonantNote(hz, resonance)})
		}
		singers = append(singers, s)
	}
	if right, tests := Fitted.Evaluate(singers, Rich).Files.Total(); right != 9 || tests != 9 {
		t.Errorf("%d of %d are right", right, tests)
	}
}

func TestProfilesWithoutCouplingStandBesideThoseWithIt(t *testing.T) {
	old := singerAt("old", 4.5)
	for _, r := range old.Recordings {
		for i := range r.Samples {
			r.Samples[i].Coupling = Coupling{}
		}
	}
	m := Fitted.Fit([]Singer{old, singerAt("new", 6.5)}, Rich)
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
	if s := p.Singers[0].Samples()[0]; s.Rate != 5.9 || s.Coupling.Correlation[bands-1] != 0.25 || s.Coupling.Cycles[bands-1] != 8.7 {
		t.Errorf("got %+v", s)
	}
}
