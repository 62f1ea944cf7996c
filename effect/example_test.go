package effect_test

import (
	"fmt"
	"math"

	"github.com/vibfx/vibfx/effect"
)

// Two seconds of a note with vibrato get a faster and narrower one.
func ExampleProcessor() {
	const sampleRate = 48000
	take, phase := make([]float32, 2*sampleRate), 0.0
	for i := range take {
		cents := 80 * math.Sin(2*math.Pi*5*float64(i)/sampleRate)
		phase += 2 * math.Pi * 220 * math.Exp2(cents/1200) / sampleRate
		take[i] = float32(0.3 * math.Sin(phase))
	}

	p, err := effect.New(effect.Config{SampleRate: sampleRate, Channels: 1, Latency: effect.Studio})
	if err != nil {
		panic(err)
	}
	p.Set(effect.Rate, 6.5)
	p.Set(effect.Extent, 25)

	// The output is late by the latency, so silence after the take brings out its end.
	buffer := append(take, make([]float32, p.Latency())...)
	p.Process(buffer[:len(take)], buffer[:len(take)])
	found := p.Meter()
	p.Process(buffer[len(take):], buffer[len(take):])
	result := buffer[p.Latency():]

	fmt.Printf("%d frames; the performer's vibrato was at %.0f Hz, on %.0f Hz\n", len(result), found.RateHz, found.MidlineHz)
	// Output: 96000 frames; the performer's vibrato was at 5 Hz, on 220 Hz
}
