package effect_test

import (
	"math"
	"math/rand/v2"
	"slices"
	"sync"
	"testing"
	"time"

	"github.com/vibfx/vibfx/effect"
	"github.com/vibfx/vibfx/internal/pitch"
	"github.com/vibfx/vibfx/internal/synth"
)

func TestNeutralAndBypassAreTheInput(t *testing.T) {
	x := sing(220, 60, 1)
	eachMode(t, func(t *testing.T, latency time.Duration) {
		for _, s := range []settings{neutral, {effect.Bypass: 1, effect.Gain: -6}} {
			if !slices.Equal(render(t, latency, s, x), x) {
				t.Errorf("%v changed the sound", s)
			}
		}
	})
}

func TestLiveLatencyIsTwoMilliseconds(t *testing.T) {
	for sampleRate, want := range map[int]int{8000: 16, 44100: 88, 48000: 96, 192000: 384} {
		if got := newProcessor(t, effect.Config{SampleRate: sampleRate}, nil).Latency(); got != want {
			t.Errorf("latency at %d Hz is %d frames, want %d", sampleRate, got, want)
		}
	}
}

func TestNewRefusesWhatItCannotRun(t *testing.T) {
	for _, c := range []effect.Config{
		{}, {SampleRate: 48000}, {SampleRate: 7999, Channels: 1}, {SampleRate: 48000, Channels: 65},
		{SampleRate: 48000, Channels: 1, Latency: time.Millisecond}, {SampleRate: 48000, Channels: 1, Latency: time.Minute},
		{SampleRate: 48000, Channels: 1, LowHz: 3000}, {SampleRate: 48000, Channels: 1, HighHz: math.NaN()},
	} {
		if _, err := effect.New(c); err == nil {
			t.Errorf("%+v was accepted", c)
		}
	}
}

func TestBlockSizeAndResetChangeNothing(t *testing.T) {
	x := slices.Concat(sing(147, 80, 1.2), hiss(0.02, 5000), sing(880, 30, 0.8))
	eachMode(t, func(t *testing.T, latency time.Duration) {
		p := newProcessor(t, effect.Config{Latency: latency}, settings{effect.Tremolo: 2, effect.Formant: 0.5, effect.Gain: -3})
		want := play(p, x, 1, 4096, nil)
		for _, block := range []int{1, 61} {
			p.Reset()
			if !slices.Equal(play(p, x, 1, block, nil), want) {
				t.Errorf("blocks of %d differ from blocks of 4096", block)
			}
		}
	})
}

func TestChannelsShareOneAnalysis(t *testing.T) {
	x := sing(196, 70, 1.5)
	eachMode(t, func(t *testing.T, latency time.Duration) {
		mono := render(t, latency, nil, x)
		for _, gains := range [][2]float32{{1, -1}, {0, 1}, {1, 0}, {-0.5, 1}} {
			stereo := make([]float32, 0, 2*len(x))
			for _, v := range x {
				stereo = append(stereo, gains[0]*v, gains[1]*v)
			}
			for i, got := range play(newProcessor(t, effect.Config{Latency: latency, Channels: 2}, nil), stereo, 2, 256, nil) {
				if want := gains[i%2] * mono[i/2]; math.Abs(float64(got-want)) > 1e-5 {
					t.Fatalf("gains %v, sample %d: got %v, want %v", gains, i, got, want)
				}
			}
		}
	})
}

func TestAConsonantAfterANoteIsUntouchedAndOnTime(t *testing.T) {
	note, noise := sing(110, 90, 1.23), hiss(0.03, rate/4)
	eachMode(t, func(t *testing.T, latency time.Duration) {
		const grace = rate * 40 / 1000
		y := render(t, latency, prompt(4, 150).with(effect.Tremolo, 3), slices.Concat(note, noise))
		if !slices.Equal(y[len(note)+grace:], noise[grace:]) {
			t.Error("the noise differs 40 ms after the note")
		}
	})
}

func TestHostileInputGivesFiniteOutputAndRecovery(t *testing.T) {
	repeat := func(n int, pattern ...float32) []float32 { return slices.Repeat(pattern, n) }
	nan, inf := float32(math.NaN()), float32(math.Inf(1))
	note := sing(220, 60, 2)
	eachMode(t, func(t *testing.T, latency time.Duration) {
		for name, x := range map[string][]float32{
			"nothing": nil, "one sample": {0.5}, "100 samples": note[:100],
			"silence": repeat(9000, 0), "DC": repeat(9000, 1), "denormals": repeat(4500, 1e-41, -1e-42),
			"full scale": repeat(90, slices.Concat(repeat(50, 1), repeat(50, -1))...),
			"NaN":        slices.Concat(note[:rate], []float32{nan}), "Inf": slices.Concat(note[:rate], repeat(99, inf, -inf)),
			"huge": repeat(900, 3e38, 9e5, -9e5, -3e38, 0),
		} {
			if y := render(t, latency, nil, x); len(y) != len(x) {
				t.Errorf("%s: %d samples became %d", name, len(x), len(y))
			}
			y := render(t, latency, stripOnly, slices.Concat(x, note))
			if i := slices.IndexFunc(y, func(v float32) bool { return v-v != 0 }); i >= 0 {
				t.Fatalf("%s: sample %d is %v", name, i, y[i])
			}
			assertNear(t, name+": the vibrato left afterwards", swing(cents(y[len(x):], 0.8, 1.8), 5.5), 0, 5)
		}
	})
}

