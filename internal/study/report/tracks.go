package report

import (
	"bufio"
	"fmt"
	"io"
	"math"

	"github.com/vibfx/vibfx/internal/pitch"
)

// WriteLabels writes each section as a line of an Audacity label track.
func (s Set) WriteLabels(out io.Writer) error {
	w := bufio.NewWriter(out)
	for _, c := range s.Sections() {
		fmt.Fprintf(w, "%.6f\t%.6f\t%s %.1f Hz %.0f cents\n", c.Start, c.End, pitch.NoteName(c.Cents), c.Rate, c.Extent)
	}
	return w.Flush()
}

// WriteContour writes the pitch of each frame as CSV, with 0 Hz where there is none.
func (s Set) WriteContour(out io.Writer) error {
	w := bufio.NewWriter(out)
	for _, f := range s.Files {
		if f.Err != nil {
			continue
		}
		fmt.Fprintln(w, "time_s,pitch_hz")
		for i, cents := range f.Cents {
			hz := 0.0
			if !math.IsNaN(cents) {
				hz = pitch.Hz(cents)
			}
			fmt.Fprintf(w, "%.3f,%.3f\n", float64(i)*pitch.Step, hz)
		}
	}
	return w.Flush()
}
