package analysis

import (
	"flag"
	"math"
	"math/rand/v2"
	"testing"

	"gonum.org/v1/gonum/dsp/fourier"

	"github.com/vibfx/vibfx/internal/dsp"
	"github.com/vibfx/vibfx/internal/pitch"
	"github.com/vibfx/vibfx/internal/synth"
)

var (
	hallSeed  = flag.Uint64("seed", 1000, "first seed of the phrases in halls")
	hallCount = flag.Int("phrases", 5, "how many phrases of each kind to play in halls")
)

const (
	hallRate    = 11025
	hallSeconds = 8
)

// A bounds is a range from which values are drawn, evenly in their logarithm.
type bounds [2]float64

func (b bounds) draw(random *rand.Rand) float64 { return b[0] * math.Pow(b[1]/b[0], random.Float64()) }

// A playing is a kind of phrase.
type playing struct {
	name                  string
	hz, length, extent    bounds  // the phrase's pitch, each note's seconds, and the vibrato's cents
	reverb, directDB      bounds  // the room's seconds, and by how much the direct sound is louder
	often                 float64 // the share of notes that have vibrato
	carried, trill, steps bool    // the vibrato runs through the changes; the notes alternate; they make a scale
	ornate                bool    // every other note is trilled
}

var playings = []playing{
	{name: "brief", hz: bounds{200, 900}, length: bounds{0.4, 0.7}, extent: bounds{14, 50}, reverb: bounds{0.4, 1.2}, directDB: bounds{5, 15}, often: 0.7},
	{name: "narrow", hz: bounds{200, 1200}, length: bounds{0.5, 1.8}, extent: bounds{6, 14}, reverb: bounds{0.4, 1.2}, directDB: bounds{5, 15}, often: 0.7},
	{name: "low", hz: bounds{70, 160}, length: bounds{0.5, 1.8}, extent: bounds{10, 40}, reverb: bounds{0.6, 1.6}, directDB: bounds{3, 12}, often: 0.7},
	{name: "long room", hz: bounds{200, 900}, length: bounds{0.5, 1.8}, extent: bounds{10, 50}, reverb: bounds{1.5, 2.5}, directDB: bounds{1, 7}, often: 0.7},
	{name: "carried scale", hz: bounds{130, 500}, length: bounds{0.3, 0.6}, extent: bounds{45, 120}, reverb: bounds{0.3, 1}, directDB: bounds{10, 20}, often: 1, carried: true, steps: true},
	{name: "straight", hz: bounds{90, 1000}, length: bounds{0.3, 1.8}, reverb: bounds{0.4, 2.5}, directDB: bounds{2, 15}},
	{name: "run", hz: bounds{130, 900}, length: bounds{0.08, 0.2}, reverb: bounds{0.3, 2}, directDB: bounds{3, 20}, steps: true},
	{name: "trill", hz: bounds{200, 1200}, length: bounds{0.065, 0.13}, reverb: bounds{0.3, 2}, directDB: bounds{3, 20}, trill: true},
}

// The kinds that lie nearest to each other, on either side of the line between trill and vibrato.
var (
	briefTrills = playing{name: "brief trills", hz: bounds{200, 1200}, length: bounds{0.5, 1.5}, reverb: bounds{0.3, 2}, directDB: bounds{3, 20}, ornate: true}
	wideVibrato = playing{name: "wide", hz: bounds{130, 900}, length: bounds{0.5, 1.8}, extent: bounds{30, 110}, reverb: bounds{0.6, 2.5}, directDB: bounds{1, 15}, often: 0.8}
)

// wobble is smooth noise of RMS 1, between two frequencies.
func wobble(random *rand.Rand, low, high float64) synth.Curve {
	var hz, phase [8]float64
	for i := range hz {
		hz[i], phase[i] = low+(high-low)*random.Float64(), random.Float64()
	}
	return func(t float64) (sum float64) {
		for i := range hz {
			sum += math.Sin(2*math.Pi*(hz[i]*t+phase[i])) / 2
		}
		return sum
	}
}

