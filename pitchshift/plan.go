package pitchshift

import (
	"math"

	"github.com/vibfx/vibfx/internal/dsp"
)

const (
	// Overlap-add hollows out a tone that it moves further than this from its formants.
	overlapCents = 300.0

	homeSeconds = 0.006 // the crossfade back to no lag, in unpitched sound
	creepCents  = 1.0   // the detuning that takes the lag home during a note with no shift

	// The lag may swing this far beyond a period, either way,
	// before a period is dropped or repeated. A 4 Hz vibrato of 200 cents needs 4.6 ms.
	wanderSeconds = 0.006
	// Where it has stayed to one side for a vibrato's cycle, whole periods bring it nearer home.
	watchSeconds  = 0.35
	centreSeconds = 0.0015

	// A shift under these cents and cents a second, for this long, has stopped moving the lag.
	stillCents, stillGlide, stillSeconds = 6.0, 150.0, 0.03

	mostGrowth = 0.03 // of the period: a greater change is a leap, not a trend

	calmCents    = 3.0  // of change in the shift over a period: at a vibrato's crest, neighbouring periods are alike
	crestSeconds = 0.03 // from its crest on, a usual vibrato moves the lag as far as that shift would in this time

	// Dropping or repeating a very short period would tick, so under a small
	// shift, where that is rare, it is spread over this long.
	spliceSeconds = 0.005
	spliceCents   = 250.0

	// Resampled sound needs no grains, so short periods are taken this long at a time.
	resampleSeconds = 0.0015
)

// A fade leads from one grain's centre to the next's. One of no frames is the
// input as it is, for as long as there is nothing to do.
type fade struct {
	frames   int
	from, to grain
	slope    dsp.Position // of the lag within both, a frame: it moves the formants
	drift    float64      // the mean change of the centre's lag a frame
}

// A planner places the grains and keeps their lag within bounds.
type planner struct {
	tapes []*dsp.Tape[float32] // the input, by channel
	rate  float64
	floor float64 // the least lag that the input allows
	peaks peakFinder
	trend float64 // the period's growth a frame, as a share of itself

	watched         float64 // frames
	lowest, highest float64 // of the lag in them
	still           float64 // frames for which the shift has been next to nothing
	owed            float64 // periods to repeat, or to drop if negative
}

func newPlanner(rate float64, channels, latency int) planner {
	p := planner{rate: rate, floor: float64(dsp.SincTaps/2 + 1 - latency)}
	reach := int(8*rate/lowestHz) + 2*dsp.SincTaps // how far before the latency a grain or a search may read
	for range channels {
		p.tapes = append(p.tapes, dsp.NewTape[float32](latency+reach+maxBlock, maxBlock))
	}
	return p
}

func (p *planner) reset() { *p = planner{tapes: p.tapes, rate: p.rate, floor: p.floor} }

// growth is the period some frames on, as a multiple of the present one.
func (p *planner) growth(frames float64) float64 {
	return 1 + dsp.Clamp(p.trend*frames, -mostGrowth, mostGrowth)
}

