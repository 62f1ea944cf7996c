package effect

import (
	"math"

	"github.com/vibfx/vibfx/internal/dsp"
	"github.com/vibfx/vibfx/internal/pitch"
	"github.com/vibfx/vibfx/vibrato"
)

// usualAge is how old a pitch estimate is, give or take, in seconds.
const usualAge = 0.0075

// A listener tracks the input's pitch and hands it to the vibrato follower.
type listener struct {
	tracker   *pitch.Tracker
	follower  *vibrato.Follower
	estimates *dsp.Tape[pitch.Estimate]
	behind    int     // estimates between the input and the output
	step      float64 // seconds a hop
}

func newListener(c Config, latency int) *listener {
	l := &listener{tracker: pitch.NewTracker(c.SampleRate, pitch.Range{Low: c.LowHz, High: c.HighHz})}
	seconds := float64(latency) / float64(c.SampleRate)
	l.follower = vibrato.NewFollower(seconds)
	l.step = float64(l.tracker.Hop()) / float64(c.SampleRate)
	l.behind = max(0, int((seconds-usualAge)/l.step))
	l.estimates = dsp.NewTape[pitch.Estimate](l.behind+1+releaseHops, 1)
	return l
}

func (l *listener) reset() {
	l.tracker.Reset()
	l.follower.Reset()
	l.estimates.Reset()
}

// now is the time at the end of the input, in seconds.
func (l *listener) now() float64 { return float64(l.estimates.End()) * l.step }

func (l *listener) listen(hop []float32) {
	e := l.tracker.Next(hop)
	l.estimates.Add(e)
	frame := vibrato.Frame{Time: l.now() - e.Age, Cents: math.NaN()}
	if e.Hz > 0 {
		frame.Cents, frame.LevelDB = 1200*dsp.Log2(e.Hz), pitch.LevelDB(e.Power)
		frame.Noise, frame.Blur = 1-e.Clarity, e.Window
	}
	l.follower.Push(frame)
}

// leaving returns the estimate nearest to the sound that is about to leave.
func (l *listener) leaving() *pitch.Estimate { return &l.estimates.Last(l.behind + 1)[0] }

// nearestHz returns the pitch of the leaving sound, or of the note whose attack or release it may be; else 0.
func (l *listener) nearestHz() float64 {
	around := l.estimates.Last(l.behind + 1 + releaseHops)
	for hops := range attackHops + 1 {
		for _, i := range [...]int{min(hops, l.behind), -min(hops, releaseHops)} {
			if hz := around[releaseHops+i].Hz; hz > 0 {
				return hz
			}
		}
	}
	return 0
}
