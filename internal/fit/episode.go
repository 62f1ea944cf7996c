package main

import (
	"math"

	"github.com/vibfx/vibfx/internal/dsp"
	"github.com/vibfx/vibfx/internal/pitch"
	"github.com/vibfx/vibfx/internal/pitch/midline"
)

const (
	realShare        = 0.65      // of the episodes
	hop              = 1.0 / 300 // s between the engine's readings
	longestConsonant = 10        // steps: a vibrato is settled still after a rest of no more
)

// The material is what episodes are drawn from.
type material struct {
	performers [][]recording
	synthetic  []take
}

// An episode is what a follower meets between two resets, with the right answers.
type episode struct {
	steps    []midline.Step
	labels   []label
	settled  []float64 // for each step, 0 to 1
	readings []reading // with no look-ahead only
	first    []int     // of the readings after each step, and one more
	frames   take
}

// A reading is one that the engine asks for between two steps.
type reading struct {
	view         midline.View
	swing, pitch float64 // the right answers
	rough        float64 // the weight of its roughness
	filtered     float64 // the jitter filter's share in it
	turn         float64 // twice the cosine of the vibrato's angle from one to the next
	joined       bool    // to the one before
}

// draw fills e with a whole number of batches' steps.
func (m *material) draw(e *episode, c chance, causal bool) {
	steps := batchSteps * int(c.pick(1, 1, 2, 2, 3, 3, 6))
	lookAhead, bare := c.pick(0.002, 0.002, 0.002, c.within(0, 0.025), min(c.within(0, 1.3*midline.CausalSeconds), midline.CausalSeconds)), c.odds(0.08)
	next := m.performer(c, bare)
	if bare && c.odds(0.7) {
		lookAhead = 0
	}
	heardAt := lookAhead
	if !causal || c.odds(0.05) {
		heardAt = math.Inf(1)
	}
	e.steps, e.labels, e.readings, e.first, e.frames = e.steps[:0], e.labels[:0], e.readings[:0], e.first[:0], e.frames[:0]
	contour, lagPhase := midline.NewContour(lookAhead), c.within(0, 2*math.Pi)
	for i, joined := 0, false; len(e.steps) <= steps; i++ {
		if i == len(e.frames) {
			if c.odds(0.1) || i > 20*steps { // another takes the microphone, or this one makes no sound
				next = m.performer(c, bare)
			}
			e.frames = next(e.frames)
		}
		f := &e.frames[i]
		labels := cursor{e.frames, min(i, len(e.frames)-2)}
		heard := e.frames.heard(i, heardAt)
		contour.Push(heard, func(s *midline.Step) {
			var l label
			if causal {
				s.Tell(lookAhead)
				l = labels.at(s.Time + midline.StepSeconds - lookAhead)
			} else {
				before, after := labels.at(s.Time-midline.StepSeconds/3), labels.at(s.Time+midline.StepSeconds/3)
				l = labels.at(s.Time)
				l.swing = (before.swing + l.swing + after.swing) / 3
			}
			e.steps, e.labels, e.first = append(e.steps, *s), append(e.labels, l), append(e.first, len(e.readings))
		})
		if causal && len(e.steps) > 0 {
			r := reading{rough: roughness(heard.Blur), joined: joined}
			if !bare { // a program that has only a contour has no jitter filter either
				r.filtered = midline.FilteredShare(heard.Blur)
			}
			joined = e.read(r, contour, &labels, f.readingTime(lookAhead, lagPhase), float64(f.blur))
		}
	}
	e.steps = e.steps[:steps]
	e.findSettled()
}

// residue returns a step's, with its right answers alone.
func (e *episode) residue(step int) residue {
	return residue{label: e.labels[step], settled: e.settled[step]}
}

// findSettled marks each vibrato that has gone on for a cycle or two. What is
// left of it there is small, and yet is what a listener dwells on.
func (e *episode) findSettled() {
	cycles, broken := 0.0, 0
	e.settled = make([]float64, len(e.labels))
	for i := range e.labels {
		l := &e.labels[i]
		if broken++; l.held == 1 {
			cycles, broken = cycles+float64(l.rate)*midline.StepSeconds, 0
		} else if broken > longestConsonant {
			cycles = 0
		} else {
			continue
		}
		e.settled[i] = dsp.Ramp(cycles, 1, 2)
	}
}

// readingTime is the time that the engine would ask for after a frame: the middle
// of the next period to leave, which lags by up to a period more.
func (f *frame) readingTime(lookAhead, lagPhase float64) float64 {
	t := float64(f.time+f.age) - lookAhead
	if f.age == 0 || math.IsNaN(float64(f.cents)) {
		return t
	}
	const early = 0.0015
	period := 1 / dsp.Ratio(float64(f.cents))
	return t + hop/2 + period/2 + early - (period+2*early)*(1+math.Sin(2*t+lagPhase))/2
}

// read adds the reading at a time, and returns false if there is no pitch there.
func (e *episode) read(r reading, contour *midline.Contour, labels *cursor, t, blur float64) bool {
	if !contour.View(t, &r.view) || !r.view.Stepped {
		return false
	}
	l := labels.at(t)
	omega := 2 * math.Pi * float64(l.rate)
	r.swing, r.pitch = float64(l.swing)*(1+omega*omega*(blur+1e-6)/2), float64(l.pitch) // the tracker's window takes a little off the extent
	r.turn = 2 - omega*hop*omega*hop
	e.readings = append(e.readings, r)
	return true
}

