package effect

import (
	"math"

	"github.com/vibfx/vibfx/internal/dsp"
	"github.com/vibfx/vibfx/vibrato"
)

// carrierLeap is the change of pitch in a hop, in cents, beyond which the harmonics are other ones.
const carrierLeap = 200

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
	if c.cents = r.Cents; r.Confidence < leastHeld || !(math.Abs(leap) < carrierLeap) {
		c.phasor, c.unbroken = 1, 0
		return
	}
	c.unbroken++
	im, re := math.Sincos(2 * math.Pi * dsp.Ratio(r.Cents) / rate)
	z, turn := c.phasor, complex(re, im)
	twice, sin := turn*turn, sin[:len(cos)]
	i := 0
	for ; i+1 < len(cos); i += 2 { // two at a time halves the chain of dependent operations
		between := z * turn
		cos[i], sin[i], cos[i+1], sin[i+1] = float32(real(z)), float32(imag(z)), float32(real(between)), float32(imag(between))
		z *= twice
	}
	if i < len(cos) {
		cos[i], sin[i] = float32(real(z)), float32(imag(z))
		z *= turn
	}
	c.phasor = z * complex(1.5-(real(z)*real(z)+imag(z)*imag(z))/2, 0) // keeps its length at 1
}
