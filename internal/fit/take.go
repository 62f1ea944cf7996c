package main

import (
	"math"
	"sort"

	"github.com/vibfx/vibfx/internal/dsp"
	"github.com/vibfx/vibfx/internal/pitch"
	"github.com/vibfx/vibfx/internal/pitch/midline"
)

// A label is the right answer at one moment.
type label struct {
	pitch, swing  float32 // cents: as performed, and the part of it that is vibrato
	vibrato, held float32 // 0 to 1: there is one, and the note is not changing
	rate, extent  float32
	sure          float32 // how far all that is to be trusted, 0 to 1
}

// A score has a label every scoreStep seconds.
type score []label

const scoreStep = pitch.Step

// between returns the label some share of the way to another.
func (l label) between(next label, u float32) label {
	pitch, swing := l.pitch+u*(next.pitch-l.pitch), l.swing+u*(next.swing-l.swing)
	if u > 0.5 {
		l = next
	}
	if !math.IsNaN(float64(pitch)) {
		l.pitch = pitch
	}
	l.swing = swing
	return l
}

func (s score) at(t float64) label {
	i, u := math.Modf(dsp.Clamp(t/scoreStep, 0, float64(len(s)-1)))
	return s[int(i)].between(s[min(int(i)+1, len(s)-1)], float32(u))
}

// A frame is one estimate of the tracker's, with its label. Its pitch is the
// exact one, and its swing all that is to be taken from cents.
type frame struct {
	time, age                   float32
	cents, levelDB, noise, blur float32
	latest                      latest
	label
}

// latest describes a frame's latest periods. Their pitch is kept as a surprise, the cents by
// which it is off the frames' own at that time, so that it follows any change made to the frames.
type latest struct{ later, surprise, blur float32 }

func (f *frame) frame() midline.Frame {
	return midline.Frame{Time: float64(f.time), Cents: float64(f.cents), LevelDB: float64(f.levelDB), Noise: float64(f.noise), Blur: float64(f.blur)}
}

// A take is a recording, as the engine hears it.
type take []frame

// track returns a take with no labels.
func track(samples []float32, sampleRate int) take {
	tracker := pitch.NewTracker(sampleRate, pitch.Auto)
	tracker.MeasureLatest()
	frames := make(take, 0, len(samples)/tracker.Hop())
	for end := tracker.Hop(); end <= len(samples); end += tracker.Hop() {
		var e pitch.Estimate
		tracker.Next(samples[end-tracker.Hop():end], &e)
		f := frame{time: float32(float64(end)/float64(sampleRate) - e.Age), age: float32(e.Age), cents: float32(math.NaN())}
		if e.Hz > 0 {
			f.cents, f.levelDB, f.noise, f.blur = float32(pitch.Cents(e.Hz)), float32(pitch.LevelDB(e.Power)), float32(1-e.Clarity), float32(e.Window)
			f.latest = latest{float32(-e.Latest.Age), float32(e.Latest.Cents), float32(1 + e.Latest.Window/e.Window)}
		}
		if len(frames) == 0 || f.time > frames[len(frames)-1].time {
			frames = append(frames, f)
		}
	}
	for i := range frames {
		frames[i].latest.surprise -= frames.rise(i)
	}
	return frames
}

// rise is how far the pitch goes from frame i to the time of its latest periods, or 0 if it breaks off.
func (t take) rise(i int) float32 {
	const leap = 100 // cents from one frame to the next
	time := t[i].time + t[i].latest.later
	for j := i + 1; j < len(t) && math.Abs(float64(t[j].cents-t[j-1].cents)) < leap; j++ {
		if a, b := &t[j-1], &t[j]; b.time >= time && b.time > a.time {
			return a.cents + (b.cents-a.cents)*(time-a.time)/(b.time-a.time) - t[i].cents
		}
	}
	return 0
}

// heard returns frame i as the engine would hand it to a follower with a look-ahead.
func (t take) heard(i int, lookAhead float64) midline.Frame {
	f, l := t[i].frame(), t[i].latest
	if lookAhead < midline.PredictedSeconds && l.later != 0 {
		f.Time, f.Cents, f.Blur = f.Time+float64(l.later), f.Cents+float64(t.rise(i)+l.surprise), f.Blur*float64(l.blur)
	}
	return f
}

// labelled gives each frame its label. On a held note, whatever a room or the tracker adds to the swing is to go with it.
func (t take) labelled(s score) take {
	const mostOff = 120 // cents, beyond which the tracker has lost the note
	for i := range t {
		f := &t[i]
		f.label = s.at(float64(f.time))
		off := math.Remainder(float64(f.cents-f.pitch), 1200)
		switch {
		case math.Abs(off) < mostOff:
			f.swing += f.held * float32(off)
		case f.vibrato > 0:
			f.sure = 0
		}
	}
	return t
}

// A cursor reads a take's labels at times that mostly rise.
type cursor struct {
	take take
	i    int
}

// at returns the label at a time, with the tracked pitch for its own.
func (c *cursor) at(t float64) label {
	for c.i+2 < len(c.take) && float64(c.take[c.i+1].time) <= t {
		c.i++
	}
	for c.i > 0 && float64(c.take[c.i].time) > t {
		c.i--
	}
	a, b := c.take[c.i], c.take[c.i+1]
	a.pitch, b.pitch = a.cents, b.cents
	return a.between(b.label, float32(dsp.Clamp((t-float64(a.time))/float64(b.time-a.time), 0, 1)))
}

// from returns the frames from a time on.
func (t take) from(seconds float64) take {
	return t[sort.Search(len(t), func(i int) bool { return float64(t[i].time) >= seconds }):]
}
