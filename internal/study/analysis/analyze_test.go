package analysis

import (
	"context"
	"errors"
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/vibfx/vibfx/internal/pitch"
	"github.com/vibfx/vibfx/internal/synth"
)

// base is a pitch near E4, in cents.
const base = 10000

// drawn makes a contour at a steady level from a curve of cents above base.
func drawn(seconds float64, curve synth.Curve) pitch.Contour {
	var c pitch.Contour
	for i := range frames(seconds) {
		c.Cents, c.LevelDB = append(c.Cents, base+curve(float64(i)*pitch.Step)), append(c.LevelDB, -20)
	}
	return c
}

// swings is a sine that sounds during a span.
func swings(rate, extent float64, during Span) synth.Curve {
	return func(t float64) float64 {
		if t < during.Start || t > during.End {
			return 0
		}
		return extent * math.Sin(2*math.Pi*rate*(t-during.Start))
	}
}

var always = Span{0, 1e9}

// melody goes through so many semitones, each for so many seconds, with a glide of 60 ms.
func melody(seconds float64, semitones ...float64) synth.Curve {
	return func(t float64) float64 {
		i := int(t / seconds)
		from, to := semitones[max(i-1, 0)%len(semitones)], semitones[i%len(semitones)]
		return 100 * (from + (to-from)*(1-math.Cos(math.Pi*min(1, (t-float64(i)*seconds)/0.06)))/2)
	}
}

func near(t *testing.T, what string, got, want, tolerance float64) {
	t.Helper()
	if !(math.Abs(got-want) <= tolerance) {
		t.Errorf("%s = %.4g, want %.4g ± %.2g", what, got, want, tolerance)
	}
}

func onlySection(t *testing.T, r *Result) Section {
	t.Helper()
	if len(r.Sections) != 1 || r.Verdict != HasVibrato {
		t.Fatalf("%d sections and the verdict %q, want one of vibrato", len(r.Sections), r.Verdict)
	}
	return r.Sections[0]
}

func TestSectionEdgesDelayAndCycles(t *testing.T) {
	r := Analyze(drawn(3, swings(6, 50, Span{0.7, 2.2})))
	s := onlySection(t, r)
	near(t, "start", s.Start, 0.7, 0.03)
	near(t, "end", s.End, 2.2, 0.03)
	near(t, "delay", s.Delay, 0.7, 0.03)
	near(t, "pitch", s.Cents, base, 1)
	near(t, "regularity", s.Regularity, 1, 0.05)
	near(t, "confidence", s.Confidence, 1, 0.05)
	near(t, "cycles", float64(len(s.Cycles)), 8, 0)
	for _, c := range s.Cycles {
		near(t, "a cycle's rate", c.Rate, 6, 0.1)
		near(t, "a cycle's extent", c.Extent, 50, 1)
	}
	near(t, "the midline's top", slices.Max(r.Midline), base, 8)
	near(t, "the midline's bottom", slices.Min(r.Midline), base, 8)
}

func TestVibratoWiderThanTheStepsIsPartedIntoNotes(t *testing.T) {
	steps := []float64{0, 2, 1, 5}
	tune, vibrato := melody(1, steps...), swings(5.7, 120, always)
	r := Analyze(drawn(4, func(t float64) float64 { return tune(t) + vibrato(t) }))
	if len(r.Notes) != 4 || len(r.Sections) != 4 {
		t.Fatalf("%d notes and %d sections, want 4 of each", len(r.Notes), len(r.Sections))
	}
	for i, s := range r.Sections {
		near(t, "a note's start", r.Notes[s.Note].Start, float64(i), 0.1)
		near(t, "a note's pitch", r.Notes[s.Note].Cents, base+100*steps[i], 5)
		near(t, "rate", s.Rate, 5.7, 0.17)
		near(t, "extent", s.Extent, 120, 4)
	}
}

func TestSixCentsIsFoundWhenRegular(t *testing.T) {
	for i, rate := range []float64{4, 5, 6, 7, 8} {
		tr := newTrial(rate, 6, 0, 0.4, uint64(i))
		if wrong := tr.misjudged(Analyze(tr.contour)); wrong > 12 {
			t.Errorf("%s: %.0f %% of the time is misjudged", tr.name, wrong)
		}
	}
}

