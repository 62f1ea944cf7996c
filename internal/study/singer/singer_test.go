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
		s.Recordings = append(s.Recordings, Recording{Samples: takeAt(rate, i)})
	}
	return s
}

func takeAt(rate float64, seed uint64) []Sample {
	h := usual
	h[logRate], h[key] = math.Log(rate), 62
	return h.sing(rand.New(rand.NewPCG(seed, uint64(rate))))
}

func TestSamplesMeasureTheHabits(t *testing.T) {
	random := rand.New(rand.NewPCG(1, 1))
	h := usual
	h[key], h[skew], h[tremoloPhase], h[delay] = 62, 0.5, math.Pi/2, 0.5
	samples := slices.Concat(h.sing(random), h.sing(random), h.sing(random))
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
	for _, set := range []FeatureSet{Rich, Paper} {
		m := Fitted.Fit(singers, set)
		id := m.Identify(takeAt(5.5, 9))
		if best := id.Candidates[0]; id.Verdict != Match || best.Name != "quick" || best.Probability < 0.9 ||
			math.Abs(best.Probability+id.Candidates[1].Probability-1) > 1e-9 {
			t.Errorf("%s: an enrolled singer gave %+v", set, id)
		}
		if id := m.Identify(takeAt(8.5, 9)); id.Verdict != Nobody {
			t.Errorf("%s: a stranger gave %+v", set, id)
		}
		brief := takeAt(5.5, 9)[:1]
		brief[0].Cycles = 3
		if id := m.Identify(brief); id.Verdict != TooLittleVibrato || len(id.Candidates) != 0 {
			t.Errorf("%s: three cycles gave %+v", set, id)
		}
	}
}

func TestEvaluateNeverTrainsOnACopy(t *testing.T) {
	one := Recording{Samples: takeAt(7, 1)}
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
	old := Recording{"aria.wav", "00ff", []Sample{{6.5, 5.9, 80, 440, 0.04, 0.1, 0.47, 0.7, 1.02, 0.2, 0.8, 1.1, -0.5, Coupling{}}}}
	if want := []Singer{{"Zoë", []Recording{old}}}; !reflect.DeepEqual(p.Singers, want) {
		t.Fatalf("got %+v", p.Singers)
	}
	p.Enroll("ZOË", old)
	if s := p.Enroll("zoë", Recording{Samples: takeAt(6, 1)}); s.Name != "Zoë" || len(s.Recordings) != 2 {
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
		{`"bloom"`, `"coupling": {"correlation": [7]}, "bloom"`, "its coupling is out of range"},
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
	f.Add(strings.Replace(sampleText(f), `"bloom"`, `"coupling": {"correlation": [0.5], "cycles": [3]}, "bloom"`, 1))
	samples := takeAt(6, 1)
	f.Fuzz(func(t *testing.T, text string) {
		p, err := parseProfiles(text)
		if err != nil {
			return
		}
		for _, c := range Fitted.Fit(p.Singers, Rich).Identify(samples).Candidates {
			if !(c.Probability >= 0 && c.Probability <= 1) {
				t.Fatalf("probability %g", c.Probability)
			}
		}
	})
}