// performer draws one, and returns a function that appends a take of theirs. A
// bare take is pitch alone, as a program that has only a contour gives it.
func (m *material) performer(c chance, bare bool) func(take) take {
	stretch, widen := c.scaled(0.85, 1.18), c.pick(1, c.scaled(0.4, 1.5))
	var own []recording
	made := m.synthetic[c.IntN(len(m.synthetic))]
	if len(m.performers) > 0 && c.odds(realShare) {
		// Those with more recordings come more often, but not in proportion.
		own = m.performers[c.IntN(len(m.performers))]
		if other := m.performers[c.IntN(len(m.performers))]; len(other) > len(own) {
			own = other
		}
	} else {
		stretch, widen = c.scaled(0.94, 1.06), c.scaled(0.8, 1.2)
	}
	mirror := c.odds(0.25)
	return func(frames take) take {
		source := made
		if own != nil {
			r := own[c.IntN(len(own))]
			if source = r.dry; c.odds(0.2) {
				source = r.rooms[c.IntN(len(r.rooms))]
			}
		}
		if c.odds(0.5) {
			source = source.from(c.within(0, 0.7*float64(source[len(source)-1].time)))
		}
		start := len(frames)
		frames = append(frames, source...)
		if own != nil {
			frames[start:].disguise(c)
		}
		frames[start:].vary(c, variation{stretch, widen, mirror, bare, bare && own == nil, own != nil && c.odds(0.2)})
		return frames.joinedAt(start)
	}
}

// A variation makes another performance of a take.
type variation struct {
	stretch, widen float64 // the time, and the swing
	mirror         bool    // up becomes down
	bare, exact    bool    // there is pitch alone, and it is the score's
	steps          bool    // the note changes under the vibrato
}

func (t take) vary(c chance, v variation) {
	var moved, step, began, glide, axis float64
	for i := range t {
		f := &t[i]
		if f.time *= float32(v.stretch); v.exact {
			f.swing -= f.held * float32(math.Remainder(float64(f.cents-f.pitch), 1200))
			if f.cents = f.pitch; math.IsNaN(float64(f.swing)) {
				f.swing, f.sure = 0, 0
			}
		}
		if v.bare {
			f.age, f.levelDB, f.noise, f.blur, f.latest = 0, 0, 0, 0, latest{}
		}
		f.cents, f.swing, f.extent = f.cents+float32(v.widen-1)*f.swing, float32(v.widen)*f.swing, float32(v.widen)*f.extent
		f.latest.surprise *= float32(v.widen)
		if since := float64(f.time) - began; v.steps && f.held == 1 && since > 0.4 && c.odds(0.006) {
			moved += step
			step, began, glide = math.Copysign(c.pick(100, 100, 200, 200, 300, 400), c.within(-300, 300)-moved), float64(f.time), c.within(0.06, 0.16)
		}
		if step != 0 {
			f.cents += float32(moved + step*dsp.Ramp(float64(f.time), began, began+glide))
			f.held *= float32(1 - dsp.Ramp(float64(f.time), began, began+0.02) + dsp.Ramp(float64(f.time), began+glide-0.02, began+glide))
		}
		if axis == 0 && !math.IsNaN(float64(f.cents)) {
			axis = float64(f.cents)
		}
		if v.mirror {
			f.cents, f.swing = max(float32(2*axis)-f.cents, float32(pitch.Cents(pitch.Auto.Low))), -f.swing
			f.latest.surprise *= -1
		}
	}
}

// disguise changes all by which a network could know one of the few real takes again, and so learn its answers by heart.
func (t take) disguise(c chance) {
	n := int(float64(t[len(t)-1].time-t[0].time)/scoreStep) + 1
	pace, depth, drift, flutter, swell := c.wander(n, 1), c.wander(n, 1.5), c.wander(n, 0.7), c.wander(n, c.within(4, 12)), c.wander(n, 2)
	melody, level, noise, blur := c.scaled(0.75, 1.25), c.scaled(0.5, 1.6), c.scaled(0.4, 2.5), c.scaled(0.7, 1.4)
	paceBy, depthBy, driftBy, flutterBy, swellBy := c.within(0, 0.1), c.within(0, 0.2), c.within(0, 9), c.within(0, 1.8), c.within(0, 1.5)
	first, last, time, axis := t[0].time, t[0].time, float64(t[0].time), float32(0)
	for i := range t {
		f := &t[i]
		j := min(int(float64(f.time-first)/scoreStep), n-1)
		time, last = time+float64(f.time-last)*(1+paceBy*pace[j]), f.time
		if axis == 0 && !math.IsNaN(float64(f.cents)) {
			axis = f.cents
		}
		wider, jitter := float32(1+depthBy*depth[j]), float32(flutterBy*flutter[j])
		line := axis + float32(melody)*(f.cents-f.swing-axis) + float32(driftBy*drift[j])
		f.time, f.cents, f.swing, f.extent = float32(time), line+wider*f.swing+jitter, wider*f.swing+f.held*jitter, wider*f.extent
		f.levelDB, f.noise, f.blur = float32(level)*f.levelDB+float32(swellBy*swell[j]), min(0.5, float32(noise)*f.noise), float32(blur)*f.blur
	}
}

// joinedAt moves the frames from start on to follow the others, after a rest.
func (t take) joinedAt(start int) take {
	const rest = 0.3
	at := float32(0)
	if start > 0 {
		at, t[start].cents = t[start-1].time+rest, float32(math.NaN())
	}
	for i, by := start, at-t[start].time; i < len(t); i++ {
		t[i].time += by
	}
	return t
}