// next replaces a fade that has ended by the one that follows it, at a frame of the tapes.
func (p *planner) next(f *fade, s *Shift, frame int64) {
	from := f.to
	*f = fade{}
	f.from = from
	idle := s.Cents == 0 && s.Glide == 0 && s.FormantCents == 0
	if s.PitchHz == 0 || idle && from == (grain{}) {
		if p.reset(); from != (grain{}) {
			f.frames = int(homeSeconds * p.rate)
		}
		return
	}
	lag, period, speed := from.lag.Samples(), p.rate/s.PitchHz, dsp.Ratio(s.Cents)
	s.FormantCents = dsp.Clamp(s.FormantCents, s.Cents-overlapCents, s.Cents+overlapCents)
	if p.mixes(from, s.OnTime, period, speed) {
		*f = p.mix(from, *s, period, frame)
		return
	}
	resampled := s.FormantCents == s.Cents

	length := period / speed
	splice := length
	if math.Abs(s.Cents) < spliceCents && (resampled || length < spliceSeconds*p.rate/3) {
		splice *= math.Ceil(spliceSeconds * p.rate / length)
	}
	coming := 0.0
	if s.Cents < spliceCents {
		coming = (1 - speed) * crestSeconds * p.rate
	}
	jump := p.jump(lag, splice*(1-speed), coming, period, math.Abs(s.Glide) < calmCents*s.PitchHz)
	switch {
	case jump != 0:
		length, resampled = splice, resampled || splice > length
	case resampled && math.Abs(s.Cents) < spliceCents:
		length *= math.Ceil(resampleSeconds * p.rate / length)
	default:
		length += p.peaks.nudge(p.tapes, frame-int64(lag), period, p.rate) / speed
	}
	frames := max(1, math.Floor(length+0.5))
	f.frames = int(frames)
	if longer := frames*speed - period; resampled && !idle { // the shift that counts is that at the fade's middle
		speed = dsp.Ratio(dsp.Clamp(s.Cents+s.Glide*longer/(2*p.rate), -maxCents, maxCents))
	}
	// The periods that a jump skips lie half of it away, where the pitch is a little different.
	jump *= p.growth((frames - period - jump) / 2)
	p.watch(lag, frames, period, math.Abs(s.Cents) < stillCents && math.Abs(s.Glide) < stillGlide)

	drift := 1 - speed
	if idle {
		creep := creepCents * math.Ln2 / 1200
		if drift = dsp.Clamp(-lag/frames, -creep, creep); math.Abs(drift) < creep && jump == 0 {
			return
		}
	}
	slope := drift
	if !resampled {
		slope = 1 - dsp.Ratio(s.FormantCents)
	}
	if room := p.floor - from.least(); slope*frames < room {
		slope = room / frames
	}
	for lag+jump+min(drift, drift-slope)*frames < p.floor {
		jump += period
	}
	f.slope, f.drift = dsp.PositionOf(slope), drift
	f.to.lag = from.lag + dsp.PositionOf(drift)*dsp.Position(frames) + dsp.PositionOf(jump)
}

// jump returns the whole periods to add to a lag that the next fade would change by step.
// A jump that can wait does, until the shift is calm. One that the coming change would force is made then too.
func (p *planner) jump(lag, step, coming, period float64, calm bool) float64 {
	wander := period + wanderSeconds*p.rate
	stride := func() float64 { return period * (1 + math.Floor(math.Abs(step)/period+0.2)) } // enough to outrun the shift
	jump := 0.0
	switch ahead := lag + 2*step; {
	case ahead < max(p.floor, -wander):
		jump = stride()
	case ahead > wander && ahead-stride() > p.floor:
		jump = -stride()
	case !calm:
	case ahead+coming < p.floor:
		jump = stride()
	case ahead+p.owed*period > p.floor:
		jump = p.owed * period
	}
	if jump != 0 {
		p.watched, p.owed = 0, 0
	}
	return jump
}

// watch notes where the lag swings, and after a while decides whether to centre it.
func (p *planner) watch(lag, frames, period float64, still bool) {
	if p.still += frames; !still {
		p.still = 0
	}
	if p.still > stillSeconds*p.rate && p.watched > 0 { // the lag has stopped swinging, so there is no need to wait
		p.still, p.watched, p.lowest, p.highest = 0, watchSeconds*p.rate, lag, lag
	}
	if p.watched == 0 {
		p.watched, p.lowest, p.highest = frames, math.Inf(1), math.Inf(-1)
		return
	}
	p.lowest, p.highest = min(p.lowest, lag), max(p.highest, lag)
	if p.watched += frames; p.watched < watchSeconds*p.rate {
		return
	}
	p.watched, p.owed = 0, 0
	if middle := (p.lowest + p.highest) / 2; math.Abs(middle) > max(0.65*period, centreSeconds*p.rate) {
		spare := (p.highest - p.lowest) / 2 // or the next, wider cycle would have to repeat the period again
		if p.owed = math.Round(-middle / period); p.owed < 0 {
			p.owed = min(0, max(p.owed, math.Ceil((p.floor+spare-p.lowest)/period)))
		}
	}
}
