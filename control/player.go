package control

import (
	"cmp"
	"math"
	"slices"

	"github.com/vibfx/vibfx/effect"
)

// rampFrames is the spacing of a ramp's steps, which the engine smooths over.
// They lie on a grid of the input, so the block size cannot move them.
const rampFrames = 32

// An Automation is a list of timed changes. It never changes once read, so any
// number of goroutines may play it.
type Automation struct {
	path  string
	lanes [][]point // one for each parameter that changes, in order of time
	rows  []rowTime // in the order of the file
}

// retrigger stands in a point for the one change that is not to a parameter.
const retrigger effect.Param = -1

// A point is one row of an automation file.
type point struct {
	seconds float64
	param   effect.Param
	value   float64
	ramp    bool // arrives in a straight line from the lane's previous point
}

func lanesOf(points []point) (lanes [][]point) {
	slices.SortStableFunc(points, func(a, b point) int {
		return cmp.Or(cmp.Compare(a.param, b.param), cmp.Compare(a.seconds, b.seconds))
	})
	for len(points) > 0 {
		n := 1
		for n < len(points) && points[n].param == points[0].param {
			n++
		}
		lanes, points = append(lanes, points[:n]), points[n:]
	}
	return lanes
}

// Play returns a function to call in place of p.Process, from p's first frame
// on. It makes each change on the very frame of the input that the change
// names, allowing for p's latency, whatever the block size. Like Process it
// does not allocate.
//
// Changes at time 0 are made before Play returns. A ramp with no earlier row
// starts at time 0 from the value that p has now.
func (a *Automation) Play(p *effect.Processor) (process func(out, in []float32)) {
	pl := &player{processor: p, sampleRate: float64(p.SampleRate()), channels: p.Channels(), now: -int64(p.Latency())}
	for _, points := range a.lanes {
		l := lane{ahead: points}
		if param := points[0].param; param != retrigger {
			l.from.value = p.Get(param)
		}
		pl.lanes = append(pl.lanes, l)
	}
	pl.advance(0)
	return pl.process
}

type player struct {
	processor  *effect.Processor
	sampleRate float64
	channels   int
	lanes      []lane
	now        int64 // the frame of the input that leaves next
	due        int64 // the frame of the next change
}

type lane struct {
	from  point
	ahead []point
}

func (pl *player) process(out, in []float32) {
	for len(in) >= pl.channels {
		if pl.now == pl.due {
			pl.advance(pl.now)
		}
		frames := min(pl.due, pl.now+int64(len(in)/pl.channels)) - pl.now
		n := int(frames) * pl.channels
		pl.processor.Process(out[:n], in[:n])
		out, in, pl.now = out[n:], in[n:], pl.now+frames
	}
}

// advance makes the changes that are due at a frame, and finds the next.
func (pl *player) advance(frame int64) {
	pl.due = math.MaxInt64
	for i := range pl.lanes {
		l := &pl.lanes[i]
		for len(l.ahead) > 0 && pl.frame(l.ahead[0]) <= frame {
			l.from, l.ahead = l.ahead[0], l.ahead[1:]
			if l.from.param == retrigger {
				pl.processor.Retrigger()
			} else {
				pl.processor.Set(l.from.param, l.from.value)
			}
		}
		if len(l.ahead) == 0 {
			continue
		}
		to := l.ahead[0]
		start, end := pl.frame(l.from), pl.frame(to)
		pl.due = min(pl.due, end)
		if to.ramp {
			share := float64(frame-start) / float64(end-start)
			pl.processor.Set(to.param, l.from.value+share*(to.value-l.from.value))
			pl.due = min(pl.due, frame-frame%rampFrames+rampFrames)
		}
	}
}

func (pl *player) frame(p point) int64 { return int64(math.Round(p.seconds * pl.sampleRate)) }
