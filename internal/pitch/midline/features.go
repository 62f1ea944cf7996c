package midline

import (
	"math"

	"github.com/vibfx/vibfx/internal/dsp"
)

// The sizes of a step.
const (
	Inputs  = 40 // features
	Centres = 15 // estimates of the centre
	Leans   = 16 // corrections to those
)

// The scales below only bring each feature near to ±1. The fit adapts to them,
// so a change here needs a new fit and no more.
const (
	centsScale, leastSpread = 6.0, 3.0 // cents: about a steady voice's jitter
	levelScale              = 1.5      // dB
	noiseScale              = 0.003    // a clean voice's
	blurScale               = 2e-6     // s²: a tracker's on a middle note

	usualCycle = 17.5 // steps: 5.7 Hz
	// The spread of the pitch, the usual noise and the usual level are means over
	// about a cycle, and the performer's habit over a phrase.
	cycleShare, habitShare = 1 / usualCycle, 1.0 / 400

	history = 64 // steps that are kept: a power of two, over two slow cycles
)

// A Step is 10 ms of a performance, as a network sees it.
type Step struct {
	Time     float64
	Cents    float64 // in a rest, what the last cycle or else the last pitch would lead on to
	Pitched  bool
	Features [Inputs]float32  // the last is left for the look-ahead
	Centres  [Centres]float32 // in cents from Cents
	Leans    [Leans]float32   // in cents
}

// An extractor makes steps from ticks.
type extractor struct {
	step                 Step
	cents, sums, levelDB [history]float64 // rings; sums are those of cents from the first pitch on
	count                int
	run, rest            int // steps with a pitch and without, in a row
	cycle                int // steps by which the pitch is repeated through this rest

	spread, noise, meanDB float64
	habits                [3]float64
}

// squash is about the inverse hyperbolic sine: linear near 0, and logarithmic far from it.
func squash(x float64) float32 {
	// A float's bits rise nearly as its logarithm does.
	const one, perOctave = 0x3f800000, 0.4 / (1 << 23)
	bits := math.Float32bits(float32(x))
	size := float32(math.Float32bits(1+math.Float32frombits(bits&^(1<<31)))-one) * perOctave
	return math.Float32frombits(math.Float32bits(size) | bits&(1<<31))
}

func (e *extractor) ago(steps int) float64 { return e.cents[(e.count-steps)&(history-1)] }

// mean is over n steps, of which the last was some steps ago.
func (e *extractor) mean(n, ago int) float64 {
	return (e.sums[(e.count-ago)&(history-1)] - e.sums[(e.count-ago-n)&(history-1)]) * (1 / float64(n))
}

// next takes a step's ticks, and reports whether it made a step of them.
func (e *extractor) next(ticks []tick) bool {
	newest, cents, pitched := &ticks[len(ticks)-1], 0.0, 0.0
	for i := range ticks {
		if ticks[i].run > 0 {
			cents, pitched = cents+ticks[i].cents, pitched+1
		}
	}
	if e.step.Pitched = 2*pitched > ticksPerStep; e.step.Pitched {
		e.step.Cents, e.run, e.rest = cents/pitched, e.run+1, 0
	} else if e.rest >= restSteps {
		return false
	} else {
		if e.rest == 0 {
			e.cycle = e.repeats()
		}
		e.step.Cents, e.run, e.rest = e.ago(e.cycle-1), 0, e.rest+1
	}
	for first := e.count == 0; e.count <= history || !first; first = true { // the first pitch fills the past
		i, before := (e.count+1)&(history-1), e.count&(history-1)
		e.cents[i], e.sums[i], e.levelDB[i] = e.step.Cents, e.sums[before]+e.step.Cents, newest.levelDB
		if e.count++; e.count <= history {
			e.meanDB = newest.levelDB
		}
	}
	e.features(newest)
	e.centres()
	e.leans()
	return true
}

// repeats returns the steps after which the pitch has lately repeated itself, or 1 if it has not.
func (e *extractor) repeats() int {
	const fastest, slowest, span, blurred = 12, 26, 14, 2 // steps; the last two before a rest are not to be trusted
	cycle, least := 1, 0.6*span*e.spread
	for c := fastest; c <= slowest; c++ {
		off := 0.0
		for i := blurred; i < blurred+span; i++ {
			off += math.Abs(e.ago(i) - e.ago(i+c))
		}
		if off < least {
			cycle, least = c, off
		}
	}
	return cycle
}

