// Package user is a program of someone else's, written against the first
// release. It must go on passing unchanged.
package user

import (
	"math"
	"slices"
	"testing"

	"github.com/vibfx/vibfx/control"
	"github.com/vibfx/vibfx/effect"
	"github.com/vibfx/vibfx/pitchshift"
	"github.com/vibfx/vibfx/presets"
	"github.com/vibfx/vibfx/vibrato"
)

const rate = 48000

func tone(hz float64) []float32 {
	x := make([]float32, rate)
	for i := range x {
		x[i] = float32(0.5 * math.Sin(2*math.Pi*hz*float64(i)/rate))
	}
	return x
}

func TestProcessABufferWithAPreset(t *testing.T) {
	p, err := effect.New(effect.Config{SampleRate: rate, Channels: 1})
	if err != nil {
		t.Fatal(err)
	}
	console := control.NewConsole(nil, presets.Builtin())
	console.Attach(p)
	if err := console.SelectPreset("straight"); err != nil {
		t.Fatal(err)
	}
	x := tone(220)
	p.Process(x, x)
	if m := p.Meter(); p.Get(effect.Extent) != 0 || math.Abs(m.OutputHz-220) > 0.1 {
		t.Errorf("extent %v, meter %+v", p.Get(effect.Extent), m)
	}
}

func TestStripAContour(t *testing.T) {
	contour := make([]float64, 300)
	for i := range contour {
		contour[i] = 40 * math.Sin(2*math.Pi*6*0.01*float64(i))
	}
	if left := slices.Max(vibrato.Strip(contour, 0.01)[50:250]); left > 1 {
		t.Errorf("%.1f cents are left", left)
	}
}

func TestShiftAPitch(t *testing.T) {
	s, err := pitchshift.New(rate, 1, 480)
	if err != nil {
		t.Fatal(err)
	}
	x := [][]float32{tone(220)}
	s.Steer(pitchshift.Shift{PitchHz: 220, Cents: 200})
	s.Process(x, x)
	p, err := effect.New(effect.Config{SampleRate: rate, Channels: 1})
	if err != nil {
		t.Fatal(err)
	}
	p.Process(x[0], x[0])
	if got := p.Meter().PitchHz; math.Abs(got-246.94) > 0.5 {
		t.Errorf("the pitch is %.2f Hz", got)
	}
}
