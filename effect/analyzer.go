package effect

import (
	"math"

	"github.com/vibfx/vibfx/internal/dsp"
	"github.com/vibfx/vibfx/internal/pitch"
	"github.com/vibfx/vibfx/internal/pitch/midline"
	"github.com/vibfx/vibfx/vibrato"
)

// usualAge is how old a pitch estimate is, give or take, in seconds.
const usualAge = 0.0075

// Between these pitches the latest periods come to count. On a lower note they are too few
// to tell of one moment, and a vibrato that crosses a sharper edge comes out rough.
// The tracker keeps its own, lower edge, because the follower is fitted to its frames.
const latestLowHz, latestHighHz = 80.0, 110.0

// An analyzer tracks the input's pitch and hands it to the vibrato follower.
type analyzer struct {
	tracker   *pitch.Tracker
	follower  *vibrato.Follower
	estimates *dsp.Tape[pitch.Estimate]
	behind    int     // estimates between the input and the output
	step      float64 // seconds a hop
}

func newAnalyzer(c Config, latency int) *analyzer {
	a := &analyzer{tracker: pitch.NewTracker(c.SampleRate, pitch.Range{Low: c.LowHz, High: c.HighHz})}
	seconds := float64(latency) / float64(c.SampleRate)
	if a.follower = vibrato.NewFollower(seconds); seconds < midline.PredictedSeconds {
		a.tracker.MeasureLatest()
	}
	a.step = float64(a.tracker.Hop()) / float64(c.SampleRate)
	a.behind = max(0, int((seconds-usualAge)/a.step))
	a.estimates = dsp.NewTape[pitch.Estimate](a.behind+1+releaseHops, 1)
	return a
}

func (a *analyzer) reset() {
	a.tracker.Reset()
	a.follower.Reset()
	a.estimates.Reset()
}

// now is the time at the end of the input, in seconds.
func (a *analyzer) now() float64 { return float64(a.estimates.End()) * a.step }

func (a *analyzer) analyze(hop []float32) {
	e := &a.estimates.Grow(1)[0]
	a.tracker.Next(hop, e)
	if e.Hz < latestHighHz {
		e.Latest.Scale(dsp.Ramp(e.Hz, latestLowHz, latestHighHz))
	}
	frame := vibrato.Frame{Time: a.now() - e.Age - e.Latest.Age, Cents: math.NaN()}
	if e.Hz > 0 {
		frame.Cents, frame.LevelDB = 1200*dsp.Log2(e.Hz)+e.Latest.Cents, pitch.LevelDB(e.Power)
		frame.Noise, frame.Blur = 1-e.Clarity, e.Window+e.Latest.Window
	}
	a.follower.Push(frame)
}

// How long the tracker takes to know a chord from a low note, and the voicing to know that a note is over.
const chordHops, backgroundHops = 15, 30

// later returns the estimate some hops after the sound that is about to leave, or as many as there are.
func (a *analyzer) later(hops int) *pitch.Estimate {
	return &a.estimates.Last(a.behind + 1)[min(hops, a.behind)]
}

// leaving returns the estimate nearest to that sound, or that of a chord which it turns out to begin.
func (a *analyzer) leaving() *pitch.Estimate {
	if later := a.later(chordHops); later.Chord {
		return later
	}
	return a.later(0)
}

// nearestHz returns the pitch of the leaving sound, or of the note whose attack or release it may be; else 0.
func (a *analyzer) nearestHz() float64 {
	around := a.estimates.Last(a.behind + 1 + releaseHops)
	for hops := range attackHops + 1 {
		for _, i := range [...]int{min(hops, a.behind), -min(hops, releaseHops)} {
			if hz := around[releaseHops+i].Hz; hz > 0 {
				return hz
			}
		}
	}
	return 0
}
