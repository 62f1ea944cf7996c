package vibrato

import (
	"math"

	"github.com/vibfx/vibfx/internal/dsp"
)

// The variance of a measurement over that of the swing's unforeseen
// acceleration, in s³ times 1e-9. The larger, the smoother and the later.
const (
	cleanNoise = 150.0
	roughNoise = 4000.0 // more for each unit of unperiodic power
	lowNoise   = 0.012  // and that again for each ms⁴ of blur squared: a low note's jitter is slow enough to pass for vibrato
	levelNoise = 2.3

	preLag  = 0.3 // ms for each ms² of blur
	mostLag = 0.005

	furthest    = 0.04  // s: no prediction reaches further
	secondSight = 0.003 // s: a time in the past is read from the state this much later
	slopeShare  = 0.88  // of the slope that is taken to go on
)

func pitchNoise(f Frame) float64 {
	blur := f.Blur * 1e6
	return cleanNoise + roughNoise*f.Noise*(1+lowNoise*blur*blur)
}

// A motion is a value that swings about a centre, at one time.
type motion struct {
	time, value, slope float64
	centre, omega      float64 // with omega 0 it goes straight on
}

// after returns the motion dt seconds later.
func (m motion) after(dt float64) motion {
	angle := m.omega * dt
	square := angle * angle
	cos, reach := 1-square*(0.5-square*(1.0/24)), dt*(1-square*(1.0/6-square*(1.0/120)))
	away := m.value - m.centre
	m.time, m.value, m.slope = m.time+dt, m.centre+away*cos+m.slope*reach, m.slope*cos-away*m.omega*m.omega*reach
	return m
}

// A predictor is a Kalman filter on a vibrato's displacement and slope, which
// together are its extent and phase. A pitch estimate is always some ms old,
// and a correction that is 10 ms late leaves a third of the vibrato.
type predictor struct {
	past                    [32]motion // a ring
	n                       int
	time, value, smoothTime float64
	pp, ps, ss              float64 // covariance of value and slope
}

func (p *predictor) latest(back int) *motion { return &p.past[(p.n-back)&(len(p.past)-1)] }

func (p *predictor) update(t, value, centre, omega, noise, lag float64) {
	m := *p.latest(0)
	dt := t - p.time
	if lag = min(lag, mostLag); p.n > 0 && dt < hiccupRows*rowSeconds && math.Abs(value-p.value) < leapCents/2 {
		share := dt / (dt + lag)
		value, p.smoothTime = p.value+share*(value-p.value), p.smoothTime+share*(t-p.smoothTime)
	} else {
		p.smoothTime = t
	}
	p.time, p.value, t = t, value, p.smoothTime
	dt = t - m.time
	noise *= 1e-9 / dt * 0.0025
	if m.centre, m.omega = centre, omega; omega == 0 {
		m.centre = value
	}
	m = m.after(dt)
	if miss := value - m.value; p.n == 0 || dt > hiccupRows*rowSeconds || !(math.Abs(miss) < leapCents/2) {
		m.value, m.slope = value, 0
		p.pp, p.ps, p.ss = noise, 0, 0
	} else {
		pp := p.pp + dt*(2*p.ps+dt*(p.ss+dt/3))
		ps := p.ps + dt*(p.ss+dt/2)
		inverse := 1 / (pp + noise)
		m.value += pp * inverse * miss
		m.slope += ps * inverse * miss
		p.pp, p.ps, p.ss = pp*noise*inverse, ps*noise*inverse, p.ss+dt-ps*ps*inverse
	}
	p.n++
	*p.latest(0) = m
}

func (p *predictor) motionAt(t float64) motion {
	back := 0
	for back < min(p.n, len(p.past))-1 && p.latest(back+1).time >= t+secondSight {
		back++
	}
	m := *p.latest(back)
	m.slope *= slopeShare
	return m.after(dsp.Clamp(t-m.time, -furthest, furthest))
}

// at returns the value at a time, which may lie ahead.
func (p *predictor) at(t float64) float64 { return p.motionAt(t).value }

// sharp is at, with the extent that a tracker's window of this variance takes off put back.
func (p *predictor) sharp(t, blur float64) float64 {
	m := p.motionAt(t)
	return m.value + (m.value-m.centre)*m.omega*m.omega*blur/2
}
