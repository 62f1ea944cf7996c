// Package pitch finds the pitch of one voice or instrument, as a stream of
// estimates or as the contour of a whole recording.
package pitch

import (
	"math"

	"github.com/vibfx/vibfx/internal/dsp"
)

const (
	hopSeconds = 1.0 / 300

	// The wide band holds the harmonics that pin a pitch down. In the narrow one
	// a low voice stays periodic while it glides, which its treble does not.
	wideRate, wideHz, wideTaps       = 24000, 8000, 8
	narrowRate, narrowHz, narrowTaps = 12000, 1400, 10
	rumble                           = 0.7 // corner of the high-pass, as a share of the lowest pitch

	// Between these clarities in the wide band, the narrow one takes over.
	wideClear, wideBlurred = 0.95, 0.85
	narrowBelowHz          = 500

	// A search runs this many hops after the last: seldom while the period is
	// clear, because following it is cheap and a search is not.
	searchHopsClear = 20
	searchHopsNoise = 10
	onsetRatio      = 1.5 // of the power to that at the last search
	searchHopsLost  = 4
	youngSearches   = 3 // an attack often shows the wrong octave
	clearClarity    = 0.93

	// Clarity needed to call a sound pitched, and to go on calling it so.
	startClarity = 0.75
	keepClarity  = 0.5

	// Breath, which is more noise than clearClarity allows over about 0.1 s, hides the period
	// for a moment now and then. For these hops it is looked for where it was, and need be only this clear.
	noiseShare, resumeHops, resumeClarity = 0.03, 15, 0.55

	ringingRatio = 3.5 // a period this many times shorter than the last may be a formant's

	// The most doubt that one search can add. It is less where by chance a multiple of
	// the period often looks better: in breath, and while another note has lately been heard under this one.
	mostDoubt, wariness, ledSearches = 0.4, 0.3, 20

	// Two searches that find a chord make it one, and it takes several without to undo that.
	chordSeen, chordMemory, mostChord = 0.6, 0.9, 2.4

	// What is not periodic in a sound is taken for breath up to the first tonality, and for other notes from the second.
	breathTonality, noteTonality = 0.3, 0.55

	rangeSlack   = 1.07 // lets a note at the edge of the range keep its vibrato
	sidePeakTime = 1e-4 // s: the nearest that two peaks of the correlation lie
	silence      = 1e-9 // mean square: -90 dB
)

// An Estimate is one reading of a Tracker.
type Estimate struct {
	Hz      float64 // 0 if the sound is unpitched
	Clarity float64 // 0 for noise, 1 for a perfectly periodic sound
	Power   float64 // mean square over whole periods
	Age     float64 // seconds from the centre of what was measured to the end of the input
	Window  float64 // variance in s² of the window over which periods were averaged
	Latest  Latest  // zero unless the Tracker was told to [Tracker.MeasureLatest]

	Rivals float64 // share of the power that is in other notes than this one, as far as is known
	Chord  bool    // Hz is 0 because several notes sound together,
	Above  bool    // or because the note is above the range
}

// A Tracker follows the pitch of a stream. A coarse search over all periods
// picks the octave now and then, and a fine measurement follows that period
// from hop to hop. It allocates nothing after NewTracker.
type Tracker struct {
	input        *dsp.Tape[float32]
	highPass     dsp.HighPass // takes out an offset and some of the rumble
	wide, narrow *refiner
	search       *search
	residual     *residual
	hop          int

	period, trend float64 // in seconds, and its change a hop; 0 if unpitched
	lost          float64 // the last period, if breath may have hidden it
	lostHops      int
	noise         float64 // running mean
	led           int     // searches for which another note counts as lately heard
	sinceSearch   int
	searchedPower float64
	young         int     // searches still to come quickly, since the pitch began or leapt down
	doubt         float64 // 0 to 1: how far a longer period is on its way to taking over
	chord         float64 // above 1, the sound is a chord
	above         bool    // the period is a multiple of one that is too short for the range
}

