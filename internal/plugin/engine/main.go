//go:build wasip1

// Engine is one effect.Processor as a WebAssembly module, which ../wasmtoc turns
// into C and ../core/engine.c calls. Each plugin instance has its own copy of
// the module's memory, and so of these variables.
package main

import (
	"time"
	"unsafe"

	"github.com/vibfx/vibfx/effect"
)

var (
	processor *effect.Processor
	frames    []float32
)

// open returns the buffer that process works on, or nil.
//
//go:wasmexport open
func open(sampleRate, channels, latencyMS, maxFrames int32) unsafe.Pointer {
	var err error
	processor, err = effect.New(effect.Config{
		SampleRate: int(sampleRate), Channels: int(channels), Latency: time.Duration(latencyMS) * time.Millisecond,
	})
	if err != nil {
		return nil
	}
	frames = make([]float32, maxFrames*channels)
	growStack(0)
	return unsafe.Pointer(&frames[0])
}

// growStack makes the stack larger than processing needs, so that it need not
// be moved on the audio thread. Only a collection would shrink it again.
//
//go:noinline
func growStack(i int) byte {
	var room [64 << 10]byte
	return room[i]
}

//go:wasmexport latency
func latency() int32 { return int32(processor.Latency()) }

//go:wasmexport set
func set(param int32, v float64) { processor.Set(effect.Param(param), v) }

//go:wasmexport reset
func reset() { processor.Reset() }

//go:wasmexport process
func process(samples int32) { processor.Process(frames[:samples], frames[:samples]) }

// measure returns one of the read-only values, numbered as in ../control.go.
//
//go:wasmexport measure
func measure(meter int32) float64 {
	m := processor.Meter()
	return [...]float64{m.PitchHz, m.RateHz, m.ExtentCents}[meter]
}

func main() {}
