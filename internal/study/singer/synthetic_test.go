package singer

import (
	"flag"
	"fmt"
	"math"
	"math/rand/v2"
	"strings"
	"testing"

	"github.com/vibfx/vibfx/internal/dsp"
	"github.com/vibfx/vibfx/internal/pitch"
	"github.com/vibfx/vibfx/internal/study/analysis"
	"github.com/vibfx/vibfx/internal/synth"
)

var seed = flag.Uint64("singers", 1, "seed of the synthetic singers")

// The habits of a synthetic singer.
const (
	logRate = iota
	logExtent
	key
	delay
	logAttack
	skew
	logDrift
	logTremolo
	tremoloPhase
	habitCount
)

type habits [habitCount]float64

// Singers differ from each other by one spread, as do the notes of one singer,
// and a singer's takes by half of it; so every habit overlaps. The mean rates and
// extents span about what the paper reports.
var (
	usual  = habits{math.Log(5.5), math.Log(65), 0, 0.25, math.Log(0.25), 0.1, math.Log(0.04), math.Log(1), 0}
	spread = habits{0.05, 0.2, 2, 0.1, 0.4, 0.12, 0.4, 0.4, 0.7}
)

func (h habits) vary(random *rand.Rand, share float64) habits {
	for i := range h {
		h[i] += share * spread[i] * random.NormFloat64()
	}
	return h
}

// sing renders five long notes, each to a vowel of its own, and measures them as the program does.
func (h habits) sing(random *rand.Rand) Recording {
	const notes, seconds, rest, sampleRate = 5, 1.6, 0.1, 16000
	var sound []float32
	for range notes {
		n, a, b := h.vary(random, 1), 7*random.Float64(), 7*random.Float64()
		swing := func(t, lead float64) float64 {
			drift, rate := math.Exp(n[logDrift]), math.Exp(n[logRate])
			angle := 2*math.Pi*rate*t + drift*rate/1.3*math.Sin(2*math.Pi*1.3*t+a) + lead
			depth := dsp.Ramp(t, n[delay], n[delay]+math.Exp(n[logAttack])) * (1 + 3*drift*math.Sin(2*math.Pi*1.1*t+b))
			return depth * math.Sin(angle+n[skew]*math.Sin(angle))
		}
		voice := synth.Voice{
			Pitch:  func(t float64) float64 { return pitch.Hz(pitch.KeyCents(n[key]) + math.Exp(n[logExtent])*swing(t, 0)) },
			Level:  func(t float64) float64 { return -20 + math.Exp(n[logTremolo])*swing(t, n[tremoloPhase]) },
			Timbre: []synth.Timbre{synth.Ah, synth.Eh, synth.Oh}[random.IntN(3)], Breath: 0.05, Seed: random.Uint64(),
		}
		sound = append(append(sound, voice.Render(sampleRate, seconds)...), make([]float32, rest*sampleRate)...)
	}
	return measured(sound, sampleRate)
}

func measured(sound []float32, sampleRate int) Recording {
	result := analysis.Analyze(pitch.Track(sound, sampleRate, pitch.Auto))
	r := recordingOf(result, analysis.SoundOf(sound, sampleRate))
	r.addTimbre(result, analysis.SoundOf(sound, sampleRate))
	return r
}

// TestElevenSyntheticSingers logs its confusion matrix when run with -v. They all
// have one throat, so the model must learn from them to distrust coupling and timbre.
func TestElevenSyntheticSingers(t *testing.T) {
	const takes = 8
	random := rand.New(rand.NewPCG(*seed, 0))
	var singers []Singer
	for i := range 11 {
		h, s := usual.vary(random, 1), Singer{Name: fmt.Sprint("M", i-4)}
		if h[key] += 55; i < 5 {
			h[key], s.Name = h[key]+12, fmt.Sprint("F", i+1)
		}
		for range takes {
			s.Recordings = append(s.Recordings, h.vary(random, 0.5).sing(random))
		}
		singers = append(singers, s)
	}
	rich, paper := Fitted.Evaluate(singers, Rich), Fitted.Evaluate(singers, Paper)
	var text strings.Builder
	if err := rich.Write(&text, paper); err != nil {
		t.Fatal(err)
	}
	t.Log("\n" + text.String())
	share := func(c Confusion) float64 { right, tests := c.Total(); return float64(right) / float64(tests) }
	// The two errors cost alike, so neither may be traded for the other.
	if _, tests := rich.Files.Total(); tests != 11*takes ||
		max(rich.TurnedAway, rich.StrangersAccepted) > tests/6 || rich.TurnedAway+rich.StrangersAccepted > tests/4 {
		t.Errorf("of %d files, %d were turned away, and %d accepted as strangers", tests, rich.TurnedAway, rich.StrangersAccepted)
	}
	if share(rich.Files) < max(0.7, share(paper.Files)+0.1) || share(rich.Sections) < share(paper.Sections)+0.1 {
		t.Error("the rich features do not beat the paper's by ten points")
	}
}
