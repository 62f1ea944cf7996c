// Package effect finds the vibrato in a voice or solo instrument, strips it and
// puts a new one in its place, on a stream of samples.
//
// There is one engine for the stage and for files. They differ only in
// [Config.Latency], the time by which the output follows the input. To process a
// whole recording, feed it and then [Processor.Latency] frames of silence, and
// drop as many frames from the start of the output.
package effect

import (
	"math"

	"github.com/vibfx/vibfx/pitchshift"
)

// shifterSeconds of the latency, where there are that many, let the shifter
// read ahead of time as freely as behind it. A bend may be wide, and for that
// the shifter wants several of the longest periods.
const shifterSeconds, bentShifterSeconds = 0.04, 0.15

// A Processor is the whole effect. Process and Reset belong to one goroutine at
// a time, the audio thread; the other methods may be called from any, and never
// make it wait.
type Processor struct {
	params params
	meter  meter

	input      *input
	analyzer   *analyzer
	modulator  *modulator
	additive   *additive // for the steady parameter, with enough look-ahead
	shifter    *pitchshift.Shifter
	resonators *resonators // for the same, without it
	limiter    limiter
	output     *output

	sampleRate int
	latency    int
	ahead      int // the part of it that is spent before the shifter
	hop        int // frames between decisions
	due        int // frames until the next
	started    bool
	wet        [][]float32
}

// New returns a Processor with every parameter at its default.
func New(c Config) (*Processor, error) {
	c, err := c.complete()
	if err != nil {
		return nil, err
	}
	rate := float64(c.SampleRate)
	p := &Processor{sampleRate: c.SampleRate, latency: int(math.Floor(c.Latency.Seconds()*rate + 1e-6))}
	if p.ahead = max(0, p.latency-int(shifterSeconds*rate)); c.Bend != nil {
		p.ahead = max(0, p.latency-int(bentShifterSeconds*rate))
	}
	if p.shifter, err = pitchshift.New(c.SampleRate, c.Channels, p.latency-p.ahead); err != nil {
		return nil, err
	}
	p.analyzer = newAnalyzer(c, p.latency)
	p.hop = p.analyzer.tracker.Hop()
	p.limiter = newLimiter(rate, p.latency, p.hop)
	p.input = newInput(c.Channels, p.latency+max(p.limiter.span, 2*windowHops*p.hop)+p.hop, p.hop)
	if p.additive = newAdditive(c, p.ahead, p.hop); p.additive == nil {
		p.resonators = newResonators(c, p.latency, p.hop)
	}
	p.modulator = newModulator(c, p.latency, p.hop)
	p.output = newOutput(rate, p.hop)
	for range c.Channels {
		p.wet = append(p.wet, make([]float32, p.hop))
	}
	p.params.init()
	p.Reset()
	return p, nil
}

// Process turns the interleaved frames of in into as many in out, which may be
// in itself and must not be shorter. A part of a frame at the end is ignored.
// The result does not depend on how the stream is cut into calls. A sample that
// is not finite, or beyond a million, is taken as zero. Process allocates
// nothing, takes no lock and makes no system call.
func (p *Processor) Process(out, in []float32) {
	channels := len(p.wet)
	p.output.aim(p.params.get(Gain)*(1-p.params.get(Bypass)), !p.started)
	for frames := len(in) / channels; frames > 0; {
		n := min(frames, p.due)
		for c := range p.wet {
			p.wet[c] = p.wet[c][:n]
		}
		p.input.write(in[:n*channels])
		dry := p.input.read(n, p.ahead)
		if p.additive != nil {
			dry = p.additive.add(p.wet, dry)
		}
		p.shifter.Process(p.wet, dry)
		if p.resonators != nil {
			p.resonators.add(p.wet, p.input.lead)
		}
		p.limiter.limit(p.wet, p.input, p.hop-p.due)
		p.output.write(out[:n*channels], p.wet)

		in, out, frames, p.started = in[n*channels:], out[n*channels:], frames-n, true
		if p.due -= n; p.due == 0 {
			p.due = p.hop
			p.decide()
		}
	}
	p.meter.publish(&p.modulator.control.reading)
}

// decide runs once a hop: it analyses what came in, and steers what goes out next.
func (p *Processor) decide() {
	p.analyzer.analyze(p.input.loudest())
	c := p.modulator.next(&p.params, p.analyzer, p.shifter.Lag())
	if p.additive != nil {
		p.additive.update(p.input, p.analyzer.follower, c.steady)
	} else {
		p.resonators.update(p.input, p.analyzer.follower, c)
	}
	p.shifter.Steer(c.shift)
	p.output.tremolo.aim(c.levelDB)
}

// Reset forgets all sound and the performer, as if the Processor were new, but
// keeps the parameters. Like Process it allocates nothing.
func (p *Processor) Reset() {
	p.input.reset()
	p.analyzer.reset()
	if p.additive != nil {
		p.additive.reset()
	} else {
		p.resonators.reset()
	}
	p.limiter.reset()
	p.modulator.reset()
	p.shifter.Reset()
	p.output.tremolo.reset()
	p.meter.publish(&p.modulator.control.reading)
	p.due, p.started = p.hop, false
}

// SampleRate returns the rate that the Processor was made for.
func (p *Processor) SampleRate() int { return p.sampleRate }

// Channels returns the number of channels in a frame.
func (p *Processor) Channels() int { return len(p.wet) }

// Latency returns the delay from input to output in frames. It never changes.
func (p *Processor) Latency() int { return p.latency }
