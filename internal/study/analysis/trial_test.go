package analysis

import (
	"fmt"
	"math"
	"math/rand/v2"
	"testing"

	"github.com/vibfx/vibfx/internal/pitch"
	"github.com/vibfx/vibfx/internal/synth"
)

const testRate = 22050

// The shapes have a peak of 1 and rise from 0 at phase 0.
var shapes = []struct {
	name string
	at   func(phase float64) float64
}{
	{"sine", math.Sin},
	{"triangle", func(p float64) float64 { return 2 / math.Pi * math.Asin(math.Sin(p)) }},
	{"skewed", func(p float64) float64 { return (math.Sin(p) + 0.25*math.Sin(2*p)) / 1.1009 }},
}

// A trial is a synthetic note whose vibrato is known.
type trial struct {
	name         string
	rate, extent float64 // the means over the vibrato
	vibrato      Span
	samples      []float32
	contour      pitch.Contour
}

const (
	trialSeconds = 2.2
	trialOnset   = 0.6 // seconds
)

// newTrial sings a note that is straight until trialOnset, at a pitch and with a
// timbre that the seed picks. With a waver of 1 it is about as unsteady as a
// singer: in the rate, the extent and the pitch, and by jitter and breath.
func newTrial(rate, extent float64, shape int, waver float64, seed uint64) trial {
	random := rand.New(rand.NewPCG(seed, 1))
	pace, depth, drift, jitter := wobble(random, 0.2, 1.2), wobble(random, 0.2, 1.2), wobble(random, 0.1, 1), wobble(random, 1, 30)
	hz := 110 * math.Exp2(3*random.Float64())
	tr := trial{name: fmt.Sprintf("%s %g Hz %g cents on %.0f Hz", shapes[shape].name, rate, extent, hz), vibrato: Span{trialOnset, trialSeconds}}

	const step = 0.0005 // seconds
	cents := make([]float64, int(trialSeconds/step)+10)
	var phase, count float64
	for i := range cents {
		t := float64(i) * step
		cents[i] = waver * (4*drift(t) + 1.5*jitter(t))
		if t >= trialOnset {
			r, e := rate*(1+0.03*waver*pace(t)), extent*(1+0.06*waver*depth(t))
			cents[i] += e * shapes[shape].at(phase)
			phase += 2 * math.Pi * r * step
			tr.rate, tr.extent, count = tr.rate+r, tr.extent+e, count+1
		}
	}
	tr.rate, tr.extent = tr.rate/count, tr.extent/count
	timbres := []synth.Timbre{synth.Ah, synth.Ee, synth.Oh, synth.Bowed}
	tr.samples = synth.Voice{
		Pitch:  func(t float64) float64 { return hz * math.Exp2(cents[min(int(t/step+0.5), len(cents)-1)]/1200) },
		Timbre: timbres[random.IntN(len(timbres))], Breath: 0.003 + 0.02*waver, Seed: seed,
	}.Render(testRate, trialSeconds)
	tr.contour = pitch.Track(tr.samples, testRate, pitch.Auto)
	return tr
}

// trials covers 4 to 8 Hz and 10 to 150 cents in each shape, so many times over.
func trials(waver float64, rounds int) []trial {
	var all []trial
	for range rounds {
		for shape := range shapes {
			for _, rate := range []float64{4, 5.3, 6.6, 8} {
				for _, extent := range []float64{10, 40, 150} {
					all = append(all, newTrial(rate, extent, shape, waver, uint64(len(all))))
				}
			}
		}
	}
	return all
}

// analyze runs a method on the trial, on a span if that is not nil.
func (tr trial) analyze(t *testing.T, m Method, only *Span) *Result {
	r, err := Options{m, SoundOf(tr.samples, testRate), only}.Analyze(t.Context(), tr.contour)
	if err != nil {
		t.Fatal(err)
	}
	return r
}

// errors gives those of the first section, in per cent. Without one they are 100.
func (tr trial) errors(r *Result) (rate, extent float64) {
	if len(r.Sections) == 0 {
		return 100, 100
	}
	return 100 * math.Abs(r.Sections[0].Rate/tr.rate-1), 100 * math.Abs(r.Sections[0].Extent/tr.extent-1)
}

// misjudged is the percentage of the note's time that is wrongly in or out of a section.
func (tr trial) misjudged(r *Result) float64 {
	wrong := tr.vibrato.Duration()
	for _, s := range r.Sections {
		wrong += s.Duration() - 2*max(0, s.within(tr.vibrato).Duration())
	}
	return 100 * wrong / trialSeconds
}

// A score holds a method's errors on each of some trials.
type score struct{ rate, extent, misjudged []float64 }

// scoreOf has a method measure the true span of each trial, and detect on its own.
func scoreOf(t *testing.T, m Method, all []trial) score {
	var s score
	for _, tr := range all {
		rate, extent := tr.errors(tr.analyze(t, m, &tr.vibrato))
		s = score{append(s.rate, rate), append(s.extent, extent), append(s.misjudged, tr.misjudged(tr.analyze(t, m, nil)))}
	}
	return s
}