// play returns the tracked pitch of a phrase in a room, and when it had vibrato.
// The vibrato is uneven by 8 % in rate and 25 % in extent, on a pitch that wavers by itself.
func (p playing) play(seed uint64) (c pitch.Contour, truth []Span) {
	const step, total = 0.001, hallSeconds * 1000
	random := rand.New(rand.NewPCG(seed, 3))
	pace, depth, drift, flutter := wobble(random, 0.5, 2.5), wobble(random, 0.5, 2.5), wobble(random, 0.2, 2), wobble(random, 2, 20)
	rate, extent, waver := bounds{4.6, 7.4}.draw(random), p.extent.draw(random), bounds{1, 3}.draw(random)
	quick, glide, interval := p.length.draw(random), bounds{0.03, 0.1}.draw(random), float64(100+100*random.IntN(2))
	cents, levels := make([]float64, total), make([]float64, total)
	var from, to, phase float64
	for start, direction, count := 0.0, 1.0, 0; start < hallSeconds; count++ {
		length := p.length.draw(random)
		if p.length[1] < 0.3 {
			length = quick * (1 + 0.05*random.NormFloat64())
			glide = min(glide, 0.4*quick)
		}
		if math.Abs(to) > 500 {
			direction = -math.Copysign(1, to)
		} else if random.Float64() < 0.4 && (!p.steps || random.Float64() < 0.3) {
			direction = -direction
		}
		switch from = to; {
		case p.trill:
			to = interval * float64(count%2)
		case p.steps:
			to += direction * []float64{100, 200, 200}[random.IntN(3)]
		default:
			to += direction * []float64{100, 200, 200, 300, 400, 500}[random.IntN(6)]
		}
		vibrato, size, dip := Span{start + min(0.25*length, 0.25)*random.Float64(), start + length}, 0.0, 12*math.Pow(random.Float64(), 2)
		if p.carried {
			vibrato.Start = start
		}
		if random.Float64() < p.often {
			size, truth = extent*math.Exp(0.15*random.NormFloat64()), append(truth, vibrato.within(Span{0, hallSeconds}))
		}
		for i := int(start / step); i < min(total, int((start+length)/step)); i++ {
			t, fade := float64(i)*step, 1.0
			if !p.carried {
				fade = dsp.Ramp(t, vibrato.Start-0.03, vibrato.Start+0.1) * dsp.Ramp(t, vibrato.End+0.03, vibrato.End-0.06)
			}
			phase += 2 * math.Pi * rate * (1 + 0.08*pace(t)) * step
			swing := fade * math.Exp(0.25*depth(t)) * math.Sin(phase)
			cents[i] = from + (to-from)*dsp.Ramp(t, start, start+glide) + size*swing + waver*(2*drift(t)+flutter(t))
			if p.ornate && count%2 == 0 {
				cents[i] += interval * dsp.Ramp(math.Sin(phase), -0.6, 0.6)
			}
			levels[i] = -20 + swing*min(size, 30)/30 - dip*dsp.Ramp(math.Abs(t-start-0.03), 0.03, 0)
		}
		start += length
	}
	hz, at := p.hz.draw(random), func(t float64) int { return min(int(t/step+0.5), total-1) }
	dry := synth.Voice{
		Pitch: func(t float64) float64 { return hz * math.Exp2(cents[at(t)]/1200) }, Level: func(t float64) float64 { return levels[at(t)] },
		Timbre: []synth.Timbre{synth.Bowed, synth.Bowed, synth.Oh, synth.Tone(1, 0.4, 0.2, 0.05)}[random.IntN(4)], Breath: 0.02, Seed: seed,
	}.Render(hallRate, hallSeconds)
	return pitch.Track(inRoom(dry, p.reverb.draw(random), p.directDB.draw(random), random), hallRate, pitch.Auto), truth
}

