package main

import (
	"math"
	"math/rand/v2"

	"github.com/vibfx/vibfx/internal/dsp"
)

// A chance draws the traits of synthetic performers. The ranges in this file
// describe music: they are meant to be wider than what any one corpus holds.
type chance struct{ *rand.Rand }

func (c chance) within(low, high float64) float64 { return low + (high-low)*c.Float64() }
func (c chance) scaled(low, high float64) float64 { return low * math.Pow(high/low, c.Float64()) }
func (c chance) odds(p float64) bool              { return c.Float64() < p }
func (c chance) pick(v ...float64) float64        { return v[c.IntN(len(v))] }

// wander returns smooth noise of about unit spread, most of it below some Hz, every scoreStep.
func (c chance) wander(n int, hz float64) []float64 {
	x, knots := make([]float64, n), [4]float64{0, c.NormFloat64(), c.NormFloat64(), c.NormFloat64()}
	u := 1.0
	for i := range x {
		if u += 2 * hz * scoreStep; u >= 1 {
			u, knots = math.Mod(u, 1), [4]float64{knots[1], knots[2], knots[3], c.NormFloat64()}
		}
		k := &knots
		x[i] = k[1] + u/2*(k[2]-k[0]+u*(2*k[0]-5*k[1]+4*k[2]-k[3]+u*(3*(k[1]-k[2])+k[3]-k[0])))
	}
	return x
}

// A note is one pitch of a melody. Times are in seconds.
type note struct {
	start, length float64
	cents, glide  float64 // glide is the time taken to reach it
	gap           float64 // of silence at its start
	ornament      bool    // part of a figure that has no vibrato
}

// A performer has habits that last for a performance.
type performer struct {
	chance
	rough         float64 // 0 for a machine, 1 for an uneven singer
	rate, extent  float64
	often         float64 // share of the notes that get a vibrato
	carried       bool    // through the changes of note
	delay, growth float64
	length, glide float64 // of the usual note and change
	detached      float64 // share of the notes that follow a gap
	sliding       float64 // share of the others that are reached slowly
	figures       float64 // share of the time for a run, a trill or an ornament
}

func newPerformer(c chance) performer {
	p := performer{
		chance: c, rough: c.pick(0, 0.2, 0.5, 0.5, 0.8, 1, 1),
		rate: dsp.Clamp(5.7*math.Exp(0.17*c.NormFloat64()), 3.6, 8.8), extent: c.scaled(7, 160),
		often: c.pick(0, 0, 0.4, 0.8, 1, 1, 1, 1), carried: c.odds(0.35),
		delay: c.pick(0, 0, 0.1, 0.2, 0.3, 0.5), growth: c.scaled(0.04, 0.5),
		length: c.scaled(0.4, 2), glide: c.scaled(0.04, 0.16),
		detached: c.pick(0, 0.2, 0.5, 1), sliding: c.pick(0.03, 0.05, 0.1, 0.5), figures: c.pick(0, 0, 0.1, 0.3),
	}
	if c.odds(0.4) {
		p.extent = c.scaled(20, 100)
	} else if c.odds(0.12) { // the ends of what is heard as vibrato
		p.rate, p.extent = c.within(3.5, 9), c.scaled(6, 200)
	}
	if p.often == 0 {
		p.figures = c.pick(0, 0.3, 1, 1)
	}
	return p
}

// melody returns notes for some seconds, in cents from the first.
func (p performer) melody(seconds float64) (notes []note) {
	at, cents := p.within(0, 0.3), 0.0
	add := func(n note) {
		if len(notes) == 0 {
			n.gap = at + 0.01
			n.length, at = n.length+n.gap, 0
		}
		n.start = at
		at, notes = at+n.length, append(notes, n)
	}
	for at < seconds {
		step := 100 * p.pick(0, 1, 1, 1, 2, 2, 2, 2, 3, 4, 5, 7, p.pick(6, 9, 12))
		if p.odds(0.5 + cents/2000) {
			step = -step
		}
		cents += step + 12*p.rough*p.NormFloat64()
		n := note{length: p.length * p.scaled(0.55, 1.8), cents: cents, glide: p.glide * p.scaled(0.7, 1.5)}
		if p.odds(0.06) {
			n.gap = p.scaled(0.15, 1.6)
		} else if p.odds(p.detached) {
			n.gap = p.scaled(0.02, 0.14)
		} else if p.odds(p.sliding) {
			n.glide = p.scaled(0.2, 2) // a portamento
		}
		if n.length += n.gap; !p.odds(p.figures) {
			add(n)
			continue
		}
		for _, f := range p.figure() {
			f.cents, f.gap, f.length, f.ornament, n.gap = cents+f.cents, n.gap, f.length+n.gap, true, 0
			add(f)
		}
		cents = dsp.Clamp(notes[len(notes)-1].cents, -900, 900)
	}
	return notes
}

