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

	// Beyond this, look-ahead gives notice of a mistake, and the follower can be bolder.
	leastNotice = 0.002

	// Look-ahead, in seconds, for each row that a revision can wait.
	leisureSeconds = 0.25

	// A vibrato this sure, once it is no longer held, has been left for another note.
	leftConfidence = 0.5

	settledRows = 3 // between fits of the midline, while a vibrato goes steadily on
)

// A Frame is one measurement of a performance.
type Frame struct {
	Time    float64 // of the middle of what was measured
	Cents   float64 // NaN if there is no pitch
	LevelDB float64
	Noise   float64 // share of the power that is not periodic, 0 to 1
	Blur    float64 // variance in s² of the window that Cents averages over; 0 if unknown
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
	reader   reader

	hindsight bool
	every     int   // rows between revisions
	revised   int64 // the contour's end at the last one,
	fitted    int64 // and at the last fit of the midline
	settled   bool  // that fit ended on a settled vibrato
}

// NewFollower returns a follower whose frames will run about lookAhead seconds
// ahead of its readings. Nothing is gained beyond a second.
func NewFollower(lookAhead float64) *Follower {
	if lookAhead = min(lookAhead, 1); !(lookAhead > 0) {
		lookAhead = 0
	}
	rows := int((lookAhead + pastSeconds) / rowSeconds)
	f := &Follower{
		contour: newContour(rows), detector: newDetector(rows), midline: newMidline(rows),
		hindsight: lookAhead >= hindsightSeconds, every: 1 + int(lookAhead/leisureSeconds),
	}
	notice := math.Sqrt(dsp.Clamp((lookAhead-leastNotice)/hindsightSeconds, 0, 1))
	f.detector.notice, f.midline.notice = notice, notice
	f.Reset()
	return f
}

// Reset forgets the performance and the performer.
func (f *Follower) Reset() {
	f.contour.reset()
	f.detector.reset()
	f.pitch, f.level, f.guess = predictor{}, predictor{}, guess{}
	f.reader, f.revised, f.fitted, f.settled = reader{}, 0, 0, false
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
	if f.hindsight {
		return
	}
	f.level.update(frame.Time, frame.LevelDB, r.midDB, omega, noiseForLevel*noise)
	f.guess.update(frame, &f.detector.memory, f.detector.trill || r.held == 0 && r.confidence > leftConfidence)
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
	now := f.reader.now
	before := f.swing(now)
	f.midline.fit(rows, sections, closed, int(min(rowOf(now), end-1)-start)-2)
	f.reader.absorb(before - f.swing(now))
}
