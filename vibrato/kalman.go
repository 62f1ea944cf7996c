package vibrato

import (
	"math"

	"github.com/vibfx/vibfx/internal/dsp"
)

// noiseUnit, in s⁴, scales the figures below.
const noiseUnit = 2.5e-12

// The noise in the measurements against that in the swing's unforeseen
// acceleration. The larger, the smoother and the later.
const (
	cleanNoise        = 650.0
	roughNoise        = 490.0      // more for each unit of unperiodic power,
	lowNoise          = 140000.0   // and this many times that on a low note, whose jitter is slow enough to be heard as roughness
	jitterNoise       = 0.03       // by its noise again, up to this
	highBlur, lowBlur = 3e-6, 8e-6 // s²: a tracker's, at about 200 and 125 Hz
	noiseForLevel     = 0.08       // of all that, for the level
)

const (
	furthest    = 0.045 // s: no prediction reaches further
	secondSight = 0.003 // s: a time in the past is read from the state this much later
	slopeShare  = 0.93  // of the slope that is taken to go on

	// No vibrato is quite a sine. A prediction that reaches far, as a low note's
	// must, adds this share of what it missed by one cycle earlier.
	repeatShare           = 0.96
	repeatFrom, repeatAll = 0.01, 0.03 // s of reach
)

func pitchNoise(f Frame) float64 {
	low := dsp.Ramp(f.Blur, highBlur, lowBlur)
	return cleanNoise + roughNoise*f.Noise*(1+lowNoise*low*low*min(f.Noise, jitterNoise))
}

// A motion is a value that swings about a centre, at one time.
type motion struct {
	time, value, slope float64
	centre, omega      float64 // with omega 0 it goes straight on
}

// after returns the value dt seconds later, and its slope.
func (m *motion) after(dt, slope float64) (float64, float64) {
	square := m.omega * dt * m.omega * dt
	cos, reach := 1-square*(0.5-square*(1.0/24)), dt*(1-square*(1.0/6-square*(1.0/120)))
	away := m.value - m.centre
	return m.centre + away*cos + slope*reach, slope*cos - away*m.omega*m.omega*reach
}

func (m *motion) at(t float64) float64 {
	value, _ := m.after(dsp.Clamp(t-m.time, -furthest, furthest), slopeShare*m.slope)
	return value
}

// A predictor is a Kalman filter on a vibrato's displacement and slope, which
// together are its extent and phase. A pitch estimate is always some ms old,
// and a correction that is 10 ms late leaves a third of the vibrato.
type predictor struct {
	past       [128]motion // a ring
	n          int
	since      int     // n when the motion last began afresh
	pp, ps, ss float64 // covariance of value and slope
}

func (p *predictor) back(n int) *motion { return &p.past[(p.n-n)&(len(p.past)-1)] }

// update takes a measurement of a value that swings about centre at omega radians a second.
func (p *predictor) update(t, value, centre, omega, noise float64) {
	last := p.back(0)
	p.n++
	m, dt := p.back(0), t-last.time
	*m = motion{t, last.value, last.slope, centre, omega}
	noise *= noiseUnit / dt
	m.value, m.slope = m.after(dt, m.slope)
	miss := value - m.value
	if p.n == 1 || dt > hiccupRows*rowSeconds || !(math.Abs(miss) < leapCents/2) {
		m.value, m.slope, p.since = value, 0, p.n
		p.pp, p.ps, p.ss = cleanNoise*noiseUnit/rowSeconds, 0, 0
		return
	}
	pp := p.pp + dt*(2*p.ps+dt*(p.ss+dt*(1.0/3)))
	ps := p.ps + dt*(p.ss+dt/2)
	inverse := 1 / (pp + noise)
	m.value += pp * inverse * miss
	m.slope += ps * inverse * miss
	p.pp, p.ps, p.ss = pp*noise*inverse, ps*noise*inverse, p.ss+dt-ps*ps*inverse
}

// before returns the latest motion up to a time, looking from some steps back; or the oldest.
func (p *predictor) before(t float64, from int) *motion {
	for oldest := min(p.n-p.since, len(p.past)-1); from < oldest && p.back(from).time > t; {
		from++
	}
	return p.back(from)
}

// at returns the value at a time, which may lie ahead.
func (p *predictor) at(t float64) float64 { return p.before(t+secondSight, 0).at(t) }

// missed returns what to add to at for a vibrato that repeats every cycle seconds, as c has recorded it.
func (p *predictor) missed(t, cycle float64, c *contour) float64 {
	now := p.back(0)
	share := repeatShare * dsp.Ramp(t-now.time, repeatFrom, repeatAll)
	if share == 0 {
		return 0
	}
	then := p.before(now.time-cycle, 0)
	if then.omega == 0 || then.time > now.time-cycle {
		return 0
	}
	miss := c.centsAt(then.time+t-now.time) - then.at(then.time+t-now.time)
	if math.IsNaN(miss) {
		return 0
	}
	return share * miss
}
