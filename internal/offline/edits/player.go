package edits

import (
	"math"
	"sort"

	"github.com/vibfx/vibfx/effect"
	"github.com/vibfx/vibfx/internal/dsp"
	"github.com/vibfx/vibfx/internal/offline/follow"
	"github.com/vibfx/vibfx/internal/pitch"
)

const (
	// The effect listens for this long before a region, to know the vibrato and the performer.
	preRollSeconds = 2.0
	// Once bypassed, the effect takes up to this long to glide into the dry sound.
	tailSeconds = 0.35
	// After this long the effect starts afresh at the next region. A longer run would be
	// slow to play from the middle, and shorter ones spend their time on pre-rolls.
	runSeconds = 3.0

	// The effect measures the harmonics half a second ahead, but only while it is
	// stripping. This much, far too little to hear, has them ready at a note's start.
	leastStrip = 1e-6

	steersPerSecond = 300
	smoothSeconds   = 0.01 // the effect's smoothing makes a parameter this late
	blockFrames     = 4096 // the most that are worked at a time
)

// A region is the frames, around one edited note or several close ones, that come from the effect.
//
// The effect remembers what it has heard, so its samples depend on where it
// began. That is fixed by the edits alone, as the region's origin, so a region
// sounds the same whether the take is played from its start or from anywhere else.
type region struct{ origin, from, to int64 }

func (p *Plan) regions(rate float64) (all []region) {
	for _, n := range p.notes {
		from, to := int64(max(0, n.Start-edgeSeconds-smoothSeconds)*rate), int64((n.End+tailSeconds)*rate)
		origin := max(0, from-int64(preRollSeconds*rate))
		if len(all) > 0 {
			last := &all[len(all)-1]
			if from < last.to {
				last.to = to
				continue
			}
			if origin < last.to && float64(origin-last.origin) < runSeconds*rate {
				origin = last.origin
			}
		}
		all = append(all, region{origin, from, to})
	}
	return all
}

// A Player applies edits to a stream, in the manner of an [effect.Processor].
// Outside its regions the output is the input, sample for sample.
type Player struct {
	plan      *Plan
	processor *effect.Processor
	rate      float64
	channels  int
	latency   int64

	regions []region
	current int // the first region that has not come out in full

	input     *dsp.Tape[float32] // interleaved, as far back as a pre-roll reaches
	cued, fed int64              // the frame of the take at which that began, and the one that comes in next
	origin    int64              // where the processor began; -1 if it has not
	processed int64              // the frame that it takes next
	scratch   []float32
}

// NewPlayer returns a player at the start of a take. lead is the swing of the file's lead, if it has one.
func NewPlayer(f File, lead follow.Curve, sampleRate, channels int) (_ *Player, err error) {
	p := &Player{plan: NewPlan(f, lead), rate: float64(sampleRate), channels: channels, origin: -1}
	p.processor, err = effect.New(effect.Config{
		SampleRate: sampleRate, Channels: channels, Latency: effect.Studio, LowHz: f.Range.Low, HighHz: f.Range.High,
		Bend: func(seconds float64) float64 { return p.plan.At(seconds + float64(p.origin)/p.rate).Cents },
	})
	if err != nil {
		return nil, err
	}
	p.processor.Set(effect.Extent, 0)
	p.latency, p.regions = int64(p.processor.Latency()), p.plan.regions(p.rate)
	p.input = dsp.NewTape[float32]((int(preRollSeconds*p.rate)+p.Latency()+blockFrames)*channels, blockFrames*channels)
	p.scratch = make([]float32, blockFrames*channels)
	return p, nil
}

// Latency returns the delay from input to output in frames.
func (p *Player) Latency() int { return int(p.latency) }

// Cue prepares for the output from a frame of the take on, and returns the
// frame from which the input must come. What comes out before the first is to be thrown away.
func (p *Player) Cue(frame int64) (from int64) {
	first := sort.Search(len(p.regions), func(i int) bool { return p.regions[i].to > frame })
	if from = frame; first < len(p.regions) {
		origin := p.regions[first].origin
		for first > 0 && p.regions[first-1].origin == origin {
			first--
		}
		from = min(frame, origin)
	}
	if p.cued <= from && from <= p.fed && p.fed-p.latency <= frame { // it is on its way there already
		return p.fed
	}
	p.current, p.origin, p.cued, p.fed = first, -1, from, from
	return from
}

// Process turns the interleaved frames of in into as many in out, which may be
// in itself. The result does not depend on how the stream is cut into calls.
func (p *Player) Process(out, in []float32) {
	for len(in) >= p.channels {
		frames, wet := p.next()
		if frames = min(frames, int64(len(in)/p.channels), blockFrames); wet {
			p.catchUp()
		}
		n := int(frames) * p.channels
		copy(p.input.Grow(n), in)
		if wet {
			p.run(out[:n], in[:n])
		} else {
			copy(out[:n], p.input.Last(n+p.Latency()*p.channels))
		}
		out, in, p.fed = out[n:], in[n:], p.fed+frames
	}
}

// next tells whether the frame that leaves next is in a region, and for how many frames that holds.
func (p *Player) next() (frames int64, wet bool) {
	leaving := p.fed - p.latency
	if p.current < len(p.regions) && leaving == p.regions[p.current].to {
		p.current++
	}
	if p.current == len(p.regions) {
		return math.MaxInt64, false
	}
	r := p.regions[p.current]
	if leaving < r.from {
		return r.from - leaving, false
	}
	return r.to - leaving, true
}

// catchUp gives the processor the input that it has missed before the current region.
func (p *Player) catchUp() {
	if origin := p.regions[p.current].origin; origin != p.origin {
		p.processor.Reset()
		p.origin, p.processed = origin, origin
	}
	for p.processed < p.fed {
		missed := p.input.Last(int(p.fed-p.processed) * p.channels)
		p.run(p.scratch, missed[:min(len(missed), len(p.scratch))])
	}
}

// run gives the processor its next input, and steers it on a grid of its own frames.
func (p *Player) run(out, in []float32) {
	grid := int64(p.rate / steersPerSecond)
	for len(in) > 0 {
		since := (p.processed - p.origin) % grid
		if since == 0 {
			p.steer(p.processed - p.latency)
		}
		n := min(len(in), int(grid-since)*p.channels)
		p.processor.Process(out[:n], in[:n])
		out, in, p.processed = out[n:], in[n:], p.processed+int64(n/p.channels)
	}
}

// steer sets the parameters for the frame that leaves next.
func (p *Player) steer(frame int64) {
	c, bypass := p.plan.At(float64(frame)/p.rate+smoothSeconds), 0.0
	if float64(p.regions[p.current].to-frame) < tailSeconds*p.rate {
		bypass = 1
	}
	p.processor.Set(effect.Bypass, bypass)
	p.processor.Set(effect.Strip, math.Copysign(max(math.Abs(c.Strip), leastStrip), c.Strip))
	p.processor.Set(effect.Steady, c.Steady)
	p.processor.Set(effect.Formant, c.Formant)
	p.processor.Set(effect.Gain, c.LevelDB)
}

// Meter is the effect's within an edited note, and shows silence elsewhere. It numbers only the edited notes.
func (p *Player) Meter() effect.Meter {
	seconds := float64(p.fed-p.latency) / p.rate
	i := p.plan.next(seconds)
	if i == len(p.plan.notes) || seconds <= p.plan.notes[i].Start {
		return effect.Meter{LevelDB: pitch.LevelDB(0)}
	}
	m := p.processor.Meter()
	m.Notes = i + 1
	return m
}
