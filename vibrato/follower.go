// Package vibrato splits a pitch contour into a melody and its vibrato, and
// makes a new vibrato to put in its place. Pitch is in cents above any fixed
// reference, and time in seconds. It handles no audio.
package vibrato

import (
	"math"

	"github.com/vibfx/vibfx/internal/dsp"
)

const (
	// With this much look-ahead the contour is known around the time asked for,
	// and with less it has to be predicted.
	hindsightSeconds = 0.06

	// How fast a revised opinion takes over, in seconds.
	reviseSeconds = 0.02
	settledRows   = 3 // between fits, while a vibrato goes steadily on
	trustRise     = 0.014
	guessSmooth   = 0.0094
	trustFall     = 0.082

	// The swing removed is at most this many extents and cents, whatever the tracker says.
	limitExtents = 1.6
	limitCents   = 22.0
)

// A Frame is one measurement of a performance.
type Frame struct {
	Time    float64 // of the middle of what was measured
	Cents   float64 // NaN if there is no pitch
	LevelDB float64
	Noise   float64 // share of the power that is not periodic, 0 to 1
	Blur    float64 // variance in s² of the window that Cents averages over; 0 if unknown
}

// A Reading is what a [Follower] makes of the performance at one time.
type Reading struct {
	Cents   float64 // as performed; NaN if there is no pitch
	Swing   float64 // the part of Cents that is vibrato; the rest is the midline
	SwingDB float64 // the part of the level that is

	Confidence float64 // that there is vibrato here, 0 to 1
	Ongoing    float64 // the same, but 0 where only the run-up to it or its tail is in Swing
	Held       float64 // the same, but 0 while the note changes too
	Rate       float64 // in Hz; this and Extent mean something only with Confidence
	Extent     float64 // in cents, half of peak to peak
}

// A Follower finds the vibrato in a stream of frames. It acts on what it has
// seen so far, in proportion to its confidence, and the further the frames run
// ahead of the readings the better it does. It allocates nothing after
// [NewFollower], and is for one goroutine at a time.
type Follower struct {
	contour  *contour
	detector *detector
	midline  *midline
	pitch    predictor
	level    predictor
	guess    guess

	lookAhead float64
	every     int   // rows between revisions
	fitted    int64 // and at the last fit of the midline,
	settled   bool  // which ended on a settled vibrato
	revised   int64 // the contour's end at the last one

	now      float64    // the time last read
	trust    float64    // Confidence, smoothed
	revision [2]float64 // what is left of the jumps that revisions made, in two stages of decay
	swingDB  float64
	guessed  float64
}

// NewFollower returns a follower whose frames will run about lookAhead seconds
// ahead of its readings. Nothing is gained beyond a second.
func NewFollower(lookAhead float64) *Follower {
	lookAhead = dsp.Clamp(lookAhead, 0, 1)
	rows := int((lookAhead + pastSeconds) / rowSeconds)
	f := &Follower{
		contour: newContour(rows), detector: newDetector(rows), midline: newMidline(rows),
		lookAhead: lookAhead, every: 1 + int(lookAhead/0.25),
	}
	f.Reset()
	return f
}

// Reset forgets the performance and the performer.
func (f *Follower) Reset() {
	f.contour.reset()
	f.detector.reset()
	f.pitch, f.level, f.guess = predictor{}, predictor{}, guess{}
	f.fitted, f.settled = 0, false
	f.revised, f.now, f.trust, f.revision, f.swingDB, f.guessed = 0, 0, 0, [2]float64{}, 0, 0
}

// Push adds a frame. Frames come at most 10 ms apart, from about time 0 on.
func (f *Follower) Push(frame Frame) {
	c := f.contour
	frame, ok := c.admit(frame)
	if !ok {
		return
	}
	f.predict(frame)
	for c.advance(frame) {
		if start, end, closed := c.run(); closed || end > start && end-f.revised >= int64(f.every) {
			f.revise(start, end, closed)
		}
	}
}

func (f *Follower) predict(frame Frame) {
	if math.IsNaN(frame.Cents) {
		return
	}
	r := f.contour.rows.At(f.contour.pitched)
	omega, centre := 0.0, frame.Cents
	if r.held > 0 {
		omega, centre = 2*math.Pi*r.rate, r.cents-r.swing
	}
	noise := pitchNoise(frame)
	f.pitch.update(frame.Time, frame.Cents, centre, omega, noise)
	if f.lookAhead >= hindsightSeconds {
		return
	}
	f.level.update(frame.Time, frame.LevelDB, r.midDB, omega, noiseForLevel*noise)
	f.guess.update(frame, &f.detector.memory, f.detector.trill)
}

