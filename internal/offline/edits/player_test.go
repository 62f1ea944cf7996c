package edits

import (
	"math"
	"math/cmplx"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/vibfx/vibfx/internal/dsp"
	"github.com/vibfx/vibfx/internal/offline/follow"
	"github.com/vibfx/vibfx/internal/pitch"
	"github.com/vibfx/vibfx/internal/synth"
)

const (
	rate       = 22050
	sungRate   = 5.5
	sungExtent = 60.0
	leadRate   = 7.0
	leadExtent = 30.0
)

var lead = func() follow.Curve {
	c := follow.Curve{Step: 0.002, Values: make([]float32, 10000)}
	for i := range c.Values {
		c.Values[i] = float32(leadExtent * math.Sin(2*math.Pi*leadRate*float64(i)*c.Step))
	}
	return c
}()

// sing returns one unbroken note with vibrato, in which every edge of an edit is exposed.
func sing(hz, seconds float64) []float32 {
	return synth.Voice{Pitch: synth.Vibrato(hz, sungRate, sungExtent), Breath: 0.01}.Render(rate, seconds)
}

func newPlayer(t *testing.T, channels int, notes ...Note) *Player {
	t.Helper()
	f := File{Range: pitch.Auto, Lead: "lead", Notes: notes}
	p, err := NewPlayer(f, lead, rate, channels)
	if err != nil || f.Check() != nil {
		t.Fatal(err, f.Check())
	}
	return p
}

// play returns so many frames of the edited take from one on, worked in blocks of some size.
func play(p *Player, take []float32, from, frames, block int) []float32 {
	at := int(p.Cue(int64(from)))
	x := make([]float32, (from-at+frames+p.Latency())*p.channels)
	copy(x, take[min(at*p.channels, len(take)):])
	for part := range slices.Chunk(x, block*p.channels) {
		p.Process(part, part)
	}
	return x[len(x)-frames*p.channels:]
}

func edited(t *testing.T, take []float32, notes ...Note) []float32 {
	return play(newPlayer(t, 1, notes...), take, 0, len(take), 1000)
}

// extentAt is how far a contour swings at a rate, over the two seconds from a time on.
func extentAt(contour []float64, from, hz float64) float64 {
	x := slices.Clone(contour[int(from/pitch.Step):][:int(2/pitch.Step)])
	for i := range slices.Backward(x) {
		x[i] -= x[0]
	}
	z := dsp.Transform(dsp.Tapered(x), hz*pitch.Step)
	return cmplx.Abs(z)
}

func TestEachActionGivesItsVibrato(t *testing.T) {
	take := sing(262, 4)
	for _, c := range []struct {
		Note
		own, other, tremolo float64 // cents at the singer's rate, and cents and dB at the lead's
	}{
		{Note{Vibrato: Keep}, sungExtent, 0, 0},
		{Note{Vibrato: Remove}, 0, 0, 0},
		{Note{Vibrato: Scale, Amount: 0.5}, sungExtent / 2, 0, 0},
		{Note{Vibrato: Scale, Amount: 1.5}, 1.5 * sungExtent, 0, 0},
		{Note{Vibrato: Follow, Amount: 0.5}, 0, leadExtent / 2, 0},
		{Note{Vibrato: Replace, Values: map[string]float64{"rate": leadRate, "extent": 45, "tremolo": 2, "variation": 0, "delay": 0}}, 0, 45, 2},
	} {
		c.Start, c.End = 1, 3.5
		contour := pitch.Track(edited(t, take, c.Note), rate, pitch.Auto)
		own, other, tremolo := extentAt(contour.Cents, 1.4, sungRate), extentAt(contour.Cents, 1.4, leadRate), extentAt(contour.LevelDB, 1.4, leadRate)
		if math.Abs(own-c.own) > 4 || math.Abs(other-c.other) > 3 || math.Abs(tremolo-c.tremolo) > 0.4 {
			t.Errorf("%+v: got %.1f and %.1f cents, and %.1f dB", c, own, other, tremolo)
		}
	}
}

