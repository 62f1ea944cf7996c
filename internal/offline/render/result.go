package render

import (
	"fmt"
	"time"

	"github.com/vibfx/vibfx/internal/format/userfile"
)

// A Result tells what happened to a file.
type Result struct {
	In, Out string        // their names, for people
	Seconds float64       // of sound
	Elapsed time.Duration // on the clock
	Notes   int

	// Before is measured on the input's pitch. After is measured on the pitch
	// that the effect aimed at, not on the output. A long Job.Block leaves
	// both unknown, and Measured false.
	Before, After Vibrato
	Measured      bool

	// Withheld tells where the effect held back from a good part of the sound, and why. Otherwise it is empty.
	Withheld string

	Warnings []string // they do not name the file
}

// String is the line that tells a user.
func (r *Result) String() string {
	line := fmt.Sprintf("%s → %s: %s", userfile.Printable(r.In), userfile.Printable(r.Out), userfile.Counted(r.Notes, "note"))
	if r.Measured {
		line += fmt.Sprintf("; vibrato before %v, after %v", r.Before, r.After)
	}
	if r.Withheld != "" {
		line += "; " + r.Withheld
	} else if r.Measured {
		line += " (as aimed)"
	}
	return line + fmt.Sprintf("; %.1f s at %.0f× real time", r.Seconds, r.Seconds/max(r.Elapsed, time.Microsecond).Seconds())
}

func (v Vibrato) String() string {
	if v.ExtentCents == 0 {
		return "none"
	}
	return fmt.Sprintf("%.1f Hz ±%.0f cents", v.RateHz, v.ExtentCents)
}
