package pitchshift_test

import (
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/vibfx/vibfx/pitchshift"
)

// The level of a pulsing tone must come out as it went in: on time, and not in
// steps of a period. The pitch that the shifter is told is a little off, as a tracker's is.
func TestOnTimeLeavesNoSteps(t *testing.T) {
	const hz, latency = 110.0, rate / 10
	level := func(i int) float64 { return 0.5 + 0.4*math.Sin(2*math.Pi*4*float64(i)/rate) }
	x := make([]float32, rate)
	for i := range x {
		x[i] = float32(level(i) * math.Sin(2*math.Pi*hz*float64(i)/rate))
	}
	for _, cents := range []float64{-700, -300, 150, 500} {
		y := shifted(t, x, latency, pitchshift.Shift{PitchHz: 1.02 * hz, Cents: cents, FormantCents: cents, OnTime: true})[latency:]
		omega, worst := 2*math.Pi*hz*math.Exp2(cents/1200)/rate, 0.0
		for i := rate / 10; i < len(y)-1; i++ {
			got := math.Hypot(float64(y[i]), float64(y[i+1]-y[i-1])/(2*omega))
			worst = max(worst, math.Abs(got-level(i)))
		}
		if worst > 0.025 {
			t.Errorf("shifted by %g cents, the level is off by %.3f", cents, worst)
		}
	}
}

// Grains read ahead of time. However they are steered, they must stay within the input that has come.
func TestAnySteeringIsCausal(t *testing.T) {
	for seed := range uint64(150) {
		r := rand.New(rand.NewPCG(seed, 0))
		sampleRate := []int{1000, 8000, 22050}[r.IntN(3)]
		latency := 16 + int(r.Float64()*r.Float64()*0.4*float64(sampleRate))
		whole, _ := pitchshift.New(sampleRate, 1, latency)
		single, _ := pitchshift.New(sampleRate, 1, latency)
		for range 60 {
			cents := 1600 * r.NormFloat64() * r.Float64() * float64(r.IntN(2))
			shift := pitchshift.Shift{PitchHz: 22 * math.Exp2(7*r.Float64()), Cents: cents, Glide: 3000 * r.NormFloat64(), FormantCents: cents * r.Float64(), OnTime: r.IntN(3) > 0}
			whole.Steer(shift)
			single.Steer(shift)
			x, level := make([]float32, 1+r.IntN(sampleRate/15)), math.Pow(r.Float64(), 4)
			for i := range x {
				x[i] = float32(level * (2*r.Float64() - 1))
			}
			y := slices.Clone(x)
			whole.Process([][]float32{x}, [][]float32{x})
			for i := range y {
				single.Process([][]float32{y[i : i+1]}, [][]float32{y[i : i+1]})
			}
			if !slices.Equal(x, y) || slices.Max(x) > 2 {
				t.Fatalf("seed %d: under %+v the sound depends on the block, or is too loud", seed, shift)
			}
		}
	}
}
