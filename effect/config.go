package effect

import (
	"fmt"
	"time"

	"github.com/vibfx/vibfx/internal/pitch"
)

// The ends of the scale of [Config.Latency].
const (
	Live   = 2 * time.Millisecond   // for the stage
	Studio = 900 * time.Millisecond // all the look-ahead that the engine can use
)

// The limits of a [Config].
const (
	minSampleRate = 8000
	maxSampleRate = 384000
	maxChannels   = 64
)

// Config holds what is fixed for a [Processor]'s life. Only SampleRate and
// Channels must be given.
type Config struct {
	SampleRate int // 8,000 to 384,000 Hz
	Channels   int // 1 to 64; all share one analysis

	// Latency is the delay from input to output, which the engine spends on
	// looking ahead: from [Live] to [Studio]. Zero means Live.
	Latency time.Duration

	// LowHz and HighHz bound the pitch that is tracked, within 30 to 4,200 Hz.
	// Zero means 55 and 2,200 Hz.
	LowHz, HighHz float64

	// Seed picks the drift that [Variation] adds.
	Seed uint64

	// Bend, if not nil, gives cents to add to the pitch at a time of the input,
	// counted in seconds from its first frame; up to an octave either way.
	// Process calls it every 3.3 ms of a note, so it must not block or allocate.
	// A bend of over a semitone is cleanest with a Latency of 150 ms or more.
	Bend func(seconds float64) (cents float64)
}

// complete fills in the defaults and checks the limits.
func (c Config) complete() (Config, error) {
	if c.Latency == 0 {
		c.Latency = Live
	}
	if c.LowHz == 0 {
		c.LowHz = pitch.Auto.Low
	}
	if c.HighHz == 0 {
		c.HighHz = pitch.Auto.High
	}
	switch {
	case c.SampleRate < minSampleRate || c.SampleRate > maxSampleRate:
		return c, fmt.Errorf("sample rate %d Hz is outside %d to %d Hz", c.SampleRate, minSampleRate, maxSampleRate)
	case c.Channels < 1 || c.Channels > maxChannels:
		return c, fmt.Errorf("%d channels is outside 1 to %d", c.Channels, maxChannels)
	case c.Latency < Live || c.Latency > Studio:
		return c, fmt.Errorf("latency %v is outside %v to %v", c.Latency, Live, Studio)
	}
	return c, pitch.Range{Low: c.LowHz, High: c.HighHz}.Check()
}
