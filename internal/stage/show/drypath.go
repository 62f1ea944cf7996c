package show

import (
	"math"

	"github.com/vibfx/vibfx/internal/dsp"
)

const (
	longestPeriodSeconds = 1.0 / 30
	shortestMatchSeconds = 0.002 // of output that is compared with the input, where a period is shorter
	homeSpeed            = 0.006 // frames of lag lost a frame: a detuning of 10 cents
	stepSeconds          = 0.001 // time constant with which the difference at the join dies away
	levelSeconds         = 0.02  // and that of a change of level
)

// A dryPath is the delayed input, made to go on from the engine's last output.
// A pitch shifter's output lags its input by a wandering part of a period, and
// once the engine has failed there is nothing to crossfade from. So the dry sound
// joins at the lag and level that best match the last period played, found by
// cross-correlation, and is then resampled until the lag is gone.
type dryPath struct {
	rate    float64
	latency int
	sinc    dsp.Sinc
	in, out *dsp.Tape[float32] // in is a block ahead of out
	block   []float32

	lag  dsp.Position // beyond the latency
	gain float32
	step float32 // what is left of the difference at the join
}

func newDryPath(sampleRate, latency, maxBlock int) *dryPath {
	period := int(longestPeriodSeconds*float64(sampleRate)) + dsp.SincTaps
	return &dryPath{
		rate: float64(sampleRate), latency: latency, sinc: dsp.NewSinc(), block: make([]float32, dsp.Padded(maxBlock)),
		in: dsp.NewTape[float32](latency+3*period+maxBlock, maxBlock), out: dsp.NewTape[float32](period, maxBlock),
	}
}

// write and played take each block of input and of output, in turn.
func (d *dryPath) write(in []float32)   { copy(d.in.Grow(len(in)), in) }
func (d *dryPath) played(out []float32) { copy(d.out.Grow(len(out)), out) }

// takeOver matches the dry sound to what was last played, given its pitch or 0, and the gain that is set.
func (d *dryPath) takeOver(pitchHz float64, gain float32) {
	d.lag, d.gain = 0, gain
	if pitchHz > 0 {
		period := int(d.rate * min(1/pitchHz, longestPeriodSeconds))
		played := d.out.Last(max(period, int(shortestMatchSeconds*d.rate)))
		lag := d.bestLag(played, period)
		dry := d.before(len(played), int(math.Round(lag)))
		if power := dsp.Dot(dry, dry); power > 0 {
			d.lag = dsp.PositionOf(lag)
			d.gain = min(float32(math.Sqrt(float64(dsp.Dot(played, played)/power))), 2*gain)
		}
	}
	d.resample(d.block[:1], -1, 0)
	d.step = d.out.Last(1)[0] - d.gain*d.block[0]
}

// before returns the input that goes with the last n frames played, at a lag.
func (d *dryPath) before(n, lag int) []float32 {
	return d.in.From(d.out.End() - int64(n+d.latency+lag))[:n]
}

// bestLag searches a little more than a period of lags, as near to none as the input allows.
func (d *dryPath) bestLag(played []float32, period int) float64 {
	likeness := func(lag int) float64 {
		dry := d.before(len(played), lag)
		return float64(dsp.Dot(played, dry)) / math.Sqrt(float64(dsp.Dot(dry, dry))+1e-20)
	}
	first := max(-period*6/10, dsp.SincTaps/2+2-d.latency)
	best, most := 0, likeness(0)
	for lag := first; lag <= first+period*12/10; lag++ {
		if l := likeness(lag); l > most {
			best, most = lag, l
		}
	}
	early, late := likeness(best-1), likeness(best+1)
	if most <= max(early, late) {
		return float64(best)
	}
	return float64(best) + (late-early)/(2*(2*most-early-late)) // the top of a parabola
}

// resample fills dst from a frame on, counted from the next to be played, while the lag changes by drift a frame.
func (d *dryPath) resample(dst []float32, frame int64, drift dsp.Position) {
	at := d.out.End() + frame - int64(d.latency)
	if d.lag == 0 {
		copy(dst, d.in.From(at))
		return
	}
	back := d.lag.Whole() + dsp.SincTaps
	d.sinc.Read(dst, d.in.From(at-int64(back)), dsp.Position(back)*dsp.OneSample-d.lag, dsp.OneSample-drift)
}

// read returns the next n frames, on their way to a gain. They are valid until the next call.
func (d *dryPath) read(n int, gain float32) []float32 {
	block, fastest := d.block[:n], dsp.PositionOf(homeSpeed)
	drift := min(max(-d.lag/dsp.Position(n), -fastest), fastest)
	d.resample(block, 0, drift)
	if d.lag += drift * dsp.Position(n); drift != fastest && drift != -fastest {
		d.lag = 0
	}
	stepShare, levelShare := float32(1/(stepSeconds*d.rate)), float32(1/(levelSeconds*d.rate))
	for i, x := range block {
		d.gain += levelShare * (gain - d.gain)
		d.step -= stepShare * d.step
		block[i] = d.gain*x + d.step
	}
	if math.Abs(float64(d.step)) < 1e-9 { // before it turns subnormal, which is slow
		d.step = 0
	}
	return block
}