// figure returns pitch that moves quickly and is no vibrato, in cents from its start.
func (p performer) figure() (notes []note) {
	cents, up := 0.0, p.pick(-1, 1)
	switch kind := p.Float64(); {
	case kind < 0.2: // a trill, which dwells on its two notes
		length, interval := p.within(0.06, 0.13), p.pick(100, 100, 200, 200, 300)
		glide := length * p.within(0.15, 0.45)
		for i := range 4 + p.IntN(24) {
			notes = append(notes, note{length: length * (1 + 0.06*p.rough*p.NormFloat64()), cents: interval * float64(i%2), glide: glide})
		}
	case kind < 0.6: // a run, an arpeggio or a melisma
		length, turning, wide := p.scaled(0.08, 0.3), p.pick(0.1, 0.2, 0.45), p.pick(0, 0, 200)
		glide := p.within(0.025, min(0.11, 0.7*length))
		for range 3 + p.IntN(14) {
			notes = append(notes, note{length: length * (1 + 0.12*p.rough*p.within(-2, 2)), cents: cents, glide: glide})
			if p.odds(turning) || cents*up > 900 {
				up = -up
			}
			cents += up * (p.pick(100, 200, 200) + wide)
		}
	case kind < 0.75: // neighbours about one note
		length := p.scaled(0.18, 0.5)
		for i := range 3 + p.IntN(8) {
			notes = append(notes, note{length: length, cents: float64(i%2) * p.pick(-200, -100, 100, 200), glide: p.within(0.03, 0.1)})
		}
	case kind < 0.93: // a mordent, a kobushi or a gamaka: flicks from a note that is dwelt on
		for range 1 + p.IntN(4) {
			flick := p.within(0.05, 0.14)
			notes = append(notes, note{length: p.scaled(0.13, 0.5), glide: flick}, note{length: flick, cents: up * p.scaled(90, 450), glide: flick})
		}
		notes = append(notes, note{length: p.scaled(0.1, 0.5), glide: 0.08})
	default: // a siren
		length := p.scaled(0.35, 1.3)
		for i := range 2 + p.IntN(3) {
			notes = append(notes, note{length: length, cents: up * float64(i%2) * p.scaled(200, 1200), glide: length})
		}
	}
	return notes
}

// A performance is a score and how loud it is.
type performance struct {
	score
	levelDB []float64 // NaN in a gap
}

func index(seconds float64, n int) int { return min(max(0, int(seconds/scoreStep)), n) }

// perform plays about a pitch for some seconds.
func (p performer) perform(cents, seconds float64) performance {
	n, notes := int(seconds/scoreStep), p.melody(seconds)
	melody, level := p.line(notes, n)
	depth, starts := p.depths(notes, n)

	drift, flutter := p.wander(n, p.within(0.4, 1)), p.wander(n, p.within(4, 12))
	rates, extents := p.wander(n, p.within(0.7, 3)), p.wander(n, p.within(0.7, 3))
	driftCents, flutterCents := p.scaled(2, 5+12*p.rough)*p.pick(0, 1, 1, 1, 1, 1), p.rough*p.within(0, min(6, 1.5+p.extent/10))
	rateSpread, extentSpread := p.within(0, 0.04+0.1*p.rough), p.within(0, 0.08+0.25*p.rough)
	skew, sharp := p.pick(0, 0, p.within(-0.3, 0.3)), p.pick(0, 0, p.within(-0.06, 0.16))
	tremolo, lag := p.pick(0, p.within(0, 1), p.within(0, 3)), p.within(0, 2*math.Pi)

	out, phase, rate := performance{make(score, n), level}, 0.0, p.rate
	for i := range n {
		if start, ok := starts[i]; ok {
			phase, rate = start, p.rate*(1+0.06*p.rough*p.NormFloat64())
		}
		now, extent := rate*math.Exp(rateSpread*rates[i]), p.extent*math.Exp(extentSpread*extents[i])
		phase += 2 * math.Pi * now * scoreStep
		swing := depth[i] * extent * (math.Sin(phase) + skew*math.Sin(2*phase) - sharp*math.Sin(3*phase))
		moving := math.Abs(melody[min(i+5, n-1)]-melody[i]) + math.Abs(melody[i]-melody[max(i-5, 0)])
		l := label{sure: 1, rate: float32(now), extent: float32(extent * max(depth[i], 0.4))}
		if depth[i] > 0 {
			l.vibrato, l.held = 1, float32(dsp.Ramp(moving, 16, 5)*dsp.Ramp(depth[i], 0, 0.3))
		}
		jitter := flutterCents * flutter[i]
		l.pitch, l.swing = float32(cents+melody[i]+driftCents*drift[i]+jitter+swing), float32(swing+float64(l.held)*jitter)
		out.score[i] = l
		level[i] += depth[i] * tremolo * math.Sin(phase+lag)
	}
	p.interrupt(level)
	return out
}

// interrupt puts consonants and dips into notes, through which pitch and vibrato go on.
func (p performer) interrupt(level []float64) {
	every := p.pick(0, 0, 3, 1.2, 0.8) // seconds
	for at := every * p.Float64(); every > 0 && index(at, len(level)) < len(level); at += every * p.within(0.3, 1.7) {
		half, edge, deep, voiced := p.scaled(0.012, 0.05), p.scaled(0.005, 0.03), p.within(6, 25), p.odds(0.3)
		for i := index(at-half-edge, len(level)); i < index(at+half+edge, len(level)); i++ {
			away := math.Abs(float64(i)*scoreStep - at)
			if level[i] -= deep * dsp.Ramp(away, half+edge, half); !voiced && away < half {
				level[i] = math.NaN()
			}
		}
	}
}

