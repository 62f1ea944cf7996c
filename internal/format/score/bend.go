package score

import (
	"fmt"
	"math"
	"slices"

	"github.com/vibfx/vibfx/internal/pitch"
)

// Controllers.
const (
	dataEntry     = 6
	dataEntryFine = 38
	nrpnFine      = 98
	nrpn          = 99
	rpnFine       = 100
	rpn           = 101
	rpnNone       = 127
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
// bend on the melody. Every other event is kept. The bend range is semitones,
// or for 0 the least that holds the bends.
func (m *Melody) Bend(cents func(seconds float64) float64, semitones int) (Bent, error) {
	f := *m.file
	f.tracks = slices.Clone(f.tracks)
	for i := range f.tracks {
		f.tracks[i].events = slices.Clone(f.tracks[i].events)
	}
	b, own, ch := Bent{File: &f, Semitones: semitones}, m.Track-1, m.Channel-1
	if f.plays(ch, own) {
		free, ok := f.freeChannel()
		if !ok {
			return b, fmt.Errorf("%v shares its channel with another track, which would bend too, and no channel is free", m)
		}
		f.moveChannel(own, ch, free)
		b.warn("the melody moves from channel %d to %d, so that the track it shared with does not bend too", ch+1, free+1)
		ch = free
	}
	hadBends := false
	for i := range f.tracks {
		if f.format != 2 || i == own {
			hadBends = f.tracks[i].dropBends(ch) || hadBends
		}
	}
	if hadBends {
		b.warn("the melody's own pitch bend is replaced")
	}

	ticks, values, widest := m.sample(cents)
	if b.Semitones == 0 {
		b.Semitones = min(max(usualRange, int(math.Ceil(widest/100))), WidestRange)
	}
	if widest > 100*float64(b.Semitones) {
		b.warn("bends of up to %.0f cents are cut at the range of %d semitones", widest, b.Semitones)
	}
	added, last := rangeEvents(ticks[0], ch, b.Semitones), -1
	for i, tick := range ticks {
		v := min(max(bendCentre+int(math.Round(values[i]/100/float64(b.Semitones)*bendCentre)), 0), 2*bendCentre-1)
		if v != last {
			added = append(added, event{tick: tick, status: pitchBend | byte(ch), data: []byte{byte(v & 0x7F), byte(v >> 7)}})
		}
		last = v
	}
	f.tracks[own].merge(added, ch)
	return b, nil
}

func (b *Bent) warn(format string, args ...any) {
	b.Warnings = append(b.Warnings, fmt.Sprintf(format, args...))
}

// sample reads cents through every note, and ends on 0 as late as the file's length allows.
func (m *Melody) sample(cents func(float64) float64) (ticks []int64, values []float64, widest float64) {
	for _, n := range m.Notes {
		for tick := n.on; tick < n.off; tick = m.clock.after(tick, pitch.Step) {
			v := cents(m.clock.seconds(tick))
			ticks, values, widest = append(ticks, tick), append(values, v), max(widest, math.Abs(v))
		}
	}
	var end int64
	for _, t := range m.file.tracks {
		end = max(end, t.end)
	}
	return append(ticks, min(end, m.clock.after(m.Notes[len(m.Notes)-1].off, release))), append(values, 0), widest
}

// rangeEvents set registered parameter 0, the bend range, and then select none.
func rangeEvents(tick int64, ch, semitones int) (events []event) {
	for _, data := range [][]byte{{rpn, 0}, {rpnFine, 0}, {dataEntry, byte(semitones)}, {dataEntryFine, 0}, {rpn, rpnNone}, {rpnFine, rpnNone}} {
		events = append(events, event{tick: tick, status: controlChange | byte(ch), data: data})
	}
	return events
}

// merge puts each added event as late within its tick as it can be and still come before a note that starts there.
func (t *track) merge(added []event, ch int) {
	merged := make([]event, 0, len(t.events)+len(added))
	for _, e := range t.events {
		for len(added) > 0 && (added[0].tick < e.tick || added[0].tick == e.tick && e.on(ch) && e.startsNote()) {
			merged, added = append(merged, added[0]), added[1:]
		}
		merged = append(merged, e)
	}
	t.events = append(merged, added...)
}

// dropBends removes a channel's pitch bend and what sets its range, and reports whether it was ever off centre.
func (t *track) dropBends(ch int) (bent bool) {
	selected := [2]byte{rpnNone, rpnNone}
	t.events = slices.DeleteFunc(t.events, func(e event) bool {
		if e.on(ch) && e.kind() == pitchBend {
			bent = bent || int(e.data[1])<<7|int(e.data[0]) != bendCentre
			return true
		}
		if !e.on(ch) || e.kind() != controlChange {
			return false
		}
		switch e.data[0] {
		case rpn, rpnFine:
			selected[e.data[0]-rpnFine] = e.data[1]
		case nrpn, nrpnFine:
			selected = [2]byte{rpnNone, rpnNone}
		case dataEntry, dataEntryFine:
			return selected == [2]byte{}
		}
		return false
	})
	return bent
}

// plays reports whether a track that sounds with own has notes on a channel.
func (f *File) plays(ch, own int) bool {
	for i, t := range f.tracks {
		if i != own && f.format != 2 && slices.ContainsFunc(t.events, func(e event) bool { return e.on(ch) && e.startsNote() }) {
			return true
		}
	}
	return false
}

func (f *File) freeChannel() (int, bool) {
	used := [channels]bool{drumChannel: true}
	for _, t := range f.tracks {
		for _, e := range t.events {
			if e.status < sysex {
				used[e.channel()] = true
			}
		}
	}
	ch := slices.Index(used[:], false)
	return ch, ch >= 0
}

// moveChannel moves one track's notes to another channel. Both channels get
// every program and controller, whichever track set it, so both sound as before.
func (f *File) moveChannel(own, from, to int) {
	var copies []event
	for i, t := range f.tracks {
		for k, e := range t.events {
			if !e.on(from) {
				continue
			}
			e.status = e.kind() | byte(to)
			if e.kind() == programChange || e.kind() == controlChange {
				copies = append(copies, e)
			} else if i == own {
				t.events[k] = e
			}
		}
	}
	f.tracks[own].events = append(copies, f.tracks[own].events...)
	slices.SortStableFunc(f.tracks[own].events, byTick)
}
