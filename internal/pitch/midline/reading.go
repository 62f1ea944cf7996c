package midline

import (
	"math"

	"github.com/vibfx/vibfx/internal/dsp"
)

// A Follower is a [Causal] or a [Smoother].
type Follower interface {
	Push(Frame)
	Read(t float64, r *Reading)
	Reset()
}

// SmootherSeconds is the look-ahead from which a [Smoother] removes more: just over a cycle of a vibrato.
const SmootherSeconds = 0.2

// NewFollower returns the better of the two for a look-ahead in seconds, given each one's weights.
func NewFollower(causal, smoother []float32, lookAhead float64) Follower {
	if lookAhead < SmootherSeconds {
		return NewCausal(causal, lookAhead)
	}
	return NewSmoother(smoother, lookAhead)
}

// A Reading is what is made of the performance at one time.
type Reading struct {
	Cents   float64 // as performed; NaN if there is no pitch
	Swing   float64 // the part of Cents that is vibrato
	LevelDB float64
	Verdict
}

// A Verdict describes the vibrato at one step.
type Verdict struct {
	Present float64 // the probability that there is one
	Held    float64 // that there is, and the note is not changing
	Rate    float64 // Hz
	Extent  float64 // cents
}

// The outputs with which both networks begin.
const (
	OutPresent = iota // log odds
	OutHeld
	OutRate   // octaves from UsualRate, times RateScale
	OutExtent // octaves from UsualExtent
	verdictOutputs
)

// The scales of those outputs.
const (
	UsualRate   = 1 / (usualCycle * StepSeconds)
	RateScale   = 4
	UsualExtent = 40
)

// Sigmoid turns log odds into a probability.
func Sigmoid(x float32) float64 { return 1 / (1 + exp(-x)) }

func exp(x float32) float64 { return dsp.Exp2(dsp.Clamp(float64(x), -40, 40) * math.Log2E) }

// NewVerdict reads a network's outputs.
func NewVerdict(out []float32) Verdict {
	return Verdict{
		Present: Sigmoid(out[OutPresent]), Held: Sigmoid(out[OutHeld]),
		Rate:   UsualRate * dsp.Exp2(dsp.Clamp(float64(out[OutRate])/RateScale, -1, 1)),
		Extent: UsualExtent * dsp.Exp2(dsp.Clamp(float64(out[OutExtent]), -4, 3)),
	}
}

// MostSwing is the widest swing that is removed, in cents, whatever the tracker says.
const MostSwing = 300