// revise decides afresh what is vibrato in the rows from start to end, and
// notes by how much that moves the present reading.
func (f *Follower) revise(start, end int64, closed bool) {
	added := int(end - f.revised)
	f.revised = end
	rows := f.contour.rows.From(start)[:end-start]
	latest := f.pitch.at((float64(end) + 0.5) * rowSeconds)
	if closed {
		rows = trimBlurred(rows)
		latest = rows[len(rows)-1].cents
	}
	sections := f.detector.find(rows, added, latest, closed)
	settled := len(sections) > 0 && sections[len(sections)-1].settled()
	if settled && f.settled && end-f.fitted < settledRows {
		return
	}
	f.fitted, f.settled = end, settled
	before := f.swing(f.now)
	f.midline.fit(rows, sections, closed, int(min(rowOf(f.now), end-1)-start)-2)
	jump := before - f.swing(f.now)
	if !math.IsNaN(jump) {
		f.revision[0] += jump
		f.revision[1] += jump
	}
}

// swing is the vibrato at a time, if what the detector suspects there is one.
func (f *Follower) swing(t float64) float64 {
	r := f.contour.at(t)
	if f.lookAhead >= hindsightSeconds {
		return r.swing
	}
	if r.held == 0 {
		return r.swing
	}
	// The tracker's window takes a little off the extent, which is put back.
	omega := 2 * math.Pi * r.rate
	predicted := (f.pitch.at(t)-r.cents+r.swing)*(1+omega*omega*r.blur/2) + f.pitch.missed(t, 1/r.rate, f.contour)
	return r.swing + r.held*(predicted-r.swing)
}

// Read returns the reading at a time. Times rise by a few ms from call to call,
// but may stand still or fall back a little.
func (f *Follower) Read(t float64) Reading {
	dt := dsp.Clamp(t-f.now, 0, 0.1)
	f.now = t
	r := f.contour.at(t)
	if math.IsNaN(r.cents) {
		f.trust, f.revision, f.swingDB, f.guessed = 0, [2]float64{}, 0, 0
		return Reading{Cents: math.NaN()}
	}

	pace := dt / reviseSeconds
	f.revision[0] -= f.revision[0] * pace / (1 + pace)
	f.revision[1] += (f.revision[0] - f.revision[1]) * min(1, 4*pace)
	limit := limitExtents*r.extent + limitCents
	swing, level := dsp.Clamp(f.swing(t)+f.revision[1], -limit, limit), r.levelDB
	if f.lookAhead >= hindsightSeconds {
		f.trust += (r.confidence - f.trust) * min(1, dt/0.005)
		swing *= f.trust
	} else {
		lag := trustFall
		if r.confidence > f.trust {
			lag = trustRise
		}
		f.trust += (r.confidence - f.trust) * dt / (dt + lag)
		r.cents, level = f.pitch.at(t), f.level.at(t)
		f.guessed += (f.guess.swing(r.cents) - f.guessed) * dt / (dt + guessSmooth)
		if f.guess.band == 0 {
			f.guessed = 0
		}
		swing = f.trust*swing + (1-f.trust)*f.guessed
	}
	if f.trust < 1e-4 && r.confidence == 0 {
		f.trust = 0
	}
	f.swingDB += (f.trust*r.held - f.swingDB) * dt / (dt + 0.02)
	if f.trust == 0 {
		f.swingDB = 0
	}
	ongoing := f.trust
	if r.apart && f.lookAhead >= hindsightSeconds {
		ongoing = 0
	}
	return Reading{
		Cents: r.cents - f.contour.shiftAt(t), Swing: swing, Ongoing: ongoing,
		SwingDB:    f.swingDB * dsp.Clamp(level-r.midDB, -r.reachDB, r.reachDB),
		Confidence: f.trust, Held: f.trust * r.held, Rate: r.rate, Extent: r.extent,
	}
}

// Peek returns the follower's present opinion of a time between the last
// reading and the last frame, without SwingDB or Ongoing. Later frames may change it.
func (f *Follower) Peek(t float64) Reading {
	r := f.contour.at(t)
	return Reading{
		Cents: r.cents - f.contour.shiftAt(t), Swing: r.confidence * r.swing,
		Confidence: r.confidence, Held: r.confidence * r.held, Rate: r.rate, Extent: r.extent,
	}
}
