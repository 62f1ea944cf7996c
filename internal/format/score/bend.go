package score

import (
	"cmp"
	"fmt"
	"iter"
	"math"
	"math/bits"
	"slices"

	"github.com/vibfx/vibfx/internal/pitch"
)

const (
	bendCentre = 1 << 13
	// usualRange is the bend range, in semitones, of a synthesizer that ignores the RPN.
	usualRange = 2
	// WidestRange is the most that synthesizers can be counted on to take, in semitones.
	WidestRange = 24
	// release is how long the last bend is held after its note, in seconds.
	release = 0.5
)

// A Bent is a file with pitch bend on its melody.
type Bent struct {
	*File
	Semitones int // the bend range that it sets
	Warnings  []string
}

// Bend returns the melody's file with cents, a function of seconds, as pitch
// bend on the melody, except on its chords. Every other event is kept. The bend
// range is semitones, or for 0 the least that holds the bends.
func (m *Melody) Bend(cents func(seconds float64) float64, semitones int) (Bent, error) {
	f := *m.file
	f.tracks = slices.Clone(f.tracks)
	b, own, ch := Bent{File: &f, Semitones: semitones}, m.Track-1, m.Channel-1
	if played, used := f.channelsAround(own); played>>ch&1 == 1 {
		free := bits.TrailingZeros16(^(used | 1<<drumChannel))
		if free == channels {
			return b, fmt.Errorf("%v shares its channel with another track, which would bend too, and no channel is free", m)
		}
		f.moveChannel(own, ch, free)
		b.warn("the melody moves from channel %d to %d, so that the track it shared with does not bend too", ch+1, free+1)
		ch = free
	}
	hadBends := false
	for i := range f.tracks {
		if f.together(i, own) {
			hadBends = f.tracks[i].dropBends(ch) || hadBends
		}
	}
	if hadBends {
		b.warn("the melody's own pitch bend is replaced")
	}

	widest, count := 0.0, 0
	for _, v := range m.samples(cents) {
		widest, count = max(widest, math.Abs(v)), count+1
	}
	if b.Semitones == 0 {
		b.Semitones = min(max(usualRange, int(math.Ceil(widest/100))), WidestRange)
	}
	if widest > 100*float64(b.Semitones) {
		b.warn("bends of up to %.0f cents are cut at the range of %d semitones", widest, b.Semitones)
	}
	added := m.bendEvents(cents, ch, b.Semitones, f.selectionAt(m.Notes[0].on, own, ch))
	t := &f.tracks[own]
	t.events, t.size = merged(t.events, added, func(e event) bool { return e.on(ch) && e.startsNote() }), t.size+3*count
	return b, nil
}

func (b *Bent) warn(format string, args ...any) {
	b.Warnings = append(b.Warnings, fmt.Sprintf(format, args...))
}

// samples yields ticks and cents through every note, and ends on 0 as late as the file's length allows.
func (m *Melody) samples(cents func(float64) float64) iter.Seq2[int64, float64] {
	return func(yield func(int64, float64) bool) {
		for _, n := range m.Notes {
			for tick := n.on; tick < n.off; tick = m.clock.after(tick, pitch.Step) {
				v := 0.0
				if !n.Chord {
					v = cents(m.clock.seconds(tick))
				}
				if !yield(tick, v) {
					return
				}
			}
		}
		end := slices.MaxFunc(m.file.tracks, func(a, b track) int { return cmp.Compare(a.end, b.end) }).end
		yield(min(end, m.clock.after(m.Notes[len(m.Notes)-1].off, release)), 0)
	}
}

// bendEvents yields those that set the bend range, and then each change of the bend.
func (m *Melody) bendEvents(cents func(float64) float64, ch, semitones int, selected selection) iter.Seq[event] {
	return func(yield func(event) bool) {
		for _, data := range selected.aroundBendRange(semitones) {
			if !yield(event{tick: m.Notes[0].on, status: controlChange | byte(ch), data: data}) {
				return
			}
		}
		last := -1
		for tick, c := range m.samples(cents) {
			v := min(max(bendCentre+int(math.Round(c/100/float64(semitones)*bendCentre)), 0), 2*bendCentre-1)
			if v != last && !yield(event{tick: tick, status: pitchBend | byte(ch), data: [2]byte{byte(v & 0x7F), byte(v >> 7)}}) {
				return
			}
			last = v
		}
	}
}

// dropBends removes a channel's pitch bend and what sets its range, and reports whether it was ever off centre.
func (t *track) dropBends(ch int) (bent bool) {
	events := t.events
	for e := range events {
		bent = bent || e.on(ch) && e.kind() == pitchBend && int(e.data[1])<<7|int(e.data[0]) != bendCentre
	}
	t.events = func(yield func(event) bool) {
		selected := noSelection
		for e := range events {
			drop := e.on(ch) && e.kind() == pitchBend
			if e.on(ch) && e.kind() == controlChange && !selected.follow(e.data[0], e.data[1]) {
				drop = selected.setsBendRange(e.data[0])
			}
			if !drop && !yield(e) {
				return
			}
		}
	}
	return bent
}

// channelsAround gives a bit for each channel of a track's port on which another
// track has notes, and for each that is used at all.
func (f *File) channelsAround(own int) (played, used uint16) {
	for i, t := range f.tracks {
		if f.together(i, own) {
			if used |= t.used; i != own {
				played |= t.played
			}
		}
	}
	return played, used
}

// moveChannel moves one track's notes to another channel. Both channels get
// every program and controller, whichever track set it, so both sound as before.
func (f *File) moveChannel(own, from, to int) {
	isSetting := func(e event) bool { return e.on(from) && (e.kind() == programChange || e.kind() == controlChange) }
	var copies []iter.Seq[event]
	for i, t := range f.tracks {
		if f.together(i, own) && t.used>>from&1 == 1 {
			copies = append(copies, func(yield func(event) bool) {
				for e := range t.events {
					if isSetting(e) && !yield(e.onChannel(to)) {
						return
					}
				}
			})
			f.tracks[own].size += t.size
		}
	}
	events := f.tracks[own].events
	moved := func(yield func(event) bool) {
		for e := range events {
			if e.on(from) && !isSetting(e) {
				e = e.onChannel(to)
			}
			if !yield(e) {
				return
			}
		}
	}
	f.tracks[own].events = merged(moved, mergedAll(copies), func(e event) bool { return e.status < sysex })
}
