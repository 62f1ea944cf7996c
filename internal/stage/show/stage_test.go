package show

import (
	"math"
	"slices"
	"strings"
	"sync/atomic"
	"testing"

	"pgregory.net/rapid"

	"github.com/vibfx/vibfx/effect"
	"github.com/vibfx/vibfx/internal/format/audiofile"
	"github.com/vibfx/vibfx/internal/synth"
)

const testRate = 48000

func newProcessor(sampleRate int) (*effect.Processor, error) {
	return effect.New(effect.Config{SampleRate: sampleRate, Channels: 1})
}

// A brittle engine is a delay that turns the sound upside down, so that wet is
// easy to tell from dry, and that breaks when told to.
type brittle struct {
	line   []float32
	gainDB float64
	breaks atomic.Pointer[func(out []float32)]
}

func newBrittle() *brittle { return &brittle{line: make([]float32, 96)} }

func (b *brittle) Process(out, in []float32) {
	all := append(b.line, in...)
	for i := range out {
		out[i] = -all[i] * float32(math.Pow(10, b.gainDB/20))
	}
	b.line = all[len(out):]
	if breaks := b.breaks.Swap(nil); breaks != nil {
		(*breaks)(out)
	}
}

func (b *brittle) Get(p effect.Param) float64 {
	return map[effect.Param]float64{effect.Gain: b.gainDB}[p]
}
func (b *brittle) Meter() effect.Meter { return effect.Meter{PitchHz: 220} }
func (b *brittle) Latency() int        { return 96 }
func (b *brittle) Reset()              { b.line = make([]float32, 96) }

func largestStep(x []float32) (step float32) {
	for i := 1; i < len(x); i++ {
		step = max(step, x[i]-x[i-1], x[i-1]-x[i])
	}
	return step
}

func TestFaultFallsBackToDryAndReturnsWithoutAClick(t *testing.T) {
	for cause, breaks := range map[string]func([]float32){
		"index out of range": func(out []float32) { out[len(out)] = 0 },
		"not a number":       func(out []float32) { out[3] = float32(math.Inf(1)) },
	} {
		e := newBrittle()
		e.gainDB = -20
		s := newStage(e, testRate, &gauges{}, &trace{})
		in := synth.Voice{Pitch: synth.Constant(220), Timbre: synth.Tone(1)}.Render(testRate, 0.8)
		out := make([]float32, len(in))
		const block, faultAt, revivedAt = 64, 150 * 64, 300 * 64
		for at := 0; at < len(in); at += block {
			switch at {
			case faultAt:
				e.breaks.Store(&breaks)
			case revivedAt:
				if fault := s.guard.fault.Load(); fault == nil || !strings.Contains((*fault).Error(), cause) || !s.guard.revive() {
					t.Fatalf("%s: fault %v", cause, fault)
				}
			}
			s.process(out[at:at+block], in[at:at+block], false)
		}
		for i, gain := range map[int]float32{faultAt - 2000: -0.1, revivedAt - 2000: 0.1, len(in) - 2000: -0.1} {
			for j := i; j < i+2000; j++ {
				if want := gain * in[j-96]; math.Abs(float64(out[j]-want)) > 1e-5 {
					t.Fatalf("%s: sample %d is %g, want %g", cause, j, out[j], want)
				}
			}
		}
		if got, own := largestStep(out), 0.1*largestStep(in); !(got < 2*own) {
			t.Errorf("%s: a step of %g, where the tone's own are %g", cause, got, own)
		}
	}
}

func TestFadeOutEndsInSilence(t *testing.T) {
	f, out := fader{sampleRate: testRate, position: 1}, slices.Repeat([]float32{1}, testRate/2)
	f.end()
	f.apply(out[:256])
	if f.silent.Load() {
		t.Error("silent at once")
	}
	f.apply(out[256:])
	if out[0] < 0.999 || out[len(out)-1] != 0 || largestStep(out) > 2e-4 || !f.silent.Load() {
		t.Errorf("from %g to %g in steps up to %g", out[0], out[len(out)-1], largestStep(out))
	}
}

func TestCallbackAllocatesNothing(t *testing.T) {
	p, err := newProcessor(testRate)
	if err != nil {
		t.Fatal(err)
	}
	voice := synth.Voice{Pitch: synth.Vibrato(220, 6, 50)}.Render(testRate, 0.5)
	s, out := newStage(p, testRate, &gauges{}, &trace{}), make([]float32, 1024)
	s.take = newRing(testRate)
	for _, l := range []*loop{nil, newLoop(audiofile.Clip{Samples: voice, SampleRate: testRate}, testRate)} {
		s.loop = l
		if n := testing.AllocsPerRun(50, func() { s.process(out, voice[:len(out)], true) }); n != 0 {
			t.Errorf("%g allocations a buffer", n)
		}
	}
}

func TestTraceIsEvenWhateverTheBuffer(t *testing.T) {
	for _, size := range []int{1, 100, 480, 4000} {
		var s Show
		st, buffer := newStage(newBrittle(), testRate, &s.gauges, &s.trace), make([]float32, size)
		for range testRate / size {
			st.process(buffer, nil, false)
		}
		if points, next := s.Trace(nil, 0); len(points) != PointsPerSecond || next != PointsPerSecond || points[0] != (Point{220}) {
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
		"DRY: the engine had a fault | load  0% | drop-outs 0":                    {State: Dry},
	} {
		if got := string(status.AppendLine(nil)); got != want {
			t.Errorf("got  %q\nwant %q", got, want)
		}
	}
}