func TestOtherMovementIsNotVibrato(t *testing.T) {
	random := rand.New(rand.NewPCG(1, 1))
	for name, c := range map[string]pitch.Contour{
		"scale":      drawn(4, melody(0.16, 0, 2, 4, 5, 7, 5, 4, 2)),
		"arpeggio":   drawn(4, melody(0.12, 0, 4, 7, 12, 7, 4)),
		"neighbours": drawn(4, melody(0.3, 0, 1, 0, -1)),
		"trill":      drawn(4, func(t float64) float64 { return 50 * math.Tanh(3*math.Sin(2*math.Pi*6*t)) }),
		"siren":      drawn(4, swings(0.6, 600, always)),
		"ornament":   drawn(2, swings(6, 100, Span{1, 1.25})),
		"flutter":    drawn(2, swings(16, 30, always)),
		"jitter":     drawn(60, func(float64) float64 { return 5 * random.NormFloat64() }),
	} {
		if r := Analyze(c); len(r.Sections) > 0 {
			t.Errorf("%s: vibrato at %v", name, r.Sections[0].Span)
		}
	}
}

func TestTrackerErrorsAreMended(t *testing.T) {
	c := drawn(2, swings(5, 120, always))
	want := slices.Clone(c.Cents)
	erase(c.Cents[55:66])   // on a slope
	erase(c.Cents[126:134]) // over a crest
	c.Cents[200] += 700
	for i := 280; i < 295; i++ {
		c.Cents[i] -= 1200
	}
	r := Analyze(c)
	near(t, "extent", onlySection(t, r).Extent, 120, 2)
	for i, v := range r.Cents {
		near(t, "a repaired frame", v, want[i], 12)
	}
}

func TestAConsonantPartsNotes(t *testing.T) {
	c := drawn(1, synth.Constant(0))
	erase(c.Cents[100:112])
	c.LevelDB[106] = -35
	near(t, "notes", float64(len(Analyze(c).Notes)), 2, 0)
}

func TestTremolo(t *testing.T) {
	c := drawn(2, swings(6, 40, always))
	for i := range c.LevelDB {
		c.LevelDB[i] += 2 * math.Sin(2*math.Pi*6*float64(i)*pitch.Step+1)
	}
	for _, m := range Methods() {
		if m.NeedsSound() {
			continue
		}
		r, _ := Options{Method: m}.Analyze(t.Context(), c)
		got := onlySection(t, r).Tremolo
		near(t, m.String()+" rate", got.Rate, 6, 0.1)
		near(t, m.String()+" extent", got.Extent, 2, 0.2)
		near(t, m.String()+" phase", got.Phase, 1, 0.05)
	}
}

// The note swells, and then dies away in a room while the tracker still follows it.
func TestADyingNoteIsNotTremolo(t *testing.T) {
	for _, decay := range []float64{25, 60, 150} { // dB a second
		c := drawn(1.2+40/decay, swings(6, 40, always))
		for i := range c.LevelDB {
			at := float64(i) * pitch.Step
			c.LevelDB[i] += 0.9*math.Sin(2*math.Pi*6*at) + 5*min(at, 1.2) - 200*max(0, 0.1-at) - decay*max(0, at-1.2)
		}
		s := onlySection(t, Analyze(c))
		near(t, "end", s.End, 1.2+fadedDB/decay, 0.1)
		near(t, "tremolo", s.Tremolo.Extent, 0.9, 0.15)
		r, _ := Options{Span: &always}.Analyze(t.Context(), c)
		near(t, "tremolo of the whole", onlySection(t, r).Tremolo.Extent, 0.9, 0.15)
	}
}

func TestADiminuendoStillSounds(t *testing.T) {
	c := drawn(3, swings(6, 40, always))
	for i := range c.LevelDB {
		c.LevelDB[i] -= 9 * float64(i) * pitch.Step
	}
	s := onlySection(t, Analyze(c))
	near(t, "end", s.End, 3, 0.05)
	near(t, "tremolo", s.Tremolo.Extent, 0, 0.05)
}

func TestVibratoIsFollowedThroughAQuickScale(t *testing.T) {
	tune, vibrato := melody(0.3, 0, 2, 4, 5, 7, 9, 11, 12, 14, 16), swings(6.2, 110, always)
	var found tally
	r := Analyze(drawn(3, func(t float64) float64 { return tune(t) + vibrato(t) }))
	if found.add([]Span{{0, 3}}, r); found.right < 2.5 {
		t.Errorf("%.1f s of 3 were found", found.right)
	}
	near(t, "rate", Summarize(r.Sections).Rate, 6.2, 0.3)
	near(t, "extent", Summarize(r.Sections).Extent, 110, 20)
}

