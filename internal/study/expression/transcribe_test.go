package expression

import (
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/vibfx/vibfx/internal/format/score"
	"github.com/vibfx/vibfx/internal/pitch"
	"github.com/vibfx/vibfx/internal/study/analysis"
)

// tune is two phrases. The second repeats a note.
var tune = []score.Note{
	{Key: 60, Start: 0.3, End: 1}, {Key: 64, Start: 1, End: 1.8}, {Key: 62, Start: 1.8, End: 3.6},
	{Key: 67, Start: 4, End: 4.4}, {Key: 67, Start: 4.4, End: 5.1}, {Key: 65, Start: 5.1, End: 6},
}

func bump(t, centre, halfWidth float64) float64 {
	return (1 + math.Cos(math.Pi*min(1, math.Abs(t-centre)/halfWidth))) / 2
}

// ornaments are one of each kind, made by other formulas than the package's.
func ornaments(t float64) float64 {
	cents := -400*math.Pow(max(0, 0.5-t)/0.2, 2) - 600*math.Pow(max(0, t-5.75)/0.25, 2)
	cents += 220*bump(t, 1.4, 0.08) - 60*bump(t, 1.29, 0.05) - 80*bump(t, 1.51, 0.05)
	if t > 2.1 && t < 3.6 {
		cents += 70 * math.Sin(2*math.Pi*6*(t-2.1))
	}
	return cents
}

// perform sings notes with a bend, a slur between them and a dip in level at each.
func perform(notes []score.Note, bend func(float64) float64) (*analysis.Result, []float64) {
	var c pitch.Contour
	for t := 0.0; t < notes[len(notes)-1].End+0.3; t = timeOf(len(c.Cents)) {
		cents, level := math.NaN(), -90.0
		for i, n := range notes {
			if t >= n.Start && t < n.End {
				cents, level = pitch.KeyCents(float64(n.Key))+bend(t), -20-10*max(bump(t, n.Start, 0.04), bump(t, n.End, 0.04))
				if i > 0 && notes[i-1].End == n.Start {
					cents += 100 * float64(notes[i-1].Key-n.Key) * bump(t, n.Start, 0.05)
				}
			}
		}
		c.Cents, c.LevelDB, c.Clarity = append(c.Cents, cents), append(c.LevelDB, level), append(c.Clarity, 1)
	}
	return analysis.Analyze(c), c.LevelDB
}

func near(t *testing.T, what string, got, want, tolerance float64) {
	t.Helper()
	if !(math.Abs(got-want) <= tolerance) {
		t.Errorf("%s is %.3f, want %g ± %g", what, got, want, tolerance)
	}
}

func kindsOf(expressions []Expression) (kinds []Kind) {
	for _, e := range expressions {
		kinds = append(kinds, e.Kind)
	}
	return kinds
}

func TestAlignFindsTheNotesInAnyKey(t *testing.T) {
	for _, semitones := range []int{0, -12, 5} {
		r, level := perform(tune, func(t float64) float64 { return ornaments(t) + 100*float64(semitones) + 30 })
		a := Align(r, level, tune)
		if a.Semitones != semitones || len(a.Notes) != len(tune) || a.Fit < 0.9 {
			t.Fatalf("%+d semitones: %+v", semitones, a)
		}
		for i, n := range a.Notes {
			near(t, "a note's start", n.Start, tune[i].Start, 0.04)
			near(t, "a note's end", n.End, tune[i].End, 0.04)
		}
	}
}

func TestAlignFindsAnExcerpt(t *testing.T) {
	r, level := perform(tune[1:5], func(float64) float64 { return 0 })
	a := Align(r, level, tune)
	if !slices.EqualFunc(a.Notes, tune[1:5], func(a Note, b score.Note) bool { return a.Key == b.Key }) {
		t.Errorf("%+v", a)
	}
}

// Each note is sung for 0.2 s. The recording starts at a late note of the score,
// and is interrupted by 20 s of something else.
func TestAlignFollowsALongScore(t *testing.T) {
	const notes, first, interruption, each = 4000, 1500, 2500, 40
	random, key := rand.New(rand.NewPCG(1, 2)), 0
	var written []score.Note
	var midline []float64
	var starts []int
	for i := range notes {
		key = (key + 1 + random.IntN(11)) % 12
		written = append(written, score.Note{Key: 60 + key})
		for k := 0; i == interruption && k < 100; k++ {
			midline = append(midline, slices.Repeat([]float64{pitch.KeyCents(60 + 12*random.Float64())}, each)...)
		}
		if i >= first {
			starts, midline = append(starts, len(midline)), append(midline, slices.Repeat([]float64{pitch.KeyCents(float64(62 + key))}, each)...)
		}
	}
	a := Align(&analysis.Result{Midline: midline}, make([]float64, len(midline)), written)
	right := 0
	for _, n := range a.Notes {
		if i, found := slices.BinarySearch(starts, frameAt(n.Start)); found && n.Key == written[first+i].Key+2 {
			right++
		}
	}
	if a.Semitones != 2 || right < len(starts)*98/100 {
		t.Errorf("%+d semitones, and %d of %d notes in their place", a.Semitones, right, len(starts))
	}
}

func TestAnotherSongFitsBadly(t *testing.T) {
	r, level := perform(tune, ornaments)
	other, _ := score.ParseList("C5 C4 F#4 C4 B4 D#4")
	if a := Align(r, level, other); a.Fit > 0.6 {
		t.Errorf("fit %.2f", a.Fit)
	}
}

