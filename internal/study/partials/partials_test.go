package partials

import (
	"math"
	"testing"

	"github.com/vibfx/vibfx/internal/pitch"
	"github.com/vibfx/vibfx/internal/study/analysis"
)

// Each harmonic of a wide vibrato gets an AM of its own. The contour handed in
// is too shallow, so the frequencies must come from the sound.
func TestMeasureFindsEachHarmonicsModulation(t *testing.T) {
	const (
		sampleRate, seconds = 16000, 2
		hz, rate, extent    = 300.0, 5.5, 100.0
		harmonics           = 12
	)
	depth := func(h int) float64 { return 0.04 * float64(h) }
	lead := func(h int) float64 { return 0.5*float64(h) - 3.2 }
	samples, phase := make([]float32, seconds*sampleRate), 0.0
	for i := range samples {
		swing := 2 * math.Pi * rate * float64(i) / sampleRate
		phase += 2 * math.Pi * hz * math.Exp2(extent*math.Sin(swing)/1200) / sampleRate
		for h := 1; h <= harmonics; h++ {
			samples[i] += float32(0.2 / float64(h) * (1 + depth(h)*math.Sin(swing+lead(h))) * math.Sin(float64(h)*phase))
		}
	}
	cents := make([]float64, seconds/pitch.Step)
	for i := range cents {
		cents[i] = pitch.Cents(hz) + 0.95*extent*math.Sin(2*math.Pi*rate*float64(i)*pitch.Step)
	}
	section := analysis.Section{Span: analysis.Span{Start: 0.2, End: 1.8}, Estimate: analysis.Estimate{Rate: rate}}

	all := Measure(analysis.SoundOf(samples, sampleRate), cents, section, Most)
	if len(all) != 23 {
		t.Fatalf("%d partials, want the 23 that fit under half the sample rate", len(all))
	}
	for _, p := range all[:harmonics] {
		h := p.Number
		for name, c := range map[string][3]float64{
			"frequency":  {analysis.Median(p.Hz) / float64(h), hz, 2},
			"amplitude":  {analysis.Median(p.Amplitude) * float64(h), 0.2, 0.01},
			"AM index":   {p.AMIndex, 2 * depth(h) / (1 + depth(h)), 0.02},
			"FM index":   {p.FMIndex, 2 * extent, 3},
			"FM percent": {p.FMPercent(), 11.56, 0.2},
			"phase":      {p.Phase, lead(h), 0.05},
		} {
			if !(math.Abs(c[0]-c[1]) <= c[2]) {
				t.Errorf("partial %d: %s = %.3f, want %.3f", h, name, c[0], c[1])
			}
		}
	}
}

func TestSilenceGivesFiniteFigures(t *testing.T) {
	cents := []float64{math.NaN(), 10000, 10000, math.NaN()}
	section := analysis.Section{Span: analysis.Span{End: 0.02}, Estimate: analysis.Estimate{Rate: 5}}
	p := Measure(analysis.SoundOf(nil, 8000), cents, section, 1)[0]
	if !(p.AMIndex == 0 && p.FMIndex < 1e-6 && !math.IsNaN(p.Phase)) {
		t.Errorf("%+v", p)
	}
}
