package vibrato_test

import (
	"fmt"
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/vibfx/vibfx/vibrato"
)

const step = 0.005

type curve func(t float64) float64

func sample(seconds float64, f curve) []float64 {
	x := make([]float64, int(seconds/step))
	for i := range x {
		x[i] = f(float64(i) * step)
	}
	return x
}

func sine(rate, extent float64) curve {
	return func(t float64) float64 { return extent * math.Sin(2*math.Pi*rate*t) }
}

// removed returns how many dB of a vibrato over a melody Strip takes off.
func removed(seconds float64, melody, swing curve) float64 {
	flat := vibrato.Strip(sample(seconds, func(t float64) float64 { return melody(t) + swing(t) }), step)
	var before, after float64
	for i, got := range flat {
		if t := float64(i) * step; !math.IsNaN(got + melody(t-0.02) + melody(t+0.02)) {
			before, after = before+swing(t)*swing(t), after+(got-melody(t))*(got-melody(t))
		}
	}
	return 10 * math.Log10(before/after)
}

func TestStrip(t *testing.T) {
	level := func(float64) float64 { return 9000 }
	legato := func(t float64) float64 {
		return 9000 + 200*math.Tanh((t-1)/0.02) - 100*math.Tanh((t-1.9)/0.02) + 250*math.Tanh((t-2.75)/0.02)
	}
	detached := func(length, from float64) curve {
		return func(t float64) float64 {
			if t < from {
				return 9000
			}
			if note, within := math.Modf((t - from) / (length + 0.1)); within*(length+0.1) > 0.1 {
				return 9000 + 200*note
			}
			return math.NaN()
		}
	}
	for _, c := range []struct {
		name          string
		melody, swing curve
		dB            float64
	}{
		{"slow and wide", level, sine(4, 150), 24},
		{"fast and shallow", level, sine(8, 8), 24},
		{"over drifting intonation", sine(0.4, 10), sine(5.5, 40), 24},
		{"through changes of note", legato, sine(6, 100), 18},
		{"through a glide", func(t float64) float64 { return 300 * math.Log(1+math.Exp(3*(t-1.5))) / 3 }, sine(5.5, 50), 18},
		{"notes of two cycles", detached(0.42, 0), sine(5.5, 60), 14},
		{"notes of a cycle and a half, by a known singer", detached(0.3, 1.2), sine(5.5, 60), 14},
	} {
		if got := removed(3.7, c.melody, c.swing); !(got >= c.dB) {
			t.Errorf("%s: %.1f dB removed, want %g", c.name, got, c.dB)
		}
	}
}

// left returns the RMS that a follower with no look-ahead leaves of a note's first two cycles.
func left(f *vibrato.Follower, start float64) float64 {
	sum := 0.0
	for i := range 600 {
		t, cents := float64(i)*0.0025, math.NaN()
		if t < 1.3 {
			cents = 9000 + sine(5.5, 70)(max(0, t-0.3))
		}
		f.Push(vibrato.Frame{Time: start + t, Cents: cents})
		if r := f.Read(start + t); t > 0.3 && t < 0.3+2/5.5 {
			off := cents - r.Swing - 9000
			sum += off * off / 145
		}
	}
	return math.Sqrt(sum)
}

func TestFollowerRemembersThePerformer(t *testing.T) {
	f := vibrato.NewFollower(0)
	first, second := left(f, 0), left(f, 1.5)
	if untouched := 70 / math.Sqrt2; !(first < 0.95*untouched && second < 0.4*untouched) {
		t.Errorf("of %.0f cents, %.0f are left on the first note and %.0f on the second", untouched, first, second)
	}
}

func TestStripSurvivesAnyContour(t *testing.T) {
	r := rand.New(rand.NewPCG(1, 2))
	for range 200 {
		spread, rate, odd := math.Pow(10, 3*r.Float64()), 12*r.Float64(), []float64{math.NaN(), math.Inf(1), 1e300, 1200}[r.IntN(4)]
		x := sample(3*r.Float64(), func(t float64) float64 {
			if r.IntN(60) == 0 {
				return odd
			}
			return sine(rate, spread)(t) + spread*r.NormFloat64()/20
		})
		for i, got := range vibrato.Strip(x, 0.02*r.Float64()) {
			if math.IsNaN(got) != math.IsNaN(x[i]) || math.Abs(got-x[i]) > 600 {
				t.Fatalf("%v became %v", x[i], got)
			}
		}
	}
}

// A4, sung with a vibrato of 50 cents.
func ExampleStrip() {
	const step = 0.005
	contour := make([]float64, 400)
	for i := range contour {
		contour[i] = 6900 + 50*math.Sin(2*math.Pi*5.5*step*float64(i))
	}

	flat := vibrato.Strip(contour, step)

	fmt.Printf("before: %.0f to %.0f cents\n", slices.Min(contour[100:300]), slices.Max(contour[100:300]))
	fmt.Printf("after:  %.0f to %.0f cents\n", slices.Min(flat[100:300]), slices.Max(flat[100:300]))
	// Output:
	// before: 6850 to 6950 cents
	// after:  6900 to 6900 cents
}