// NewTracker returns a tracker for a checked range.
func NewTracker(sampleRate int, r Range) *Tracker {
	rate := float64(sampleRate)
	factor := func(from, to float64) int { return max(1, int(from/to+0.35)) }
	wide := newBand(rate, factor(rate, wideRate), wideTaps, wideHz)
	narrow := newBand(wide.rate, factor(wide.rate, max(narrowRate, 5.4*r.High)), narrowTaps, max(narrowHz, 0.63*r.High))
	narrow.delay += wide.delay

	shortest, longest := max(1/(r.High*rangeSlack), 2.2/narrow.rate), max(rangeSlack/r.Low, 4/narrow.rate)
	hop := int(math.Round(hopSeconds * narrow.rate))
	t := &Tracker{
		highPass: dsp.NewHighPass(rumble * min(r.Low, Auto.Low) / wide.rate),
		wide:     newRefiner(wide, shortest, longest),
		narrow:   newRefiner(narrow, shortest, longest),
		search:   newSearch(narrow, shortest, longest),
		hop:      hop * narrow.factor * wide.factor,
	}
	t.residual = newResidual(narrow, hop)
	t.input = dsp.NewTape[float32](t.hop+len(wide.lowPass), t.hop)
	wide.size(hop*narrow.factor, t.wide.reach())
	narrow.size(hop, max(t.narrow.reach(), t.search.reach()))
	return t
}

// MeasureLatest makes each estimate from now on tell of the latest periods too.
func (t *Tracker) MeasureLatest() { t.wide.withLatest, t.narrow.withLatest = true, true }

// Hop returns the number of samples that Next takes.
func (t *Tracker) Hop() int { return t.hop }

// Reset forgets all sound.
func (t *Tracker) Reset() {
	t.input.Reset()
	t.wide.reset()
	t.narrow.reset()
	t.residual.reset()
	t.above, t.lost, t.lostHops, t.noise, t.led = false, 0, 0, 0, 0
	t.highPass.Reset()
	t.search.clarity, t.searchedPower = 0, 0
	t.period, t.trend, t.sinceSearch, t.young, t.doubt, t.chord = 0, 0, 0, 0, 0, 0
}

// Next takes Hop more samples, all finite, and sets e to the latest estimate.
func (t *Tracker) Next(samples []float32, e *Estimate) {
	t.take(samples)
	var now match
	if t.period > 0 {
		t.measure(t.period+t.trend, &now)
	} else if t.lostHops++; t.lostHops <= resumeHops && t.lost > 0 {
		if t.measure(t.lost, &now); now.clarity > resumeClarity {
			t.young = 0
		} else {
			now = match{}
		}
	}
	t.sinceSearch++
	power := now.power
	if now.clarity < keepClarity {
		recent := t.wide.tape.Last(dsp.Padded(int(refineSeconds * 2 * t.wide.rate)))
		power = float64(dsp.Dot(recent, recent)) / float64(len(recent))
	}
	if t.searchIsDue(now.clarity, power) {
		t.sinceSearch, t.searchedPower = 0, power
		t.young = max(0, t.young-1)
		before := now.period
		if now = t.review(now); now.period > 1.4*before {
			t.young = youngSearches
		}
		t.above = now.clarity >= keepClarity && t.wide.subdivided(&now)
	}
	if *e = (Estimate{}); now.clarity < keepClarity {
		t.period, t.trend, t.young = 0, 0, youngSearches
		e.Clarity, e.Power, e.Age = t.search.clarity*keepClarity, power, refineSeconds
		return
	}
	if t.trend = now.period - t.period; math.Abs(t.trend) > 0.02*now.period {
		t.trend = 0
	}
	t.period, t.lostHops, t.lost = now.period, 0, 0
	if t.noise += noiseShare * (1 - now.clarity - t.noise); t.noise > 1-clearClarity {
		t.lost = now.period
	}
	e.Clarity, e.Power, e.Age, e.Window, e.Latest = now.clarity, now.power, now.age, now.variance, now.latest
	if now.clarity < clearClarity {
		tonality := t.residual.tonality(t.hop/(t.wide.factor*t.narrow.factor), now.period)
		e.Rivals = (1 - now.clarity) * dsp.Ramp(tonality, breathTonality, noteTonality)
	}
	if e.Chord, e.Above = t.chord > 1, t.above; e.Chord || e.Above {
		e.Clarity *= keepClarity
	} else {
		e.Hz = 1 / now.period
	}
}