// inRoom adds a tail of noise that dies by 60 dB in so many seconds.
func inRoom(dry []float32, seconds, directDB float64, random *rand.Rand) []float32 {
	size := dsp.PowerOfTwoFrom(len(dry) + int(seconds*hallRate))
	sound, room := make([]float64, size), make([]float64, size)
	for i, x := range dry {
		sound[i] = float64(x)
	}
	decay := math.Log(1000) / seconds / hallRate
	for i := range int(seconds*hallRate) - hallRate/100 {
		room[i+hallRate/100] = random.NormFloat64() * math.Exp(-decay*float64(i)) * math.Sqrt(2*decay) * math.Pow(10, -directDB/20)
	}
	room[0] = 1
	transform := fourier.NewFFT(size)
	spectrum := transform.Coefficients(nil, sound)
	for i, z := range transform.Coefficients(nil, room) {
		spectrum[i] *= z
	}
	wet := make([]float32, len(dry))
	for i, x := range transform.Sequence(nil, spectrum)[:len(dry)] {
		wet[i] = float32(x / float64(size))
	}
	return wet
}

// A tally counts seconds of vibrato: those that there were, those found, and those both.
type tally struct{ present, found, right float64 }

func (c *tally) add(truth []Span, r *Result) {
	for _, s := range truth {
		c.present += s.Duration()
	}
	for _, found := range r.Sections {
		c.found += found.Duration()
		for _, s := range truth {
			c.right += max(0, s.within(found.Span).Duration())
		}
	}
}

func (c tally) fMeasure() float64 { return 2 * c.right / (c.present + c.found) }

// TestPhrasesInHalls logs the figures for each kind of phrase when run with -v.
func TestPhrasesInHalls(t *testing.T) {
	var all tally
	for k, p := range playings {
		var own tally
		for i := range *hallCount {
			c, truth := p.play(*hallSeed + uint64(i*len(playings)+k))
			r := Analyze(c)
			own.add(truth, r)
			all.add(truth, r)
		}
		if p.often > 0 {
			t.Logf("%-14s precision %.2f, recall %.2f, F %.2f", p.name, own.right/own.found, own.right/own.present, own.fMeasure())
			continue
		}
		wrong := 100 * own.found / float64(*hallCount*hallSeconds)
		if t.Logf("%-14s %.1f %% is taken for vibrato", p.name, wrong); wrong > 15 {
			t.Fail()
		}
	}
	if t.Logf("%-14s precision %.2f, recall %.2f, F %.2f", "all", all.right/all.found, all.right/all.present, all.fMeasure()); all.fMeasure() < 0.8 {
		t.Fail()
	}
}

// TestTrillsAndWideVibratoInHalls has more of the two kinds that are most alike. A
// long trill is judged whole, so it takes many to measure a share.
func TestTrillsAndWideVibratoInHalls(t *testing.T) {
	count := 4 * *hallCount
	played := func(p playing) (sum tally) {
		for i := range count {
			c, truth := p.play(*hallSeed + uint64(i))
			sum.add(truth, Analyze(c))
		}
		return sum
	}
	for p, seconds := range map[playing]int{playings[len(playings)-1]: hallSeconds, briefTrills: hallSeconds / 2} {
		wrong := 100 * played(p).found / float64(count*seconds)
		if t.Logf("%-14s %.1f %% is taken for vibrato", p.name, wrong); wrong > 12 {
			t.Fail()
		}
	}
	wide := played(wideVibrato)
	if t.Logf("%-14s recall %.2f", wideVibrato.name, wide.right/wide.present); wide.right < 0.85*wide.present {
		t.Fail()
	}
}

func TestWhatARenderStripsIsReported(t *testing.T) {
	var sum tally
	for k, p := range playings[:5] {
		c, _ := p.play(*hallSeed + uint64(k))
		var stripped []Span
		for _, s := range followed(t.Context(), repair(c), c) {
			stripped = append(stripped, s.Span)
		}
		sum.add(stripped, Analyze(c))
	}
	if sum.present < 10 || sum.right < 0.9*sum.present {
		t.Errorf("of the follower's %.1f s, %.1f s are reported", sum.present, sum.right)
	}
}