func TestTheHarmonicsAreSteadiedFromEarlyInTheNote(t *testing.T) {
	take := synth.Voice{Pitch: synth.Vibrato(440, sungRate, sungExtent), Timbre: synth.Bowed}.Render(rate, 4)
	out := edited(t, take, Note{Start: 1.5, End: 3.5, Vibrato: Remove})
	// wobble is the widest swing in dB of any of the first harmonics, over a cycle from a time on.
	wobble := func(from float64) (widest float64) {
		for harmonic := 1.0; harmonic <= 5; harmonic++ {
			var levels []float64
			for at := from; at < from+1/sungRate; at += 0.01 {
				window := make([]float64, rate/50)
				for i := range window {
					window[i] = float64(out[int(at*rate)+i])
				}
				levels = append(levels, 20*math.Log10(cmplx.Abs(dsp.Transform(dsp.Tapered(window), harmonic*440/rate))))
			}
			widest = max(widest, slices.Max(levels)-slices.Min(levels))
		}
		return widest
	}
	if early, settled := wobble(1.72), wobble(2.6); early > settled+1 {
		t.Errorf("the harmonics swing by %.1f dB early in the note, and by %.1f later", early, settled)
	}
}

// sharpest is the greatest second difference of the samples, which a click raises.
func sharpest(x []float32) (most float32) {
	for i := range x[2:] {
		bend := x[i] - 2*x[i+1] + x[i+2]
		most = max(most, bend, -bend)
	}
	return most
}

func TestEdgesAreSmoothAndTheRestIsExact(t *testing.T) {
	for _, hz := range []float64{82, 131, 262, 523, 1047} {
		take := sing(hz, 4)
		before := pitch.Track(take, rate, pitch.Auto)
		for i, action := range []Action{Remove, Replace, Follow} {
			note := Note{Start: 1 + 0.04*float64(i), End: 2.5 + 0.06*float64(i), Vibrato: action, Amount: 1}
			out := edited(t, take, note)
			from, to := int((note.Start-0.04)*rate), int((note.End+tailSeconds-0.02)*rate)
			if !slices.Equal(out[:from], take[:from]) || !slices.Equal(out[to:], take[to:]) {
				t.Errorf("%s at %g Hz: changed the sound beyond its edges", action, hz)
			}
			if click := sharpest(out) / sharpest(take); click > 1.4 {
				t.Errorf("%s at %g Hz: a corner %.1f times as sharp as any in the take", action, hz, click)
			}
			after := pitch.Track(out, rate, pitch.Auto)
			for f := int(0.8 / pitch.Step); f < int(3.2/pitch.Step); f++ {
				dip, step := before.LevelDB[f]-after.LevelDB[f], after.Cents[f]-after.Cents[f-1]
				if !(math.Abs(dip) < 1.5 && math.Abs(step) < 40) {
					t.Errorf("%s at %g Hz, %.3f s: %.1f dB down, a step of %.0f cents", action, hz, float64(f)*pitch.Step, dip, step)
					break
				}
			}
		}
	}
}

// An earlier edit leaves the effect out of phase with the dry sound, whether it
// is in the same run of the effect or only in the pre-roll of the next.
func TestAnEditSoonAfterAnotherBeginsInPhase(t *testing.T) {
	for _, hz := range []float64{131, 392, 880} {
		take := sing(hz, 6.5)
		for _, end := range []float64{2.04, 4.6, 4.95} {
			next := Note{Start: end + 0.65, End: end + 1, Vibrato: Remove}
			out := edited(t, take, Note{Start: 0.5, End: end, Vibrato: Replace}, next)
			for i := int((next.Start - 0.04) * rate); i < int((next.Start-edgeSeconds)*rate); i++ {
				if step := math.Abs(float64(out[i] - take[i])); step > 0.002 {
					t.Errorf("%g Hz, after a note that ends at %g s: %.3f from the dry sound before the edit begins", hz, end, step)
					break
				}
			}
		}
	}
}

