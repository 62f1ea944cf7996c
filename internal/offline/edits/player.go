package edits

import (
	"math"
	"slices"
	"sort"

	"github.com/vibfx/vibfx/effect"
	"github.com/vibfx/vibfx/internal/dsp"
	"github.com/vibfx/vibfx/internal/offline/follow"
	"github.com/vibfx/vibfx/internal/pitch"
)

const (
	// The effect measures the harmonics half a second ahead, but only while it is
	// stripping. This much, far too little to hear, has them ready at a note's start.
	leastStrip = 1e-6

	steersPerSecond = 300
	smoothSeconds   = 0.01 // the effect's smoothing makes a parameter this late
	blockFrames     = 4096 // the most that are worked at a time
)

// A Player applies edits to a stream, in the manner of an [effect.Processor].
// Outside its regions the output is the input, sample for sample.
type Player struct {
	plan      *Plan
	processor *effect.Processor
	rate      float64
	channels  int
	latency   int64 // the effect's, and the time to work out a splice before it is due

	regions []region
	current int // the first region that has not come out in full

	input     *dsp.Tape[float32] // interleaved, as far back as a pre-roll reaches
	cued, fed int64              // the frame of the take at which that began, and the one that comes in next
	origin    int64              // where the processor began; -1 if it has not
	processed int64              // the frame that it takes next
	editsFrom int64              // of the region that it is working on
	scratch   []float32

	splicer splicer
}

// NewPlayer returns a player at the start of a take. lead is the swing of the file's lead, if it has one.
func NewPlayer(f File, lead follow.Curve, sampleRate, channels int) (_ *Player, err error) {
	p := &Player{plan: NewPlan(f, lead), rate: float64(sampleRate), channels: channels, origin: -1}
	p.processor, err = effect.New(effect.Config{
		SampleRate: sampleRate, Channels: channels, Latency: effect.Studio, LowHz: f.Range.Low, HighHz: f.Range.High,
		Bend: func(seconds float64) float64 { return p.change(seconds + float64(p.origin)/p.rate).Cents },
	})
	if err != nil {
		return nil, err
	}
	p.processor.Set(effect.Extent, 0)
	p.regions, p.splicer = p.plan.regions(p.rate), newSplicer(sampleRate, channels)
	p.latency = int64(p.processor.Latency() + p.splicer.frames + p.splicer.Margin())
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
	for block := range slices.Chunk(in[:len(in)-len(in)%p.channels], len(p.scratch)) {
		copy(p.input.Grow(len(block)), block)
		frame := p.fed - p.latency
		for p.fed += int64(len(block) / p.channels); frame < p.fed-p.latency; {
			end := p.emit(out, frame, p.fed-p.latency)
			out, frame = out[int(end-frame)*p.channels:], end
		}
	}
}

// emit writes the output from a frame on, up to an end or to where it
// stops being dry, from the effect or of a splice. It returns how far it got.
func (p *Player) emit(out []float32, frame, end int64) int64 {
	if p.current < len(p.regions) && frame == p.regions[p.current].to {
		p.current++
	}
	r := region{from: math.MaxInt64}
	if p.current < len(p.regions) {
		r = p.regions[p.current]
	}
	upTo := func(limit int64) []float32 {
		end = min(end, limit)
		return out[:int(end-frame)*p.channels]
	}
	switch from := p.spliceStart(r); {
	case frame < r.from:
		copy(upTo(r.from), p.inputFrom(frame))
	case frame < from:
		p.render(upTo(from), frame, r)
	default:
		if frame == from {
			p.makeSplice(r, p.regions[p.current+1])
		}
		copy(upTo(r.to), p.splicer.samples[int(frame-from)*p.channels:])
	}
	return end
}

func (p *Player) inputFrom(frame int64) []float32 {
	return p.input.Last(int(p.fed-frame) * p.channels)
}

// render fills out with the effect's output for a region from a frame on, after giving it the input that it has missed.
func (p *Player) render(out []float32, frame int64, r region) {
	if r.origin != p.origin {
		p.processor.Reset()
		p.origin, p.processed = r.origin, r.origin
	}
	p.editsFrom = r.editsFrom
	for due := frame + int64(p.processor.Latency()); p.processed < due; {
		p.run(p.scratch[:int(min(due-p.processed, blockFrames))*p.channels], r)
	}
	p.run(out, r)
}

// grid is the frames between changes of the parameters.
func (p *Player) grid() int64 { return int64(p.rate / steersPerSecond) }

// run fills out with the processor's next output, and steers it on a grid of its own frames.
func (p *Player) run(out []float32, r region) {
	for len(out) > 0 {
		since := (p.processed - p.origin) % p.grid()
		if since == 0 {
			p.steer(p.processed-int64(p.processor.Latency()), r)
		}
		n := min(len(out), int(p.grid()-since)*p.channels)
		p.processor.Process(out[:n], p.inputFrom(p.processed)[:n])
		out, p.processed = out[n:], p.processed+int64(n/p.channels)
	}
}

// change is the plan's, without the edits of earlier regions. In a pre-roll they would
// leave the effect out of phase with the dry sound, and the region would begin with a click.
func (p *Player) change(seconds float64) Change {
	if seconds*p.rate < float64(p.editsFrom) {
		return Change{Steady: 1}
	}
	return p.plan.At(seconds)
}

// steer sets the parameters for the frame that leaves next.
func (p *Player) steer(frame int64, r region) {
	c, bypass := p.change(float64(frame)/p.rate+smoothSeconds), 0.0
	if !r.spliced && float64(r.to-frame) < tailSeconds*p.rate {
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
	frame := p.fed - p.latency
	seconds := float64(frame) / p.rate
	i := p.plan.next(seconds)
	if i == len(p.plan.notes) || seconds <= p.plan.notes[i].Start {
		return effect.Meter{LevelDB: pitch.LevelDB(0)}
	}
	m := p.processor.Meter()
	if p.current < len(p.regions) {
		if into := frame - p.spliceStart(p.regions[p.current]); into > 0 {
			m = p.splicer.meters[(into-1)/p.grid()]
		}
	}
	m.Notes = i + 1
	return m
}
