package tests

import (
	"bytes"
	"encoding/binary"
	"fmt"
	"math"
	"math/rand/v2"
	"os/exec"
	"path/filepath"
	"runtime"
	"slices"
	"testing"
	"time"

	"golang.org/x/sys/unix"

	"github.com/vibfx/vibfx/effect"
	"github.com/vibfx/vibfx/internal/plugin"
	"github.com/vibfx/vibfx/internal/synth"
)

const speedBlock, speedPasses = 64, 7 // as in measure_speed, in internal/plugin/testhost

// BenchmarkPlugin is "make plugin-speed". It gives the speed on the demo phrase, and the worst
// block on that and on extreme sounds, for the CLAP and for the same engine as native Go.
func BenchmarkPlugin(b *testing.B) {
	phrase := synth.Demo().Render(pluginRate, synth.DemoSeconds)
	for k, kind := range plugin.Kinds {
		for i, measure := range []func(*testing.B, int, []float32) (float64, float64){pluginSpeed, nativeSpeed} {
			b.Run(kind.Name+[]string{"/plugin", "/native"}[i], func(b *testing.B) {
				var speed, worst, worstOfExtremes float64
				for b.Loop() {
					speed, worst = measure(b, k, phrase)
					_, worstOfExtremes = measure(b, k, extremeSounds())
				}
				b.ReportMetric(0, "ns/op")
				b.ReportMetric(speed, "x-real-time")
				b.ReportMetric(100*max(worst, worstOfExtremes), "%-worst-block")
			})
		}
	}
	b.Run("fat1", func(b *testing.B) {
		long := slices.Repeat(phrase, 10)
		var took time.Duration
		for b.Loop() {
			took = ffmpegTime(b, long, `lv2=p=http\\://gareus.org/oss/lv2/fat1`) - ffmpegTime(b, long, "anull")
		}
		b.ReportMetric(0, "ns/op")
		b.ReportMetric(float64(len(long))/pluginRate/took.Seconds(), "x-real-time")
	})
}

// extremeSounds has notes across the whole range, then noise, denormals and silence.
func extremeSounds() (x []float32) {
	for _, hz := range []float64{58, 110, 440, 2100} {
		x = append(x, synth.Voice{Pitch: synth.Vibrato(hz, 6, 60), Timbre: synth.Ah}.Render(pluginRate, 2)...)
	}
	random := rand.New(rand.NewPCG(1, 2))
	for _, level := range []float64{0.1, 1e-40, 0} {
		for range 2 * pluginRate {
			x = append(x, float32(level*random.NormFloat64()))
		}
	}
	return x
}

func rawReader(x []float32) *bytes.Reader {
	raw, _ := binary.Append(nil, binary.LittleEndian, x)
	return bytes.NewReader(raw)
}

func pluginSpeed(b *testing.B, k int, x []float32) (speed, worst float64) {
	folder := pluginsFor(b, "linux")
	cmd := exec.Command(filepath.Join(folder, "testhost"), "clap", filepath.Join(folder, "vibfx.clap"),
		"sound /dev/stdin", fmt.Sprint("create ", k), fmt.Sprint("activate ", pluginRate), "speed")
	cmd.Stdin = rawReader(widened(x, plugin.Kinds[k].Channels))
	out, err := cmd.CombinedOutput()
	if _, scanErr := fmt.Sscan(string(out), &speed, &worst); err != nil || scanErr != nil {
		b.Fatalf("%v: %s", err, out)
	}
	return speed, worst
}

func nativeSpeed(b *testing.B, k int, x []float32) (speed, worst float64) {
	kind := plugin.Kinds[k]
	p, err := effect.New(effect.Config{SampleRate: pluginRate, Channels: kind.Channels, Latency: kind.Latency})
	if err != nil {
		b.Fatal(err)
	}
	planar, size := widened(x, kind.Channels), speedBlock*kind.Channels
	in, out := make([]float32, len(planar)), make([]float32, size)
	for i := range in {
		in[i] = planar[i%kind.Channels*len(x)+i/kind.Channels]
	}
	runtime.LockOSThread()
	defer runtime.UnlockOSThread()
	least, best := slices.Repeat([]time.Duration{math.MaxInt64}, len(x)/speedBlock), math.Inf(1)
	for range speedPasses {
		p.Reset()
		start := threadSeconds()
		for i := range least {
			before := time.Now()
			p.Process(out, in[i*size:][:size])
			least[i] = min(least[i], time.Since(before))
		}
		best = min(best, threadSeconds()-start)
	}
	const blockSeconds = float64(speedBlock) / pluginRate
	return float64(len(least)) * blockSeconds / best, slices.Max(least).Seconds() / blockSeconds
}

func threadSeconds() float64 {
	var t unix.Timespec
	_ = unix.ClockGettime(unix.CLOCK_THREAD_CPUTIME_ID, &t) // every Linux has this clock
	return time.Duration(t.Nano()).Seconds()
}

// ffmpegTime is the least processor time in which ffmpeg runs a filter over a sound.
func ffmpegTime(b *testing.B, x []float32, filter string) time.Duration {
	least := time.Duration(math.MaxInt64)
	for range speedPasses {
		cmd := exec.Command("ffmpeg", "-v", "error", "-f", "f32le", "-ar", fmt.Sprint(pluginRate), "-i", "-", "-af", filter, "-f", "null", "-")
		cmd.Stdin = rawReader(x)
		if out, err := cmd.CombinedOutput(); err != nil {
			b.Fatalf("%v: %s", err, out)
		}
		least = min(least, cmd.ProcessState.UserTime()+cmd.ProcessState.SystemTime())
	}
	return least
}
