// Package pitch finds the pitch of one voice or instrument, as a stream of
// estimates or as the contour of a whole recording.
package pitch

import (
	"math"

	"github.com/vibfx/vibfx/internal/dsp"
)

const (
	hopSeconds = 0.0025

	// A search runs this many hops after the last: seldom while the period is
	// clear, because following it is cheap and a search is not.
	searchHopsClear = 12
	searchHopsLost  = 3
	clearClarity    = 0.93

	// Clarity needed to call a sound pitched, and to go on calling it so.
	startClarity = 0.72
	keepClarity  = 0.5

	sidePeakSamples = 1.5 // the nearest that two peaks lie in the band

	silence = 1e-9 // mean square: -90 dB
)

// An Estimate is one reading of a Tracker.
type Estimate struct {
	Hz      float64 // 0 if the sound is unpitched
	Clarity float64 // 0 for noise, 1 for a perfectly periodic sound
	Power   float64 // mean square over whole periods
	Age     float64 // seconds from the centre of what was measured to the end of the input
	Window  float64 // variance in s² of the stretch that Hz averages over
}

// A Tracker follows the pitch of a stream. A coarse search over all periods
// picks the octave now and then, and a fine measurement follows that period
// from hop to hop. It allocates nothing after NewTracker.
type Tracker struct {
	band   *band
	search *search
	refine *refiner
	hop    int // in the band's samples

	period, trend float64 // in the band's samples, and its change a hop; 0 if unpitched
	sinceSearch   int
	challenger    float64 // a longer period that won the last search
	chord         float64 // recent share of searches that found a chord
}

// NewTracker returns a tracker for a checked range.
func NewTracker(sampleRate int, r Range) *Tracker {
	rate := float64(sampleRate) / float64(decimation(sampleRate))
	shortest, longest := max(rate/r.High/rangeSlack, 2.2), max(rate/r.Low*rangeSlack, 4)
	t := &Tracker{
		search: newSearch(rate, shortest, longest),
		refine: newRefiner(rate, shortest, longest),
		hop:    int(math.Round(hopSeconds * rate)),
	}
	t.band = newBand(sampleRate, r.Low, t.hop, max(t.search.reach(), t.refine.reach()))
	return t
}

// rangeSlack lets a note at the edge of the range keep its vibrato.
const rangeSlack = 1.07

// Hop returns the number of samples that Next takes.
func (t *Tracker) Hop() int { return t.hop * t.band.factor }

// Reset forgets all sound.
func (t *Tracker) Reset() {
	t.band.reset()
	t.period, t.trend, t.sinceSearch, t.challenger, t.chord = 0, 0, 0, 0, 0
}

// Next takes Hop more samples, all finite, and returns the latest estimate.
func (t *Tracker) Next(samples []float32) Estimate {
	t.band.write(samples)
	x := t.band.tape
	t.sinceSearch++

	var now match
	if t.period > 0 {
		now = t.refine.match(x, t.period+t.trend)
	}
	if t.sinceSearch >= searchHopsClear || t.sinceSearch >= searchHopsLost && (now.clarity < clearClarity || t.challenger > 0) {
		t.sinceSearch = 0
		now = t.review(x, now)
	}
	if now.clarity < keepClarity || now.power < silence {
		t.period, t.trend = 0, 0
		recent := x.Last(t.search.window)
		return Estimate{
			Clarity: max(0, t.search.clarity) * keepClarity,
			Power:   float64(dsp.Dot(recent, recent)) / float64(len(recent)),
			Age:     t.band.age(float64(len(recent)) / 2),
		}
	}
	if t.trend = now.period - t.period; math.Abs(t.trend) > 0.02*now.period {
		t.trend = 0
	}
	t.period = now.period
	e := Estimate{Clarity: now.clarity, Power: now.power, Age: t.band.age(now.age), Window: now.variance / (t.band.rate * t.band.rate)}
	if t.chord > 0.5 {
		e.Clarity *= keepClarity
	} else {
		e.Hz = t.band.rate / now.period
	}
	return e
}

// review searches all periods, and returns the match to go on with.
func (t *Tracker) review(x *dsp.Tape[float32], now match) match {
	held := 0.0
	if now.clarity >= keepClarity {
		held = now.period
	}
	found := t.search.best(x, held)
	challenger := t.challenger
	t.challenger = 0
	if found == 0 {
		t.chord *= 0.8
		return now
	}
	if t.search.chord(found) {
		t.chord += 0.5 * (1 - t.chord)
	} else {
		t.chord *= 0.7
	}
	if near(found, held) {
		// A strong formant puts side peaks around the true one, and following can slip onto them.
		if math.Abs(found-held) > sidePeakSamples {
			if other := t.refine.match(x, found); other.clarity > now.clarity {
				return other
			}
		}
		return now
	}
	// A moment's roughness makes a multiple of the period look better than the
	// period, so while that still holds, a longer one must win twice running.
	if found > held && now.clarity > startClarity && !near(found, challenger) {
		t.challenger = found
		return now
	}
	if other := t.refine.match(x, found); other.clarity > max(startClarity, now.clarity-0.1) {
		return other
	}
	return now
}

// near is whether two periods are within a semitone or so.
func near(a, b float64) bool { return math.Abs(a-b) < 0.07*a }