// wild is a performance that leaps about the whole range, and in and out of noise.
func wild(r *rand.Rand, sampleRate int, seconds float64) []float32 {
	x, phase := make([]float32, 0, int(seconds*float64(sampleRate))), 0.0
	for len(x) < cap(x) {
		hz, extent, speed, glide := 25*math.Pow(180, r.Float64()), 260*r.Float64(), 2+9*r.Float64(), 900*r.NormFloat64()*float64(r.IntN(2))
		level, noise := math.Pow(10, -3*r.Float64()*r.Float64()), math.Pow(10, -3*r.Float64())
		for i := range min(cap(x)-len(x), int(r.Float64()*r.Float64()*1.5*float64(sampleRate))) {
			at := float64(i) / float64(sampleRate)
			phase += 2 * math.Pi * hz * math.Exp2((glide*at+extent*math.Sin(2*math.Pi*speed*at))/1200) / float64(sampleRate)
			x = append(x, float32(level*(0.4*math.Sin(phase)+0.2*math.Sin(3*phase)+0.4*noise*(2*r.Float64()-1))))
		}
	}
	return x
}

func FuzzProcess(f *testing.F) {
	for seed := range uint64(24) {
		f.Add(seed)
	}
	f.Fuzz(func(t *testing.T, seed uint64) {
		r := rand.New(rand.NewPCG(seed, 0))
		pick := func(from ...float64) float64 { return from[r.IntN(len(from))] }
		c := effect.Config{
			SampleRate: int(pick(8000, 8000, 11025, 16000, 22050, 32000, 44100, 96000)),
			Latency:    time.Duration(pick(2, 2, 5, 30, 59, 61, 200, 600, 900)) * time.Millisecond,
			LowHz:      pick(0, 30, 30, 490), HighHz: pick(0, 520, 4200),
		}
		if bend := pick(0, 0, 400, 5000); bend > 0 {
			c.Bend = func(at float64) float64 { return bend * math.Sin(at) * math.Sin(7*at) }
		}
		p := newProcessor(t, c, nil)
		y := play(p, wild(r, c.SampleRate, 4), 1, 1+r.IntN(700), func(int) {
			if param := effect.Params()[r.IntN(len(effect.Params()))]; param != effect.Gain && r.IntN(3) == 0 {
				p.Set(param, param.Spec().Min+(1.4*r.Float64()-0.2)*(param.Spec().Max-param.Spec().Min))
			}
			if m := p.Meter(); math.IsNaN(m.PitchHz + m.MidlineHz + m.OutputHz + m.RateHz + m.ExtentCents + m.LevelDB + m.Clarity) {
				t.Fatalf("the meter reads %+v", m)
			}
		})
		if i := slices.IndexFunc(y, func(v float32) bool { return !(-10 < v && v < 10) }); i >= 0 {
			t.Fatalf("%+v: sample %d is %v", c, i, y[i])
		}
	})
}

func TestEverySampleRate(t *testing.T) {
	for _, sampleRate := range []int{8000, 11025, 22050, 44100, 96000, 192000, 384000} {
		x := synth.Voice{Pitch: synth.Vibrato(262, 5.5, 60), Timbre: synth.Tone(1, 0.5, 0.3)}.Render(sampleRate, 1.8)
		eachMode(t, func(t *testing.T, latency time.Duration) {
			y := play(newProcessor(t, effect.Config{SampleRate: sampleRate, Latency: latency}, prompt(8, 30)), x, 1, 512, nil)
			c := span(pitch.Track(y, sampleRate, pitch.Auto).Cents, 0.6, 1.7)
			assertNear(t, "the old extent", swing(c, 5.5), 0, 3.5)
			assertNear(t, "the new extent", swing(c, 8), 30, 1)
		})
	}
}

func TestProcessAllocatesNothing(t *testing.T) {
	x := slices.Concat(sing(220, 60, 2), wild(rand.New(rand.NewPCG(3, 4)), rate, 4))
	out := make([]float32, len(x))
	eachMode(t, func(t *testing.T, latency time.Duration) {
		p := newProcessor(t, effect.Config{Latency: latency, Channels: 2}, settings{effect.Tremolo: 1})
		if n := testing.AllocsPerRun(1, func() {
			p.Reset()
			p.Process(out, x)
			p.Set(effect.Bypass, 1-p.Get(effect.Bypass))
			p.Retrigger()
			p.Process(out, x)
			p.Meter()
		}); n != 0 {
			t.Errorf("%v allocations", n)
		}
	})
}

func TestSetFromAnotherGoroutine(t *testing.T) {
	p, done := newProcessor(t, effect.Config{}, nil), make(chan struct{})
	var others sync.WaitGroup
	others.Go(func() {
		for i := 0; ; i++ {
			select {
			case <-done:
				p.Set(effect.Rate, 7)
				return
			default:
				p.Set(effect.Param(i%int(effect.Bypass+1)), float64(i%7))
				p.Retrigger()
				p.Meter()
			}
		}
	})
	play(p, sing(220, 60, 1), 1, 64, nil)
	close(done)
	others.Wait()
	assertNear(t, "the rate last set", p.Get(effect.Rate), 7, 0)
}