func (t *Tracker) searchIsDue(clarity, power float64) bool {
	switch {
	case t.sinceSearch < searchHopsLost:
		return false
	case t.sinceSearch >= searchHopsClear:
		return true
	case t.period == 0 && t.search.clarity == 0: // plain noise, out of which a note can only come with a swell
		return power > onsetRatio*t.searchedPower || t.sinceSearch >= searchHopsNoise
	}
	return clarity < clearClarity || t.doubt > 0 || t.chord > chordSeen/2 || t.young > 0
}

func (t *Tracker) take(samples []float32) {
	if input := t.input.Grow(t.hop); dsp.Dot(samples, samples) > negligible {
		copy(input, samples)
	} else {
		clear(input)
	}
	wide := t.wide.take(t.input, t.hop)
	t.highPass.Filter(wide)
	t.narrow.take(t.wide.tape, len(wide))
}

// measure sets m to the period nearest to a guess.
func (t *Tracker) measure(guess float64, m *match) {
	if t.wide.match(guess, m); m.clarity >= wideClear || m.power == 0 || guess < 1.0/narrowBelowHz {
		return
	}
	var low match
	if t.narrow.match(guess, &low); low.clarity <= m.clarity {
		return
	}
	if math.Abs(m.period-low.period) < sidePeakTime {
		low.period += (m.period - low.period) * dsp.Ramp(m.clarity, wideBlurred, wideClear)
	}
	// A hum under a hiss is clear in the narrow band, and no pitched sound for that.
	low.clarity -= (low.clarity - m.clarity) * dsp.Ramp(low.power/m.power, 0.05, 0.005)
	low.power = m.power
	*m = low
}

// review searches all periods, and returns the match to go on with.
func (t *Tracker) review(now match) match {
	found, doubt := t.search.best(), t.doubt
	t.doubt = 0
	t.chord *= chordMemory
	if found == 0 {
		return now
	}
	if t.led = max(0, t.led-1); t.search.led {
		t.led = ledSearches
	}
	if t.search.chord(found) {
		t.chord = min(t.chord+chordSeen, mostChord)
	}
	if now.clarity >= keepClarity && math.Abs(found-now.period) < sidePeakTime {
		return now
	}
	var other match
	t.measure(found, &other)
	switch {
	case other.clarity < startClarity:
		return now
	case now.clarity < keepClarity, now.clarity < startClarity && other.clarity > clearClarity:
		return other
	case found < 1.4*now.period && found > now.period/1.4:
		// A strong formant puts side peaks around the true one, and following can slip onto them.
		if other.clarity > now.clarity {
			return other
		}
	case found < now.period:
		// Between a low voice's pulses a formant rings, which a short match takes for a pitch. The search sees several pulses.
		ringing := found < now.period/ringingRatio && t.search.clarity < startClarity
		if other.clarity > max(now.clarity-0.1, wideBlurred) && !ringing {
			return other
		}
	default:
		// A moment's roughness makes a multiple of the period look better than the
		// period, so while that still holds, a longer one must win several times running.
		// The search is the judge, because a match may have measured just that multiple.
		if gain := cost(now.period, t.search.clarityAt(now.period))/cost(found, t.search.clarity) - 1; gain > 0 {
			if gain = min(gain, mostDoubt); t.led > 0 || t.search.clarity < clearClarity && t.lost > 0 {
				gain *= wariness
			}
			if t.doubt = doubt + gain; t.doubt >= 1 || t.young > 0 && other.clarity > wideClear {
				t.doubt = 0
				return other
			}
		}
	}
	return now
}
