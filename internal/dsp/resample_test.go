package dsp

import (
	"math"
	"testing"
)

func TestResampleKeepsTonesAndDropsWhatCannotBeHeld(t *testing.T) {
	for _, c := range []struct {
		from, to int
		hz, gain float64
	}{
		{44100, 48000, 440, 1}, {44100, 48000, 15000, 1}, {8000, 96000, 3000, 1},
		{96000, 44100, 1000, 1}, {96000, 44100, 26000, 0},
	} {
		tone := func(i, rate int) float64 { return math.Sin(2 * math.Pi * c.hz * float64(i) / float64(rate)) }
		x := make([]float32, c.from/10)
		for i := range x {
			x[i] = float32(tone(i, c.from))
		}
		y, worst := Resample(x, c.from, c.to), 0.0
		for i := len(y) / 10; i < len(y)*9/10; i++ {
			worst = max(worst, math.Abs(float64(y[i])-c.gain*tone(i, c.to)))
		}
		if dB := 20 * math.Log10(worst); len(y) != c.to/10 || dB > -60 {
			t.Errorf("%+v: %d samples, error %.0f dB", c, len(y), dB)
		}
	}
	if y := Resample([]float32{1}, 8000, 48000); len(y) != 6 {
		t.Errorf("one sample became %d, want 6", len(y))
	}
}
