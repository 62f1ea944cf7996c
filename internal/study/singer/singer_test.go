package singer

import (
	"math"
	"math/rand/v2"
	"os"
	"path/filepath"
	"reflect"
	"slices"
	"strings"
	"testing"

	"github.com/vibfx/vibfx/internal/study/analysis"
)

const version1 = "testdata/version1.json"

// singerAt has three takes of a habitual rate.
func singerAt(name string, rate float64) Singer {
	s := Singer{Name: name}
	for i := range uint64(3) {
		s.Recordings = append(s.Recordings, takeAt(rate, i))
	}
	return s
}

func takeAt(rate float64, seed uint64) Recording {
	h := usual
	h[logRate], h[key] = math.Log(rate), 62
	return h.sing(rand.New(rand.NewPCG(seed, uint64(rate))))
}

func TestSamplesMeasureTheHabits(t *testing.T) {
	random := rand.New(rand.NewPCG(1, 1))
	h := usual
	h[key], h[skew], h[tremoloPhase], h[delay] = 62, 0.5, math.Pi/2, 0.5
	samples := slices.Concat(h.sing(random).Samples, h.sing(random).Samples, h.sing(random).Samples)
	for name, c := range map[string]struct {
		of        func(Sample) float64
		low, high float64
	}{
		"rate":          {func(s Sample) float64 { return s.Rate }, 5.3, 5.7},
		"extent":        {func(s Sample) float64 { return s.Extent }, 50, 75},
		"delay":         {func(s Sample) float64 { return s.Delay }, 0.45, 0.75},
		"rise":          {func(s Sample) float64 { return s.Rise }, 0.35, 0.46},
		"tremolo":       {func(s Sample) float64 { return s.Tremolo }, 0.7, 1.4},
		"tremolo phase": {func(s Sample) float64 { return s.TremoloPhase }, 1.1, 2},
	} {
		var values []float64
		for _, s := range samples {
			values = append(values, c.of(s))
		}
		if median := analysis.Median(values); median < c.low || median > c.high {
			t.Errorf("%s is %.3f, want %g to %g", name, median, c.low, c.high)
		}
	}
}

func TestVerdicts(t *testing.T) {
	singers := []Singer{singerAt("slow", 4), singerAt("quick", 5.5)}
	for _, set := range []FeatureSet{Rich, Vibrato, Paper} {
		m := Fitted.Fit(singers, set)
		id := m.Identify(takeAt(5.5, 9))
		if best := id.Candidates[0]; id.Verdict != Match || best.Name != "quick" || best.Probability < 0.9 ||
			math.Abs(best.Probability+id.Candidates[1].Probability-1) > 1e-9 {
			t.Errorf("%s: an enrolled singer gave %+v", set, id)
		}
		if id := m.Identify(takeAt(8.5, 9)); id.Verdict != Nobody {
			t.Errorf("%s: a stranger gave %+v", set, id)
		}
		brief := Recording{Samples: takeAt(5.5, 9).Samples[:1]}
		brief.Samples[0].Cycles = 3
		if id := m.Identify(brief); id.Verdict != TooLittleVibrato || len(id.Candidates) != 0 {
			t.Errorf("%s: three cycles gave %+v", set, id)
		}
	}
}

func TestTheVibratoSetIgnoresThePitch(t *testing.T) {
	singers, take, higher := []Singer{singerAt("slow", 5.2), singerAt("quick", 5.5)}, takeAt(5.5, 9), takeAt(5.5, 9)
	for i := range higher.Samples {
		higher.Samples[i].Pitch *= 4
	}
	for i := range higher.Sustained {
		higher.Sustained[i].Pitch *= 4
	}
	for _, profiles := range [][]Singer{singers, append(singers, Singer{"old", []Recording{{Samples: takeAt(7, 1).Samples}}})} {
		for set, same := range map[FeatureSet]bool{Vibrato: true, Rich: false} {
			if m := Fitted.Fit(profiles, set); reflect.DeepEqual(m.Identify(take), m.Identify(higher)) != same {
				t.Errorf("%s, %d singers: %+v, and higher %+v", set, len(profiles), m.Identify(take), m.Identify(higher))
			}
		}
	}
}

