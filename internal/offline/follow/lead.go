// Package follow takes the vibrato from one voice, the lead, so that the effect
// can give it to another. The lead's samples go in, and its swing comes out: the
// cents by which its pitch departs from its midline at a given time. The pitch
// tracker and the [vibrato.Follower] are the effect's own, so the swing is just
// what the effect would strip from the lead.
//
// On a stream, make a [Lead] with the processor's sample rate and latency, and
// hand it each block before the processor gets the other voice's:
//
//	lead := follow.NewLead(config.SampleRate, pitch.Auto, config.Latency)
//	config.Bend = func(seconds float64) float64 { return amount * lead.Swing(seconds) }
//	p, err := effect.New(config)
//	p.Set(effect.Extent, 0) // or the effect adds a vibrato of its own as well
//
//	// for each block, on the audio thread:
//	lead.Write(leadSamples)
//	p.Process(out, in)
//
// Both count time from their first sample, so they must be given equally many
// frames, and be Reset together. For a file, [ReadFile] gives the whole swing at once.
package follow

import (
	"math"
	"time"

	"github.com/vibfx/vibfx/internal/dsp"
	"github.com/vibfx/vibfx/internal/pitch"
	"github.com/vibfx/vibfx/vibrato"
)

const (
	// The effect asks for the bend at the middle of the period that leaves next,
	// so the swing is read about that far ahead of the output.
	aheadSeconds = 0.004
	// Beyond the last reading the swing goes straight on for this long, half a period at 40 Hz.
	extrapolatedSeconds = 0.012
	// When the lead stops in mid-cycle its swing dies away with this time
	// constant, or the other voice's pitch would step.
	releaseSeconds = 0.015
	keptReadings   = 4096 // 13 s, which is more than the longest block
)

// A Lead follows the vibrato of a stream in one channel. After [NewLead] it
// allocates nothing, takes no lock and does no I/O. It is for one goroutine at a time.
type Lead struct {
	// OnReading, if not nil, is called by Write with each reading in turn. They
	// are [Lead.Step] apart, and the first is of time 0.
	OnReading func(vibrato.Reading)

	tracker  *pitch.Tracker
	follower *vibrato.Follower
	step     float64
	behind   int64 // hops from the end of the input back to the reading
	hops     int64
	pending  []float32          // of the next hop
	swings   *dsp.Tape[float64] // element i is of time i·step
	release  float64            // what is left of a swing that was cut off
}

// NewLead returns a Lead for a checked range of pitch. The samples will run
// lookAhead ahead of the times that Swing is asked for; more makes it more exact.
func NewLead(sampleRate int, r pitch.Range, lookAhead time.Duration) *Lead {
	l := &Lead{
		tracker: pitch.NewTracker(sampleRate, r), follower: vibrato.NewFollower(lookAhead.Seconds()),
		swings: dsp.NewTape[float64](keptReadings, 1),
	}
	l.step = float64(l.tracker.Hop()) / float64(sampleRate)
	l.behind = int64(math.Round((lookAhead.Seconds() - aheadSeconds) / l.step))
	l.pending = make([]float32, 0, l.tracker.Hop())
	return l
}

// Step returns the seconds between readings, about 3.3 ms.
func (l *Lead) Step() float64 { return l.step }

// Reset forgets all sound, and starts the time again from 0.
func (l *Lead) Reset() {
	l.tracker.Reset()
	l.follower.Reset()
	l.swings.Reset()
	l.hops, l.pending, l.release = 0, l.pending[:0], 0
}

// Write takes the lead's next samples, any number of them. Those that are not finite count as zero.
func (l *Lead) Write(samples []float32) {
	for len(samples) > 0 {
		have := len(l.pending)
		n := min(len(samples), cap(l.pending)-have)
		l.pending = l.pending[:have+n]
		dsp.Sanitize(l.pending[have:], samples[:n])
		if samples = samples[n:]; len(l.pending) == cap(l.pending) {
			l.track()
			l.pending = l.pending[:0]
		}
	}
}

func (l *Lead) track() {
	var e pitch.Estimate
	l.tracker.Next(l.pending, &e)
	l.hops++
	frame := vibrato.Frame{Time: float64(l.hops)*l.step - e.Age, Cents: math.NaN()}
	if e.Hz > 0 {
		frame.Cents, frame.LevelDB, frame.Noise, frame.Blur = pitch.Cents(e.Hz), pitch.LevelDB(e.Power), 1-e.Clarity, e.Window
	}
	l.follower.Push(frame)

	for l.swings.End() <= l.hops-l.behind {
		r := l.follower.Read(float64(l.swings.End()) * l.step)
		if math.IsNaN(r.Cents) {
			r.Swing, l.release = 0, l.swings.Last(1)[0]
		}
		if l.release *= 1 - l.step/releaseSeconds; math.Abs(l.release) < 0.01 {
			l.release = 0
		}
		r.Swing += l.release
		l.swings.Add(r.Swing)
		if l.OnReading != nil {
			l.OnReading(r)
		}
	}
}

// Swing returns the lead's vibrato in cents at a time, in seconds from its
// first sample. It is 0 where the lead is straight or silent, and for a time
// that has not come yet or is over ten seconds past. It fits [effect.Config.Bend].
func (l *Lead) Swing(seconds float64) float64 {
	at, last := seconds/l.step, l.swings.End()-1
	if !(at >= float64(max(0, last+2-keptReadings)) && at <= float64(last)+extrapolatedSeconds/l.step) {
		return 0
	}
	i := min(int64(at), last-1)
	a, b := *l.swings.At(i), *l.swings.At(i + 1)
	return a + (at-float64(i))*(b-a)
}
