package analysis

import (
	"math"
	"testing"

	"github.com/vibfx/vibfx/effect"
	"github.com/vibfx/vibfx/internal/pitch"
)

func TestDefaultIsWithinOneAndThreePerCent(t *testing.T) {
	for _, tr := range trials(0, 3) {
		if rate, extent := tr.errors(Analyze(tr.contour)); rate > 1 || extent > 3 {
			t.Errorf("%s: errors of %.1f %% in rate and %.1f %% in extent", tr.name, rate, extent)
		}
	}
}

func TestEveryMethodFindsAndMeasuresASine(t *testing.T) {
	tr, straight := newTrial(5.6, 50, 0, 0.5, 4), newTrial(5.6, 0, 0, 0.5, 4)
	for _, m := range Methods() {
		t.Run(m.String(), func(t *testing.T) {
			if parsed, err := ParseMethod(m.String()); parsed != m || err != nil {
				t.Errorf("its name parses as %v, %v", parsed, err)
			}
			s := onlySection(t, tr.analyze(t, m, nil))
			near(t, "start", s.Start, trialOnset, 0.35)
			near(t, "end", s.End, trialSeconds, 0.1)
			// Lee, Dong and Chan's own errors are 6 and 9 per cent.
			rate, extent := tr.errors(tr.analyze(t, m, &tr.vibrato))
			near(t, "per cent of rate", rate, 0, 2)
			near(t, "per cent of extent", extent, 0, 7)
			if r := straight.analyze(t, m, nil); r.Verdict != Straight {
				t.Errorf("a straight note is %q", r.Verdict)
			}
		})
	}
}

// Rossignol's claim: prediction sharpens the rate read from 0.3 s.
func TestPredictionHelpsAShortWindow(t *testing.T) {
	c := drawn(1, swings(4.3, 50, always))
	var with, without float64
	for i := range 40 {
		x := excerpt{c.Cents, i, i + frames(0.3)}
		plain, _ := strongestRate(centred(atPaperRate(x.values())), paperRate, 512)
		with, without = with+math.Abs(autoregressive(x).Rate-4.3), without+math.Abs(plain-4.3)
	}
	if with > without/2 {
		t.Errorf("mean error %.3f Hz with prediction, %.3f Hz without", with/40, without/40)
	}
}

// Lee's claim: the shape does not matter, where it does to a fitted sine.
func TestAutocorrelationTakesAnyShape(t *testing.T) {
	c := drawn(2, func(t float64) float64 { return 50 * shapes[2].at(2*math.Pi*4.5*t) })
	x := excerpt{c.Cents, 0, len(c.Cents)}
	near(t, "extent by autocorrelation", autocorrelation(x).Extent, 50, 1)
	near(t, "extent of the fitted sine", likelihood(x).Extent, 50/1.1, 1)
}

func TestSummary(t *testing.T) {
	var sections []Section
	for _, e := range []Estimate{{Rate: 5, Extent: 20}, {Rate: 6, Extent: 60}, {Rate: 7, Extent: 220}} {
		sections = append(sections, Section{Span: Span{0, 1}, Estimate: e})
	}
	s := Summarize(sections)
	if s.Rate != 6 || s.Extent != 100 || *s.Covariance != [2][2]float64{{1, 100}, {100, 11200}} {
		t.Errorf("means %g, %g and covariance %v", s.Rate, s.Extent, *s.Covariance)
	}
	if s.Rates.Counts[12] != 1 || len(s.Extents.Counts) != 23 || s.Extents.Counts[22] != 1 {
		t.Errorf("histograms %v and %v", s.Rates, s.Extents)
	}
	if Summarize(sections[:1]).Covariance != nil || Summarize(nil).Rate != 0 {
		t.Error("too few sections have figures")
	}
}

func TestHabit(t *testing.T) {
	vibrato := swings(6.2, 70, Span{0.4, 3})
	c := drawn(3, func(t float64) float64 { return vibrato(t) * min(1, (t-0.4)/0.5) })
	for i := range c.LevelDB {
		c.LevelDB[i] += 1.5 / 70 * vibrato(float64(i)*pitch.Step)
	}
	got := Preset(Analyze(c).Sections)
	near(t, "rate", got[effect.Rate], 6.2, 0.05)
	near(t, "extent", got[effect.Extent], 70, 1)
	near(t, "delay", got[effect.Delay], 400, 130)
	near(t, "delay and attack", got[effect.Delay]+got[effect.Attack], 900, 150)
	near(t, "tremolo", got[effect.Tremolo], 1.5, 0.1)
	near(t, "variation", got[effect.Variation], 0, 0.1)
	if shape := effect.Shape.Format(got[effect.Shape]); shape != "sine" || Preset(nil) != nil {
		t.Errorf("shape %s, and %v from nothing", shape, Preset(nil))
	}
}

func TestSoundWindows(t *testing.T) {
	ramp := make([]float32, 100_000)
	for i := range ramp {
		ramp[i] = float32(i) / 131072
	}
	sound, window := SoundOf(ramp, 1000), make([]float64, 4)
	for _, at := range []int{0, 50_000, 49_100, 99_999} {
		sound.Window(window, float64(at)/1000)
		for i, got := range window {
			want := 0.0
			if k := at + i - 2; 0 <= k && k < len(ramp) {
				want = float64(ramp[k])
			}
			near(t, "a sample", got, want, 0)
		}
	}
	if len(sound.kept) > len(ramp)/3 || sound.Err() != nil {
		t.Errorf("%d samples are kept, error %v", len(sound.kept), sound.Err())
	}
}