func TestBriefSectionsDoNotSwayThePapersFeatures(t *testing.T) {
	m, take := Fitted.Fit([]Singer{singerAt("slow", 5), singerAt("quick", 5.5)}, Paper), takeAt(5.5, 9)
	want, brief := m.Identify(take).Candidates, take.Samples[0]
	brief.Cycles, brief.Rate = 2.5, 4
	take.Samples = append(take.Samples, brief, brief) // which are not among the sustained
	if got := m.Identify(take).Candidates; !slices.Equal(got, want) {
		t.Errorf("got %v, want %v", got, want)
	}
}

func TestOneSingerOfOneRecordingIsEnough(t *testing.T) {
	m := Fitted.Fit([]Singer{{"only", []Recording{takeAt(5.5, 1)}}}, Rich)
	if own, stranger := m.Identify(takeAt(5.5, 9)), m.Identify(takeAt(8.5, 9)); own.Verdict != Match || stranger.Verdict != Nobody {
		t.Errorf("the singer gave %+v, and a stranger %+v", own, stranger)
	}
}

func TestEvaluateNeverTrainsOnACopy(t *testing.T) {
	one := takeAt(7, 1)
	e := Fitted.Evaluate([]Singer{singerAt("slow", 4), {"twice", []Recording{one, one}}}, Rich)
	if want := (Confusion{{3, 0}, {0, 0}}); !reflect.DeepEqual(e.Files, want) {
		t.Errorf("got %v, want %v", e.Files, want)
	}
}

func TestVersion1OpensWholeAndIsAddedTo(t *testing.T) {
	p, err := Load(version1)
	if err != nil {
		t.Fatal(err)
	}
	old := Recording{Name: "aria.wav", Fingerprint: "00ff", Samples: []Sample{{6.5, 5.9, 80, 440, 0, 0, 0.04, 0.1, 0.47, 0.7, 1.02, 0.2, 0.8, 1.1, -0.5}}}
	if want := []Singer{{"Zoë", []Recording{old}}}; !reflect.DeepEqual(p.Singers, want) {
		t.Fatalf("got %+v", p.Singers)
	}
	p.Enroll("ZOË", old)
	take := takeAt(6, 1)
	take.sections, take.notes = nil, nil // which are not stored
	if s := p.Enroll("zoë", take); s.Name != "Zoë" || len(s.Recordings) != 2 {
		t.Errorf("enrolled as %v", s)
	}
	path := filepath.Join(t.TempDir(), "p.json")
	if err := p.Save(path); err != nil {
		t.Fatal(err)
	}
	if again, err := Load(path); err != nil || !reflect.DeepEqual(again, p) {
		t.Errorf("got %+v, %v", again, err)
	}
}

func sampleText(t testing.TB) string {
	t.Helper()
	data, err := os.ReadFile(version1)
	if err != nil {
		t.Fatal(err)
	}
	return string(data)
}

func TestDamageIsRefused(t *testing.T) {
	for _, c := range [][3]string{
		{`"version": 1`, `"version": 7`, "version 7 needs a newer vibfx"},
		{`"samples"`, `"sustained": [{}], "samples"`, "its rate is missing"},
		{`"bloom"`, `"median_rate_hz": -1, "bloom"`, "its rate is missing or out of range"},
		{`"samples"`, `"coupling": {"swell": [7]}, "samples"`, "its coupling is out of range"},
		{`"samples"`, `"timbre": [1e300], "samples"`, "its timbre is out of range"},
		{`"rate_hz": 5.9,`, "", "its rate is missing"},
		{`"Zoë"`, `""`, "no name"},
		{"]\n}", "", "damaged"},
	} {
		if _, err := parseProfiles(strings.Replace(sampleText(t), c[0], c[1], 1)); err == nil || !strings.Contains(err.Error(), c[2]) {
			t.Errorf("without %s: %v, want %q", c[0], err, c[2])
		}
	}
}

func FuzzParseProfiles(f *testing.F) {
	f.Add(sampleText(f))
	f.Add(strings.Replace(sampleText(f), `"samples"`, `"coupling": {"swell": [0.5], "lead": [-1], "cycles": [3]}, "samples"`, 1))
	f.Add(strings.Replace(sampleText(f), `"samples"`, `"coupling": {"cycles": [3]}, "timbre": [20, -3.5], "samples"`, 1))
	take := takeAt(6, 1)
	f.Fuzz(func(t *testing.T, text string) {
		p, err := parseProfiles(text)
		if err != nil {
			return
		}
		for _, c := range Fitted.Fit(p.Singers, Rich).Identify(take).Candidates {
			if !(c.Probability >= 0 && c.Probability <= 1) {
				t.Fatalf("probability %g", c.Probability)
			}
		}
	})
}
