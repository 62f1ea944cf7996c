package pitchshift

import (
	"math"

	"github.com/vibfx/vibfx/internal/dsp"
)

const (
	// Frames a frame by which a mix takes its centre home, and afterwards lets go of its twin.
	homePull, partPull = 0.25, 0.125

	// Moving a mark bends the pitch, the more so the further that is from the
	// formants. At this distance it is moved half as readily.
	stiffCents = 100.0
)

// mixes decides whether the next grain may have a twin, which takes look-ahead.
func (p *planner) mixes(from grain, onTime bool, period, speed float64) bool {
	if !onTime && from.share == 0 {
		return false
	}
	// The next grain is up to one and a half of its periods on, may be moved by as many of the input's, and is then compared with its twin.
	needed := 1.5*period*(max(1/speed, 1)+1) + float64(p.alikeFrames(period))/2 + (1+alikeReach)*period + dsp.SincTaps
	return min(from.least(), 0)-needed > p.floor
}

// mix plans a fade to a grain with a twin. It keeps the sound on time, or else goes back to one grain.
func (p *planner) mix(from grain, s Shift, period float64, frame int64) fade {
	speed, lag, centre := dsp.Ratio(s.Cents), from.lag.Samples(), from.centre()
	turn, ok := p.peaks.attack(p.tapes, frame-int64(lag), period, p.rate, lag-p.floor)
	if !ok {
		turn = p.peaks.nudge(p.tapes, frame-int64(lag), period, p.rate) / (1 + math.Abs(s.Cents-s.FormantCents)/stiffCents)
	}
	frames := max(1, math.Round((period+turn)/speed))
	// The pitch that was given is that at the centre, and the grain lies beside it.
	step := (1 - speed*p.growth(centre-lag)) * frames
	move := -dsp.Clamp(centre, -homePull*frames, homePull*frames)
	if !s.OnTime {
		move = step - dsp.Clamp(centre-lag, -partPull*frames, partPull*frames)
	}
	p.watched, p.owed = 0, 0
	return fade{
		frames: int(frames), from: from, slope: dsp.PositionOf(1 - dsp.Ratio(s.FormantCents)), drift: move / frames,
		to: p.between(from.lag+dsp.PositionOf(step), centre+move, period, frame+int64(frames)),
	}
}
