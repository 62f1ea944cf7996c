package expression

import (
	"flag"
	"math"
	"slices"
	"testing"

	"pgregory.net/rapid"

	"github.com/vibfx/vibfx/effect"
	"github.com/vibfx/vibfx/internal/format/score"
)

var everything = Rules{Kinds: Kinds(), Tolerance: DefaultTolerance}

func learned() *Library {
	r, _ := perform(tune, ornaments)
	var l Library
	l.Add(Recording{"tune", "1", Transcribe(r, ScoreNotes(tune)).Expressions})
	return &l
}

func vibratoOn(key int, length float64, place Place, rate float64) Expression {
	return Expression{Kind: KindVibrato, Note: Context{Key: key, Length: length, Place: place},
		Vibrato: &Vibrato{true, slices.Repeat([]Peak{{rate, 50}}, 8)}}
}

func TestTheNearestNoteInPitchThenLengthIsChosen(t *testing.T) {
	l := Library{Recordings: []Recording{{Expressions: []Expression{
		vibratoOn(40, 1, Beginning, 4), vibratoOn(47, 1, Middle, 4.5),
		vibratoOn(45, 1, End, 5), vibratoOn(48, 3, End, 6), vibratoOn(48, 1.4, End, 7),
	}}}}
	notes := ScoreNotes([]score.Note{{Key: 60, Start: 0, End: 1}, {Key: 67, Start: 1, End: 2}})
	for name, c := range map[string]struct {
		rules Rules
		want  []float64
	}{
		"default":      {everything, []float64{4, 7}},
		"strict":       {Rules{Kinds(), 1, false}, []float64{4}},
		"any place":    {Rules{Kinds(), 1, true}, []float64{4, 4.5}},
		"switched off": {Rules{[]Kind{KindKobushi}, 12, false}, nil},
	} {
		placed, shift := l.Transfer(notes, c.rules)
		var rates []float64
		for _, p := range placed {
			rates = append(rates, p.Vibrato.Peaks[0].Rate)
		}
		if shift != 20 || !slices.Equal(rates, c.want) {
			t.Errorf("%s: shift %d and rates %v, want 20 and %v", name, shift, rates, c.want)
		}
	}
}

func TestKobushiAndGlissandiNeedTheRightNote(t *testing.T) {
	for name, c := range map[string]struct {
		keys   [3]int
		length float64
		want   []Kind
	}{
		"up and down": {[3]int{50, 52, 51}, 0.5, []Kind{KindGlissup, KindKobushi, KindGlissdown}},
		"up and up":   {[3]int{50, 52, 54}, 0.5, []Kind{KindGlissup, KindGlissdown}},
		"too short":   {[3]int{50, 52, 51}, 0.15, nil},
	} {
		var written []score.Note
		for i, key := range c.keys {
			written = append(written, score.Note{Key: key, Start: float64(i) * c.length, End: float64(i+1) * c.length})
		}
		placed, _ := learned().Transfer(ScoreNotes(written), everything)
		if !slices.EqualFunc(placed, c.want, func(p Placement, k Kind) bool { return p.Kind == k }) {
			t.Errorf("%s: placed %+v", name, placed)
		}
	}
}

func TestVibratoIsTrimmedOrExtendedUpToTheGlissdown(t *testing.T) {
	for _, length := range []float64{1, 6} {
		notes := ScoreNotes([]score.Note{{Key: 60, End: length}})
		placed, _ := learned().Transfer(notes, everything)
		if len(placed) != 3 {
			t.Fatalf("placed %+v", placed)
		}
		vibrato, down := placed[1], placed[2]
		near(t, "the gap before the glissdown", down.Time-vibrato.Time-vibrato.Length(), 0.045, 0.045)
		near(t, "rate", vibrato.Vibrato.Mean().Rate, 6, 0.1)
		near(t, "half the glissdown", Paste(notes, placed, 0.5).At(length), -down.Glissando.Depth/2, 1)
	}
}

func TestBendsAreContinuousAndStayInTheirNotes(t *testing.T) {
	if err := flag.Set("rapid.seed", "1"); err != nil {
		t.Fatal(err)
	}
	l := learned()
	rapid.Check(t, func(t *rapid.T) {
		var written []score.Note
		at := 0.0
		for range rapid.IntRange(1, 8).Draw(t, "notes") {
			at += rapid.SampledFrom([]float64{0, 0, 0.1, 0.21, 1}).Draw(t, "gap")
			n := score.Note{Key: rapid.IntRange(55, 70).Draw(t, "key"), Start: at, End: at + rapid.Float64Range(0.01, 3).Draw(t, "length")}
			written, at = append(written, n), n.End
		}
		notes := ScoreNotes(written)
		placed, _ := l.Transfer(notes, Rules{Kinds(), 12, rapid.Bool().Draw(t, "any place")})
		end := 0.0
		for _, p := range placed {
			if n := notes[p.Index]; p.Time < max(end, n.Start)-1e-9 || p.Time+p.Length() > n.End+1e-9 {
				t.Fatalf("%s at %g s overlaps, or leaves its note", p.Kind, p.Time)
			}
			end = p.Time + p.Length()
		}
		b := Paste(notes, placed, 1)
		for _, n := range notes {
			for i := frameAt(n.Start); i < frameAt(n.End); i++ {
				if step := math.Abs(b[i+1] - b[i]); !(step < 30) {
					t.Fatalf("a step of %g cents at %g s", step, timeOf(i))
				}
			}
		}
	})
}

func TestRestyleDoesNotDoubleWhatWasSung(t *testing.T) {
	r, _ := perform(tune, ornaments)
	notes := ScoreNotes(tune)
	placed, _ := learned().Transfer(notes, everything)
	b, _ := Restyle(r, notes, placed, 1)
	for _, at := range []float64{0.3, 0.4, 1.4, 5.9} {
		near(t, "the bend where the performer has the same ornament", b.At(at), 0, 20)
	}
	near(t, "the new glissup", b.At(4), -400, 20)
}

func TestPresetBend(t *testing.T) {
	written := []score.Note{{End: 0.45, BPM: 100}, {Start: 0.5, End: 1, BPM: 100}, {Start: 1, End: 3, BPM: 100}}
	values := map[effect.Param]float64{effect.Rate: 4, effect.Extent: 80, effect.Variation: 0, effect.Delay: 0, effect.Attack: 0}
	for sync, rate := range map[string]float64{"off": 4, "1/8t": 5, "1/32": 20.0 / 3} {
		values[effect.Sync], _ = effect.Sync.Parse(sync)
		b, count := PresetBend(written, values, 0.5)
		if count != 2 || slices.Max(b[:frameAt(0.5)]) != 0 {
			t.Errorf("%d notes have vibrato", count)
		}
		for at := 1.1; at < 2.9; at += 0.13 {
			near(t, "the bend with sync "+sync, b.At(at), 40*math.Sin(2*math.Pi*rate*(at-1)), 0.5)
		}
	}
}
