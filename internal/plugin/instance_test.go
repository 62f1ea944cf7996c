package plugin

import (
	"math"
	"slices"
	"sync"
	"testing"

	"github.com/vibfx/vibfx/effect"
	"github.com/vibfx/vibfx/internal/synth"
)

const sampleRate = 16000

// A host holds an instance and the values of its control ports.
type host struct {
	*Instance
	values []float32
	ports  []*float32
}

func newHost(t *testing.T, k Kind) host {
	t.Helper()
	in, err := k.New(sampleRate)
	if err != nil {
		t.Fatal(err)
	}
	h := host{in, make([]float32, k.Ports()), make([]*float32, k.Ports())}
	for i := k.latencyPort(); i < k.Ports(); i++ {
		h.ports[i] = &h.values[i]
	}
	h.values[k.enabledPort()] = 1
	for _, p := range effect.Params() {
		h.set(p, float32(p.Spec().Default))
	}
	in.Activate()
	return h
}

func (h host) set(p effect.Param, v float32) { h.values[h.kind.paramPort(p)] = v }

// play processes the channels in place, in blocks of the given sizes in turn.
func (h host) play(channels [][]float32, blocks ...int) {
	for at, i := 0, 0; at < len(channels[0]); i++ {
		for c, x := range channels {
			h.ports[h.kind.inputPort(c)], h.ports[h.kind.outputPort(c)] = &x[at], &x[at]
		}
		n := min(blocks[i%len(blocks)], len(channels[0])-at)
		h.Run(h.ports, n)
		at += n
	}
}

func sing(channels int) [][]float32 {
	x := make([][]float32, channels)
	for c := range x {
		x[c] = synth.Voice{Pitch: synth.Vibrato(262, 6, 70), Breath: 0.05, Seed: uint64(c)}.Render(sampleRate, 1.8)
	}
	return x
}

func interleave(channels [][]float32) (frames []float32) {
	for i := range channels[0] {
		for _, x := range channels {
			frames = append(frames, x[i])
		}
	}
	return frames
}

func TestInstancesAtOnceMatchTheProcessorAtAnyBlockSize(t *testing.T) {
	var running sync.WaitGroup
	for _, k := range Kinds {
		p, err := effect.New(effect.Config{SampleRate: sampleRate, Channels: k.Channels, Latency: k.Latency})
		if err != nil {
			t.Fatal(err)
		}
		p.Set(effect.Rate, 6.3)
		want := interleave(sing(k.Channels))
		p.Process(want, want)
		for _, blocks := range [][]int{{64}, {0, 1, 333, 5000}} {
			h, x := newHost(t, k), sing(k.Channels)
			h.set(effect.Rate, 6.3)
			running.Go(func() {
				h.play(x, blocks...)
				if !slices.Equal(interleave(x), want) {
					t.Errorf("%s in blocks of %v differs from the processor", k.URI, blocks)
				}
			})
		}
	}
	running.Wait()
}

func TestActivateStartsAfresh(t *testing.T) {
	h, first, second := newHost(t, Kinds[0]), sing(1), sing(1)
	h.play(first, 256)
	h.Activate()
	h.play(second, 256)
	if !slices.Equal(first[0], second[0]) {
		t.Error("the same sound came out differently after Activate")
	}
}

func TestLatencyIsReportedByAnEmptyRun(t *testing.T) {
	for _, k := range Kinds {
		h := newHost(t, k)
		h.Run(h.ports, 0)
		if got := h.values[k.latencyPort()]; int(got) != h.processor.Latency() || got == 0 {
			t.Errorf("%s reports %g frames, want %d", k.URI, got, h.processor.Latency())
		}
	}
}

func TestEitherSwitchBypasses(t *testing.T) {
	h := newHost(t, Kinds[0])
	for _, c := range []struct{ enabled, bypass, want float32 }{{0, 0, 1}, {1, 0, 0}, {1, 0.2, 1}, {0, 1, 1}, {0.2, 0, 0}} {
		h.values[h.kind.enabledPort()] = c.enabled
		h.set(effect.Bypass, c.bypass)
		h.Run(h.ports, 0)
		if got := h.processor.Get(effect.Bypass); got != float64(c.want) {
			t.Errorf("%+v: bypass is %g", c, got)
		}
	}
}

func TestWildAndUnconnectedPorts(t *testing.T) {
	h := newHost(t, Kinds[1])
	h.Run(make([]*float32, h.kind.Ports()), 100)
	h.set(effect.Rate, float32(math.NaN()))
	h.set(effect.Extent, float32(math.Inf(1)))
	h.set(effect.Shape, -3)
	h.Run(h.ports, 100)
	for p, want := range map[effect.Param]float64{effect.Rate: 5.5, effect.Extent: 200, effect.Shape: 0, effect.Bypass: 0} {
		if got := h.processor.Get(p); got != want {
			t.Errorf("%v is %g, want %g", p, got, want)
		}
	}
	if _, err := Kinds[0].New(1000); err == nil {
		t.Error("an instance was made at 1,000 Hz")
	}
}

func TestAPanicLeavesTheDrySound(t *testing.T) {
	h, x := newHost(t, Kinds[0]), sing(1)
	h.processor, h.ports[h.kind.latencyPort()] = nil, nil
	h.play(x, 2000)
	if !h.failed || !slices.Equal(x[0], sing(1)[0]) {
		t.Errorf("failed is %v, and the output should be the input", h.failed)
	}
}

func TestRunAllocatesNothing(t *testing.T) {
	h, x, rate := newHost(t, Kinds[1]), sing(2), float32(3)
	if n := testing.AllocsPerRun(2, func() {
		rate += 0.123
		h.set(effect.Rate, rate)
		h.play(x, 128)
	}); n != 0 {
		t.Errorf("%g allocations", n)
	}
}

func TestEveryUnitHasAnLV2Name(t *testing.T) {
	for _, p := range effect.Params() {
		if unit := p.Spec().Unit; unit != "" && units[unit] == "" {
			t.Errorf("%v: no LV2 unit for %q", p, unit)
		}
	}
}
