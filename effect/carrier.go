package effect

import (
	"math"

	"github.com/vibfx/vibfx/internal/dsp"
	"github.com/vibfx/vibfx/vibrato"
)

// A carrier is a unit phasor that turns once a period of the tracked pitch,
// around a vibrato. Elsewhere its samples mean nothing.
type carrier struct {
	cos, sin *dsp.Tape[float32]
	phasor   complex128
	cents    float64
	unbroken int // hops
}

func newCarrier(keep, hop int) carrier {
	return carrier{cos: dsp.NewTape[float32](keep, hop), sin: dsp.NewTape[float32](keep, hop)}
}

func (c *carrier) reset() {
	c.cos.Reset()
	c.sin.Reset()
	c.unbroken = 0
}

// extend adds a hop, whose middle r describes.
func (c *carrier) extend(r vibrato.Reading, hop int, rate float64) {
	cos, sin := c.cos.Grow(hop), c.sin.Grow(hop)
	leap := r.Cents - c.cents
	if c.cents = r.Cents; r.Confidence < leastHeld || !(math.Abs(leap) < otherNoteCents) {
		c.phasor, c.unbroken = 1, 0
		return
	}
	c.unbroken++
	turn := dsp.Phasor(dsp.Ratio(r.Cents) / rate)
	dsp.Spiral(cos, sin, c.phasor, turn)
	z := complex(float64(cos[hop-1]), float64(sin[hop-1])) * turn
	c.phasor = z * complex(1.5-(real(z)*real(z)+imag(z)*imag(z))/2, 0) // keeps its length at 1
}
