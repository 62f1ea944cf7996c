package pitch

import "math"

// Step is the time between the frames of a Contour, in seconds.
const Step = 0.005

// A Contour is the pitch of a whole recording. Frame i is centred on i*Step
// seconds, and the slices are equally long.
type Contour struct {
	Cents   []float64 // above 1 Hz; NaN where there is no pitch
	LevelDB []float64 // RMS over whole periods against full scale; at least -120
	Clarity []float64 // 0 for noise, 1 for a perfectly periodic sound
}

// Cents converts a frequency to cents above 1 Hz.
func Cents(hz float64) float64 { return 1200 * math.Log2(hz) }

// Hz converts cents above 1 Hz to a frequency.
func Hz(cents float64) float64 { return math.Exp2(cents / 1200) }

// a4 is concert A, MIDI key 69, in cents above 1 Hz.
var a4 = Cents(440)

// Key converts cents above 1 Hz to a fractional MIDI key number.
func Key(cents float64) float64 { return 69 + (cents-a4)/100 }

// KeyCents converts a MIDI key number to cents above 1 Hz.
func KeyCents(key float64) float64 { return a4 + 100*(key-69) }
