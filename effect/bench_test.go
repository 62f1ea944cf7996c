package effect_test

import (
	"fmt"
	"slices"
	"testing"
	"time"

	"github.com/vibfx/vibfx/effect"
)

// BenchmarkBlock times 64-frame blocks at 48 kHz, and reports the mean, the
// 99.9th percentile and the worst as a percentage of the 1.33 ms that a block lasts.
// Each block counts with its least time over the passes, which takes out the
// moments when the machine ran something else and keeps the engine's own.
func BenchmarkBlock(b *testing.B) {
	const block, seconds = 64, 10
	signals := map[string][]float32{
		"silence": make([]float32, seconds*rate), "noise": hiss(0.1, seconds*rate), "denormals": hiss(1e-40, seconds*rate),
	}
	for _, hz := range []float64{58, 110, 440, 2100} {
		signals[fmt.Sprintf("%gHz", hz)] = sing(hz, 60, seconds)
	}
	for mode, latency := range modes {
		for name, x := range signals {
			b.Run(mode+"/"+name, func(b *testing.B) {
				p, out := newProcessor(b, effect.Config{Latency: latency}, nil), make([]float32, block)
				shares := slices.Repeat([]float64{1e9}, len(x)/block)
				for b.Loop() {
					p.Reset()
					for i := range shares {
						start := time.Now()
						p.Process(out, x[i*block:][:block])
						shares[i] = min(shares[i], 100*time.Since(start).Seconds()*rate/block)
					}
				}
				slices.Sort(shares)
				b.ReportMetric(mean(shares), "mean-%")
				b.ReportMetric(shares[len(shares)*999/1000], "p99.9-%")
				b.ReportMetric(shares[len(shares)-1], "worst-%")
			})
		}
	}
}