func (e *extractor) features(newest *tick) {
	f, now := e.step.Features[:0], e.step.Cents
	for _, lag := range [...]int{1, 2, 3, 4, 6, 8, 10, 12, 14, 16, 18, 20, 23, 26} {
		f = append(f, squash((now-e.ago(lag))*(1/centsScale)))
	}
	off := now - e.mean(17, 0)
	for _, d := range [...]float64{newest.cents - now, now - e.mean(13, 0), off, now - e.mean(22, 0)} {
		f = append(f, squash(d*(1/centsScale)))
	}

	// The same shapes, whatever the vibrato's extent.
	if e.step.Pitched {
		e.spread += cycleShare * (dsp.Clamp(math.Abs(off), 0, 2*(e.spread+centsScale)) - e.spread)
		e.noise += cycleShare * (newest.noise - e.noise)
		e.meanDB += cycleShare * (newest.levelDB - e.meanDB)
	}
	scale := 1 / (e.spread + leastSpread)
	for _, d := range [...]float64{
		3 * (now - e.ago(1)), now - e.ago(3), off, now - e.ago(15), now - e.ago(19),
		2 * (now - 2*e.ago(2) + e.ago(4)), 6 * (now - 2*e.ago(1) + e.ago(2)),
	} {
		f = append(f, 2*squash(d*scale))
	}
	f = append(f, squash(e.spread*(1/centsScale)))

	// A vibrato is further from itself half a cycle ago than a whole cycle ago.
	for i, half := range [...]int{7, 9, 11} {
		if e.run > 2*half {
			e.habits[i] += habitShare * (float64(squash((math.Abs(now-e.ago(half))-math.Abs(now-e.ago(2*half)))*(1/centsScale))) - e.habits[i])
		}
		f = append(f, float32(3*e.habits[i]))
	}

	for _, before := range [...]float64{e.levelDB[(e.count-1)&(history-1)], e.levelDB[(e.count-4)&(history-1)], e.meanDB} {
		f = append(f, squash((newest.levelDB-before)*(1/levelScale)))
	}
	_ = append(f, squash(newest.noise*(1/noiseScale))/2, squash((newest.noise-e.noise)*(1/noiseScale))/2, squash(newest.blur*(1/blurScale)),
		squash(float64(min(e.run, 1))*4), squash(float64(min(e.run, 200))/4)/2, squash(float64(e.rest)), squash(float64(4-min(e.run, 4))))
}

// centres lists the estimates between which [Causal] chooses.
func (e *extractor) centres() {
	now := e.step.Cents
	for i, centre := range [Centres]float64{
		now, e.mean(8, 0),
		// Over a whole cycle, a vibrato averages out.
		e.mean(14, 0), e.mean(17, 0), e.mean(20, 0), e.mean(24, 0),
		// So it does between now and half a cycle ago,
		(now + e.ago(7)) / 2, (now + e.ago(9)) / 2, (now + e.ago(11)) / 2,
		// and sooner still, a sine's curvature points at its centre.
		e.ago(2) + (now-2*e.ago(2)+e.ago(4))*curvature[0], e.ago(4) + (now-2*e.ago(4)+e.ago(8))*curvature[1],
		// Under a vibrato that repeats, a change of note shows at once.
		now - e.ago(14) + e.mean(14, 8), now - e.ago(17) + e.mean(17, 8), now - e.ago(20) + e.mean(20, 8), now - e.ago(24) + e.mean(24, 8),
	} {
		e.step.Centres[i] = float32(centre - now)
	}
}

// leans lists the shapes of the last cycle, of which [Causal] adds any amount to the centre that it
// chose. A mean of the centres always lags a drifting note, and with these it can be ahead of them all.
func (e *extractor) leans() {
	most, mean, leans := 3*(e.spread+leastSpread), e.mean(17, 0), e.step.Leans[:0]
	for _, lag := range [...]int{0, 1, 2, 4, 6, 8, 10, 12, 14, 16, 18, 20, 23} {
		leans = append(leans, float32(dsp.Clamp(e.ago(lag)-mean, -most, most))/8)
	}
	for _, older := range [...]float64{e.mean(17, 8), e.mean(34, 0)} {
		leans = append(leans, float32(dsp.Clamp(mean-older, -most, most))*(1.0/3))
	}
	_ = append(leans, float32(most*(1.0/20)))
}

// curvature turns the second difference of a usual vibrato, over 2 and 4 steps, into the way to its centre.
var curvature = [...]float64{1 / (2 - 2*math.Cos(2*2*math.Pi/usualCycle)), 1 / (2 - 2*math.Cos(4*2*math.Pi/usualCycle))}
