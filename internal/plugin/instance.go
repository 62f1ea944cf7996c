package plugin

import (
	"math"
	"strconv"
	"unsafe"

	"github.com/vibfx/vibfx/effect"
)

// chunkFrames bounds the interleaving buffer; a host's longer block is cut up.
const chunkFrames = 1024

// An Instance is one running plugin. It serves one thread at a time.
type Instance struct {
	kind      Kind
	processor *effect.Processor
	applied   []float32 // the port value last given to each parameter
	frames    []float32
	failed    bool
}

// New makes an instance, or fails if the engine cannot run at the sample rate.
func (k Kind) New(sampleRate float64) (*Instance, error) {
	p, err := effect.New(effect.Config{SampleRate: int(math.Round(sampleRate)), Channels: k.Channels, Latency: k.Latency})
	if err != nil {
		return nil, err
	}
	in := &Instance{kind: k, processor: p, frames: make([]float32, chunkFrames*k.Channels)}
	for _, param := range effect.Params() {
		in.applied = append(in.applied, float32(p.Get(param)))
	}
	return in, nil
}

// Activate forgets all sound.
func (in *Instance) Activate() {
	in.processor.Reset()
	in.failed = false
}

// Run processes n frames. Each of ports points at the host's buffer or value,
// or is nil if the host has not connected it. Any input may share its buffer
// with any output. Run does not allocate.
//
// Should the engine panic, the dry sound passes until the next Activate, since
// a panic that reached the host would end it and lose its session.
func (in *Instance) Run(ports []*float32, n int) {
	in.readControls(ports)
	channels := in.kind.Channels
	for at := 0; at < n; at += chunkFrames {
		length := min(chunkFrames, n-at)
		frames := in.frames[:length*channels]
		in.gather(frames, ports, at)
		if !in.failed && !in.process(frames) {
			in.failed = true
			in.gather(frames, ports, at)
		}
		for c := range channels {
			out := span(ports[in.kind.outputPort(c)], at, length)
			for i := range out {
				out[i] = frames[i*channels+c]
			}
		}
	}
}

// gather interleaves the inputs from frame at on.
func (in *Instance) gather(frames []float32, ports []*float32, at int) {
	clear(frames)
	channels := in.kind.Channels
	for c := range channels {
		for i, x := range span(ports[in.kind.inputPort(c)], at, len(frames)/channels) {
			frames[i*channels+c] = x
		}
	}
}

func (in *Instance) process(frames []float32) (ok bool) {
	defer func() { ok = recover() == nil }()
	in.processor.Process(frames, frames)
	return true
}

func (in *Instance) readControls(ports []*float32) {
	if port := ports[in.kind.latencyPort()]; port != nil {
		*port = float32(in.processor.Latency())
	}
	for i, last := range in.applied {
		param := effect.Param(i)
		v := control(ports[in.kind.paramPort(param)], last)
		if param == effect.Bypass {
			// In LV2 a toggle is on above 0.
			v = 0
			if control(ports[in.kind.paramPort(param)], 0) > 0 || control(ports[in.kind.enabledPort()], 1) <= 0 {
				v = 1
			}
		}
		if v != last {
			in.applied[i] = v
			in.processor.Set(param, asTyped(v))
		}
	}
}

// control reads a control port, which may be unconnected or hold a NaN.
func control(port *float32, otherwise float32) float32 {
	if port == nil || math.IsNaN(float64(*port)) {
		return otherwise
	}
	return *port
}

// span is part of an audio port's buffer; nil if it is unconnected.
func span(port *float32, at, length int) []float32 {
	if port == nil {
		return nil
	}
	return unsafe.Slice(port, at+length)[at:]
}

// asTyped widens a port's value to the decimal that it stands for, 5.9 and not
// 5.900000095, so that the same figures give the same samples as in a render.
func asTyped(v float32) float64 {
	var text [32]byte
	wide, _ := strconv.ParseFloat(string(strconv.AppendFloat(text[:0], float64(v), 'e', -1, 32)), 64)
	return wide
}