func TestPlayingFromAnywhereGivesTheSameSamples(t *testing.T) {
	const seconds = 28
	var take []float32
	for _, x := range sing(330, seconds) {
		take = append(take, x, -x/2)
	}
	random := rand.New(rand.NewPCG(1, 2))
	var notes []Note
	for at := 0.0; at < seconds-12; at += []float64{0, 0.1, 0.4, 0.5, 2.2}[len(notes)%5] {
		notes = append(notes, Note{at, at + 0.1 + random.Float64(), actions[1+random.IntN(4)], 0.5, nil})
		at = notes[len(notes)-1].End
	}
	notes = append(notes, Note{seconds - 11, seconds - 0.5, Replace, 1, nil}) // long enough for a splice
	whole := play(newPlayer(t, 2, notes...), take, 0, seconds*rate, 1<<15)
	if slices.Equal(whole, take) {
		t.Fatal("nothing was changed")
	}
	const frames = rate / 2
	for p, from, i := newPlayer(t, 2, notes...), 0, 0; i < 40; i++ {
		from = []int{from + frames, from + frames + rate, max(0, from-100), random.IntN(seconds * rate)}[i%4] % (seconds*rate - frames)
		if !slices.Equal(play(p, take, from, frames, 1+random.IntN(5000)), whole[2*from:][:2*frames]) {
			t.Errorf("the sound differs when played from %.3f s", float64(from)/rate)
		}
	}
}

func TestALongRunOfEditsIsSplicedUnheard(t *testing.T) {
	const seconds = longestSeconds + 1
	for i, hz := range []float64{65, 110, 220, 440, 1047} {
		take := sing(hz, seconds)
		note := Note{Start: 0.2 + 0.07*float64(i), End: seconds - 0.5, Vibrato: []Action{Remove, Follow}[i%2], Amount: 1}
		p := newPlayer(t, 1, note)
		if len(p.regions) != 2 {
			t.Fatalf("regions %+v", p.regions)
		}
		const frames = 2 * rate
		from := int(p.regions[0].to) - 3*rate/2
		spliced := play(p, take, from, frames, 1000)
		p = newPlayer(t, 1, note)
		p.regions = p.plan.uncutRegions(rate)
		whole := play(p, take, from, frames, 1000)

		if click := sharpest(spliced) / sharpest(whole); click > 1.1 {
			t.Errorf("%g Hz: a corner %.2f times as sharp as any without the splice", hz, click)
		}
		got, want := pitch.Track(spliced, rate, pitch.Auto), pitch.Track(whole, rate, pitch.Auto)
		mostCents := 1200*math.Log2(1+0.5/hz/glideSeconds) + 4
		for f := int(0.2 / pitch.Step); f < int(1.8/pitch.Step); f++ {
			if dB, cents := got.LevelDB[f]-want.LevelDB[f], got.Cents[f]-want.Cents[f]; !(math.Abs(dB) < 0.7 && math.Abs(cents) < mostCents) {
				t.Errorf("%g Hz, %.3f s: the splice makes a difference of %.1f dB and %.1f cents", hz, float64(f)*pitch.Step, dB, cents)
				break
			}
		}
	}
}

func TestNoFrameNeedsALongRunUp(t *testing.T) {
	p := newPlayer(t, 1, Note{End: 3600, Vibrato: Remove})
	for frame := int64(0); frame < 3600*rate; frame += 7 * rate {
		if seconds := float64(frame-p.Cue(frame)) / rate; seconds > longestSeconds+preRollSeconds {
			t.Fatalf("frame %d needs the %.0f s before it", frame, seconds)
		}
	}
}

func TestTheMeterGoesOnThroughASplice(t *testing.T) {
	p, block := newPlayer(t, 1, Note{End: longestSeconds, Vibrato: Remove}), rate/100
	take, sung := sing(262, longestSeconds), synth.Vibrato(262, sungRate, sungExtent)
	for part := range slices.Chunk(take, block) {
		p.Process(part, part)
		at := float64(p.fed-p.latency) / rate
		if miss := 1200 * math.Log2(p.Meter().PitchHz/sung(at)); at > 1 && !(math.Abs(miss) < 25) {
			t.Fatalf("%.0f cents off at %.2f s", miss, at)
		}
	}
}