// line draws the notes' pitch and level.
func (p performer) line(notes []note, n int) (melody, level []float64) {
	melody, level = make([]float64, n), p.wander(n, 0.5)
	overshoot, dip, scoop := p.rough*p.pick(0, p.within(0, 0.25)), p.pick(0, 0, 2, 5, 10), p.rough*p.pick(0, 40, 150)
	last := notes[0].cents
	for i := range melody {
		melody[i], level[i] = last, 4*p.rough*level[i]
	}
	for _, note := range notes {
		step, at, sounds := note.cents-last, note.start+min(note.gap/2, 0.1), note.start+note.gap
		from, fall, deep := -scoop*p.within(-0.3, 1), -scoop*p.within(-0.3, 1), dip*p.Float64()
		attack, over, catch := p.scaled(0.01, 0.08), overshoot*p.within(0, 2), p.within(0.02, 0.07)
		if last = note.cents; note.ornament {
			over = 0
		}
		if note.gap > 0 {
			note.glide = min(note.glide, note.gap+0.05*p.rough)
		}
		for i := index(at-1.3, n); i < n; i++ {
			t := float64(i) * scoreStep
			if melody[i] += step * dsp.Ramp(t, at-note.glide/2, at+note.glide/2); t > sounds+1 {
				continue
			}
			beyond := (t - at - 0.6*note.glide) / (0.5 * note.glide)
			melody[i] += dsp.Clamp(over*step, -60, 60) * math.Exp(-beyond*beyond)
			switch {
			case note.gap == 0:
				level[i] -= deep * dsp.Ramp(math.Abs(t-at), 0.06, 0)
			case t < note.start:
				melody[i] += fall * math.Exp((t-note.start)/catch)
				level[i] -= 25 * dsp.Ramp(t, note.start-attack, note.start+attack)
			case t < sounds:
				level[i] = math.NaN()
			default:
				melody[i] += from * math.Exp((sounds-t)/catch)
				level[i] -= 25 * dsp.Ramp(t, sounds+attack, sounds-attack)
			}
		}
	}
	return melody, level
}

// depths returns the share of the performer's extent at each step, and the phase at the steps where a vibrato begins.
func (p performer) depths(notes []note, n int) (depth []float64, starts map[int]float64) {
	const leastCycles = 1.5
	depth, starts = make([]float64, n), map[int]float64{}
	for i := 0; i < len(notes); i++ {
		first := notes[i]
		for i+1 < len(notes) && !notes[i+1].ornament && notes[i+1].gap < 0.15 && !first.ornament && p.carried && p.odds(0.9) {
			i++
		}
		from, to := first.start+first.gap+p.delay*p.within(0.3, 1.5), notes[i].start+notes[i].length
		if first.gap == 0 {
			from += min(first.glide/2, 0.05)
		}
		if p.odds(0.15) {
			to -= p.within(0, 0.3)
		}
		if first.ornament || (to-from)*p.rate < leastCycles || !p.odds(p.often) {
			continue
		}
		grown, fade, size := from+min(p.growth*p.scaled(0.6, 1.6), (to-from)/2), p.scaled(0.03, 0.15), math.Exp(0.25*p.rough*p.NormFloat64())
		starts[index(from, n)] = p.pick(0, math.Pi, p.within(0, 2*math.Pi))
		if first.gap > 0 && p.delay == 0 && p.odds(0.6) { // it is there with the sound
			from, grown = from-0.02, from-0.01
		}
		if i+1 < len(notes) && notes[i+1].gap > 0 && p.odds(0.6) {
			to, fade = to+0.02, 0.01
		}
		for j := index(from, n); j < index(to, n); j++ {
			t := float64(j) * scoreStep
			depth[j] = size * dsp.Clamp((t-from)/(grown-from), 0, 1) * dsp.Ramp(t, to, to-fade)
		}
	}
	return depth, starts
}

// speak returns syllables with the intonation of speech.
func speak(c chance, cents, seconds float64) performance {
	n := int(seconds / scoreStep)
	phrase, accent, ripple := c.wander(n, 0.7), c.wander(n, c.within(2, 4.5)), c.wander(n, c.within(6, 12))
	out, lively := performance{make(score, n), c.wander(n, 5)}, c.scaled(0.4, 1.5)
	for i, until, voiced := 0, 0.0, true; i < n; i++ {
		if t := float64(i) * scoreStep; t >= until {
			if voiced = !voiced; voiced {
				until = t + c.scaled(0.08, 0.9)
			} else {
				until = t + c.scaled(0.03, 0.25)
			}
		}
		out.score[i] = label{pitch: float32(cents + lively*(200*phrase[i]+90*accent[i]+18*ripple[i])), sure: 1}
		if out.levelDB[i] *= 5; !voiced {
			out.levelDB[i] = math.NaN()
		}
	}
	return out
}
