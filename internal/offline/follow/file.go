package follow

import (
	"context"
	"errors"
	"io"
	"math"

	"github.com/vibfx/vibfx/effect"
	"github.com/vibfx/vibfx/internal/dsp"
	"github.com/vibfx/vibfx/internal/format/audiofile"
	"github.com/vibfx/vibfx/internal/pitch"
	"github.com/vibfx/vibfx/vibrato"
)

// A Curve is a value through time, such as a whole recording's swing.
type Curve struct {
	Step   float64 // seconds between values; the first is of time 0
	Values []float32
}

// At returns the value at a time, and 0 beyond the curve's ends.
func (c Curve) At(seconds float64) float64 {
	at := seconds / c.Step
	if !(at >= 0 && at < float64(len(c.Values)-1)) {
		return 0
	}
	i := int(at)
	return float64(c.Values[i]) + (at-float64(i))*float64(c.Values[i+1]-c.Values[i])
}

// Flush ends the stream: it writes the silence that brings out the last readings.
func (l *Lead) Flush() {
	silence := make([]float32, l.tracker.Hop())
	for range l.behind + 2 {
		l.Write(silence)
	}
}

// ReadFile returns the swing of a recording, at any sample rate and in any
// number of channels, with a studio's look-ahead. r is the range of the voice that
// will follow; the lead is sought in the usual range as well. The warnings do not name the file.
func ReadFile(ctx context.Context, path string, r pitch.Range) (swing Curve, warnings []string, err error) {
	in, err := audiofile.Open(ctx, path)
	if err != nil {
		return Curve{}, nil, err
	}
	defer in.Close()
	r = pitch.Range{Low: min(r.Low, pitch.Auto.Low), High: max(r.High, pitch.Auto.High)}
	lead, found := NewLead(in.SampleRate, r, effect.Studio), false
	var cents []float64
	lead.OnReading = func(r vibrato.Reading) {
		cents, found = append(cents, r.Swing), found || r.Ongoing > 0.5
	}
	for mono, buffer := in.Mono(), make([]float32, 1<<14); err == nil; {
		var n int
		n, err = mono.Read(buffer)
		lead.Write(buffer[:n])
	}
	if !errors.Is(err, io.EOF) {
		return Curve{}, nil, err
	}
	lead.Flush()
	if warnings = in.Warnings(); !found {
		warnings = append(warnings, "no vibrato was found in this lead, so what follows it will be straight")
	}
	return smoothed(cents, lead.Step()), warnings, nil
}

// smoothed takes out of a swing the lead's jitter and the tracker's slips, which would roughen the other voice.
func smoothed(cents []float64, step float64) Curve {
	const (
		edgeHz     = 25   // above the third harmonic of a usual vibrato
		faintCents = 0.01 // the filter's tails never end, and a straight note should get no shift at all
	)
	c := Curve{step, make([]float32, len(cents))}
	for i, v := range dsp.Butterworth(dsp.PassBelow, 4, edgeHz*step).ZeroPhase(cents, 0) {
		if math.Abs(v) > faintCents {
			c.Values[i] = float32(v)
		}
	}
	return c
}