func TestContexts(t *testing.T) {
	notes := ScoreNotes(append(slices.Clone(tune), score.Note{Key: 60, Start: 6.25, End: 7}))
	for i, want := range []Context{
		{60, 0.7, 0, 4, Beginning}, {64, 0.8, 4, -2, Middle}, {62, 1.8, -2, 0, End},
		{67, 0.4, 0, 0, Beginning}, {67, 0.7, 0, -2, Middle}, {65, 0.9, -2, 0, End}, {60, 0.75, 0, 0, Alone},
	} {
		got := notes[i].Context
		if got.Length = round(got.Length, 3); got != want {
			t.Errorf("note %d: %+v, want %+v", i, got, want)
		}
	}
}

func TestTranscribeRecoversEachKind(t *testing.T) {
	r, level := perform(tune, ornaments)
	aligned := Align(r, level, tune)
	for name, notes := range map[string][]Note{"score": aligned.Notes, "own notes": SungNotes(r, level)} {
		t.Run(name, func(t *testing.T) {
			found := Transcribe(r, notes).Expressions
			if want := []Kind{KindGlissup, KindKobushi, KindVibrato, KindGlissdown}; !slices.Equal(kindsOf(found), want) {
				t.Fatalf("found %v", kindsOf(found))
			}
			up, kobushi, vibrato, down := found[0], found[1], found[2], found[3]
			near(t, "glissup depth", up.Glissando.Depth, 400, 20)
			near(t, "glissup length", up.Length(), 0.2, 0.015)
			near(t, "glissdown depth", down.Glissando.Depth, 580, 20)
			near(t, "glissdown length", down.Length(), 0.25, 0.015)
			for i, want := range []Point{{1.24, 0}, {1.29, -60}, {1.4, 220}, {1.51, -80}, {1.56, 0}} {
				near(t, "kobushi time", kobushi.Time+kobushi.Kobushi[i].Time, want.Time, 0.016)
				near(t, "kobushi cents", kobushi.Kobushi[i].Cents, want.Cents, 12)
			}
			near(t, "rate", vibrato.Vibrato.Mean().Rate, 6, 0.06)
			near(t, "extent", vibrato.Vibrato.Mean().Extent, 70, 2)
			near(t, "delay", vibrato.Delay, 0.3, 0.05)
			for _, e := range found {
				near(t, string(e.Kind)+" error", e.Error, 0, 16)
			}
			if kobushi.Note.Key != 64 || kobushi.Note.FromPrevious != 4 || kobushi.Note.ToNext != -2 || kobushi.Note.Place != Middle {
				t.Errorf("the kobushi's note is %+v", kobushi.Note)
			}
		})
	}
}

func TestWhatIsNoExpression(t *testing.T) {
	for name, bend := range map[string]func(float64) float64{
		"straight":        func(float64) float64 { return 0 },
		"small scoop":     func(t float64) float64 { return -170 * bump(t, 0.3, 0.2) },
		"fall from above": func(t float64) float64 { return 300 * bump(t, 0.3, 0.2) },
		"low peak":        func(t float64) float64 { return 130 * bump(t, 1.4, 0.08) },
		"slow peak":       func(t float64) float64 { return 170 * bump(t, 2.7, 0.3) },
		"dip":             func(t float64) float64 { return -250 * bump(t, 2.7, 0.08) },
	} {
		r, _ := perform(tune, bend)
		if found := Transcribe(r, ScoreNotes(tune)).Expressions; found != nil {
			t.Errorf("%s: found %v", name, kindsOf(found))
		}
	}
}

func TestPitchDrawnAcrossAConsonantIsNoKobushi(t *testing.T) {
	r, _ := perform(tune, ornaments)
	raw := slices.Clone(r.Cents)
	copy(raw[frameAt(1.36):], slices.Repeat([]float64{math.NaN()}, frameAt(0.08)))
	Unbridge(r, raw)
	if found := kindsOf(Transcribe(r, ScoreNotes(tune)).Expressions); len(found) != 3 || slices.Contains(found, KindKobushi) {
		t.Errorf("found %v", found)
	}
}

func TestFoldEdges(t *testing.T) {
	cents := []float64{10190, 10200, 9010, 9020, 9030, 9040, 9050, 7860}
	FoldEdges(cents)
	if want := []float64{8990, 9000, 9010, 9020, 9030, 9040, 9050, 9060}; !slices.Equal(cents, want) {
		t.Errorf("got %v", cents)
	}
}

func TestAWideVibratoIsNoKobushi(t *testing.T) {
	long := []score.Note{{Key: 60, Start: 0.2, End: 2.2}}
	r, _ := perform(long, func(t float64) float64 { return 180 * math.Sin(2*math.Pi*5*(t-0.2)) })
	if found := kindsOf(Transcribe(r, ScoreNotes(long)).Expressions); !slices.Equal(found, []Kind{KindVibrato}) {
		t.Errorf("found %v", found)
	}
}

func TestJitterBesideAVibratoIsNotLearned(t *testing.T) {
	var turns []analysis.Turn
	for _, at := range []float64{0, 0.03, 0.06, 0.1, 0.2, 0.3, 0.4, 0.5, 0.9} {
		turns = append(turns, analysis.Turn{Time: at})
	}
	if even := evenTurns(turns, 5); even[0].Time != 0.06 || even[len(even)-1].Time != 0.5 {
		t.Errorf("kept %v", even)
	}
}
