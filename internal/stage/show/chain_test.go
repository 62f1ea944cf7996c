package show

import (
	"slices"
	"sync/atomic"
	"testing"

	"pgregory.net/rapid"

	"github.com/vibfx/vibfx/effect"
	"github.com/vibfx/vibfx/internal/format/audiofile"
	"github.com/vibfx/vibfx/internal/offline/follow"
	"github.com/vibfx/vibfx/internal/pitch"
	"github.com/vibfx/vibfx/internal/stage/device"
	"github.com/vibfx/vibfx/internal/synth"
)

const testRate = 48000

func newEngine(sampleRate int) (*effect.Processor, *follow.Lead, error) {
	p, err := effect.New(effect.Config{SampleRate: sampleRate, Channels: 1})
	return p, nil, err
}

// A brittle engine is a real one that breaks when told to.
type brittle struct {
	*effect.Processor
	breaks atomic.Pointer[func(out []float32)]
}

func newBrittle(c effect.Config) *brittle {
	c.Channels = 1
	p, err := effect.New(c)
	if err != nil {
		panic(err)
	}
	return &brittle{Processor: p}
}

func (b *brittle) Process(out, in []float32) {
	b.Processor.Process(out, in)
	if breaks := b.breaks.Swap(nil); breaks != nil {
		(*breaks)(out)
	}
}

func largestStep(x []float32) (step float32) {
	for i := 1; i < len(x); i++ {
		step = max(step, x[i]-x[i-1], x[i-1]-x[i])
	}
	return step
}

func TestFadeOutEndsInSilence(t *testing.T) {
	f, out := fader{sampleRate: testRate, position: 1}, slices.Repeat([]float32{1}, testRate/2)
	f.end()
	f.apply(out[:256], nil)
	if f.silent.Load() {
		t.Error("silent at once")
	}
	f.apply(out[256:], nil)
	if out[0] < 0.999 || out[len(out)-1] != 0 || largestStep(out) > 2e-4 || !f.silent.Load() {
		t.Errorf("from %g to %g in steps up to %g", out[0], out[len(out)-1], largestStep(out))
	}
}

func TestCallbackAllocatesNothing(t *testing.T) {
	p, _, err := newEngine(testRate)
	if err != nil {
		t.Fatal(err)
	}
	voice := synth.Voice{Pitch: synth.Vibrato(220, 6, 50)}.Render(testRate, 0.5)
	s, out := newChain(p, testRate, &readings{}, &trace{}), make([]float32, 1024)
	s.take, s.fallback.lead = newRing(testRate), follow.NewLead(testRate, pitch.Auto, effect.Live)
	block := device.Block{Out: out, Dry: make([]float32, len(out)), In: voice[:len(out)], Lead: voice[:len(out)], Dropout: true}
	for _, l := range []*loop{nil, newLoop(audiofile.Clip{Samples: voice, SampleRate: testRate}, testRate)} {
		s.loop = l
		for _, fault := range []*error{&errNotFinite, nil} {
			s.fallback.fault.Store(fault)
			if n := testing.AllocsPerRun(50, func() { s.process(block) }); n != 0 {
				t.Errorf("%g allocations a buffer", n)
			}
		}
	}
}

func TestTraceIsEvenWhateverTheBuffer(t *testing.T) {
	for _, size := range []int{1, 100, 480, 4000} {
		var s Show
		st, buffer := newChain(newBrittle(effect.Config{SampleRate: testRate}), testRate, &s.readings, &s.trace), make([]float32, size)
		for range testRate / size {
			st.process(device.Block{Out: buffer, In: slices.Repeat([]float32{-0.5}, size)})
		}
		if points, next := s.Trace(nil, 0); len(points) != PointsPerSecond || next != PointsPerSecond || points[0].PeakIn != 0.5 {
			t.Errorf("buffers of %d: %d points in a second, the first %v", size, len(points), points[0])
		}
	}
}

func TestRingKeepsTimeThroughAStall(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		r := newRing(rapid.IntRange(8, 64).Draw(t, "size"))
		var got []float32
		drain := func() { _ = r.drain(func(x []float32) error { got = append(got, x...); return nil }) }
		sent := 0
		write := func(n int) {
			block := make([]float32, n)
			for i := range block {
				sent++
				block[i] = float32(sent)
			}
			r.write(block)
		}
		for _, n := range rapid.SliceOf(rapid.IntRange(0, 8)).Draw(t, "writes, and 0 for a read") {
			if write(n); n == 0 {
				drain()
			}
		}
		for drain(); len(got) < sent; drain() {
			write(1)
		}
		silent := int64(0)
		for i, x := range got {
			if x == 0 {
				silent++
			} else if x != float32(i+1) {
				t.Fatalf("sample %g is at %d", x, i+1)
			}
		}
		if silent != r.lost.Load() {
			t.Fatalf("%d samples silent, %d reported", silent, r.lost.Load())
		}
	})
}

func TestStatusLine(t *testing.T) {
	singing := effect.Meter{MidlineHz: 442, RateHz: 5.84, ExtentCents: 61.7, LevelDB: -18.2}
	for want, status := range map[string]Status{
		"A4   +8 |  5.8 Hz  62 cents |  -18 dB | load  3% | drop-outs 2":          {Meter: singing, Load: 0.03, Dropouts: 2},
		"no note |        no vibrato | -120 dB | load  0% | drop-outs 0 | BYPASS": {Meter: effect.Meter{LevelDB: -120}, Bypassed: true},
		"vibrato withheld: a chord |  -20 dB | load  0% | drop-outs 0":            {Meter: effect.Meter{LevelDB: -20, Withheld: "a chord"}},
		"DRY: the engine had a fault | load  0% | drop-outs 0":                    {State: Dry},
	} {
		if got := string(status.AppendLine(nil)); got != want {
			t.Errorf("got  %q\nwant %q", got, want)
		}
	}
}
