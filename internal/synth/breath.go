package synth

import (
	"math"
	"math/rand/v2"
)

// breathCornerHz is where breath noise starts to fall away.
const breathCornerHz = 4000

// breath is low-passed Gaussian noise with an RMS of 1.
type breath struct {
	random     *rand.Rand
	pole, gain float64
	last       float64
}

func newBreath(sampleRate float64, random *rand.Rand) breath {
	pole := math.Exp(-2 * math.Pi * breathCornerHz / sampleRate)
	return breath{random: random, pole: pole, gain: math.Sqrt(1 - pole*pole)}
}

func (b *breath) next() float64 {
	b.last = b.pole*b.last + b.gain*b.random.NormFloat64()
	return b.last
}