func TestVerdicts(t *testing.T) {
	noise, silence := drawn(2, synth.Constant(math.NaN())), drawn(2, synth.Constant(math.NaN()))
	for i := range silence.LevelDB {
		silence.LevelDB[i] = -120
	}
	for _, c := range []struct {
		contour pitch.Contour
		want    Verdict
	}{
		{pitch.Contour{}, TooShort},
		{drawn(0.2, swings(6, 50, always)), TooShort},
		{silence, Silent},
		{noise, Unpitched},
		{drawn(2, synth.Constant(0)), Straight},
		{drawn(2, swings(1.3, 400, always)), Unsustained},
	} {
		if got := Analyze(c.contour).Verdict; got != c.want {
			t.Errorf("verdict = %q, want %q", got, c.want)
		}
	}
}

func TestASpanIsOneSection(t *testing.T) {
	c := drawn(3, swings(5, 30, always))
	erase(c.Cents[300:322])
	for _, s := range []Span{{0.45, 0.65}, {0.5, math.Inf(1)}} {
		r, _ := Options{Span: &s}.Analyze(t.Context(), c)
		got := onlySection(t, r)
		near(t, "start", got.Start, s.Start, 0.001)
		near(t, "end", got.End, min(s.End, 3), 0.001)
		near(t, "rate", got.Rate, 5, 0.1)
		near(t, "extent", got.Extent, 30, 2)
	}
}

func TestCancelling(t *testing.T) {
	ctx, cancel := context.WithCancel(t.Context())
	cancel()
	if _, err := (Options{}).Analyze(ctx, drawn(1, synth.Constant(0))); !errors.Is(err, context.Canceled) {
		t.Errorf("error = %v", err)
	}
}

// Whatever the contour and the span, every figure is finite and the sections are in order.
func TestWildContours(t *testing.T) {
	for seed := range uint64(450) {
		random := rand.New(rand.NewPCG(seed, 2))
		scale := func(top float64) float64 { return top * math.Pow(float64(random.IntN(8))/7, 3) }
		vibrato, noise, slope := swings(scale(30), scale(600), always), scale(60), scale(1000)
		c := drawn(scale(2), func(t float64) float64 { return vibrato(t) + noise*random.NormFloat64() + slope*t })
		for i := range c.Cents {
			if c.LevelDB[i] += noise / 10 * random.NormFloat64(); random.IntN(100) == 0 {
				erase(c.Cents[i:min(len(c.Cents), i+random.IntN(30))])
			}
		}
		o := Options{Method: Method(seed % uint64(methodCount)), Sound: SoundOf(make([]float32, 100), 8000)}
		if start := scale(1); random.IntN(2) == 0 {
			o.Span = &Span{start, start + scale(2)}
		}
		r, err := o.Analyze(t.Context(), c)
		if err != nil {
			t.Fatal(err)
		}
		end := 0.0
		for _, s := range r.Sections {
			sum := s.Rate + s.Extent + s.Confidence + s.Cents + s.Delay + s.Regularity + s.Tremolo.Rate + s.Tremolo.Extent + s.Tremolo.Confidence + s.Tremolo.Phase
			for _, cycle := range s.Cycles {
				sum += cycle.Rate + cycle.Extent
			}
			if math.IsNaN(0*sum) || s.Start < end || s.End <= s.Start {
				t.Fatalf("seed %d: %+v", seed, s)
			}
			end = s.End
		}
	}
}

func BenchmarkAnalyze(b *testing.B) {
	tune, vibrato := melody(1.5, 0, 2, 4, 7), swings(5.7, 60, always)
	c := drawn(60, func(t float64) float64 { return tune(t) + vibrato(t) })
	for b.Loop() {
		Analyze(c)
	}
}

func TestAFewUnevenSwingsAreDoubtful(t *testing.T) {
	ornament := Section{Span: Span{0, 0.8}, Estimate: Estimate{Rate: 4, Extent: 140, Confidence: 0.05}}
	inAHall := Section{Span: Span{0, 2}, Estimate: Estimate{Rate: 6, Extent: 20, Confidence: 0.05}}
	if !doubtful(ornament) || doubtful(inAHall) {
		t.Errorf("the ornament is doubtful: %v; the long vibrato: %v", doubtful(ornament), doubtful(inAHall))
	}
}
