package score

import (
	"fmt"
	"slices"
)

const (
	// longestMelody, in seconds, keeps a damaged time from asking for days of sound.
	longestMelody = 4 * 3600
	// mostNotes is seven a second for that long.
	mostNotes = 100_000
	// strum is how far apart, in seconds, the notes of one chord may start.
	strum = 0.04
	// A note played legato may run on through this many seconds of the next, or half of it.
	legato = 0.15
)

// A Note is one note of a melody. Those from a list have no times.
type Note struct {
	Key        int     // MIDI number: 60 is C4
	Start, End float64 // seconds
	BPM        float64 // the tempo at its start; 0 if there is none
	// Chord says that other notes of the part sound with it. A pitch bend would move them all.
	Chord bool

	on, off int64 // ticks
}

// read fills in the notes of the melody's part.
func (m *Melody) read() error {
	notes := m.file.tracks[m.Track-1].notes(m.Channel - 1)
	if len(notes) > mostNotes {
		return fmt.Errorf("%v has over %d notes, more than a melody may", m, mostNotes)
	}
	if notes = slices.DeleteFunc(notes, func(n Note) bool { return n.off == n.on }); len(notes) == 0 {
		return fmt.Errorf("%v is empty: its notes have no length", m)
	}
	for i := range notes {
		n := &notes[i]
		n.Start, n.End = m.clock.seconds(n.on), m.clock.seconds(n.off)
		if m.file.division&0x8000 == 0 {
			n.BPM = 60 / (m.clock.stretchAt(n.on).secondsPerTick * float64(m.file.division))
		}
		if n.End > longestMelody {
			return fmt.Errorf("%v lasts over %d hours; the file may be damaged", m, longestMelody/3600)
		}
	}
	m.Notes = topLine(notes)
	return nil
}

// notes pairs a channel's note-ons and note-offs, and stops when it has over
// mostNotes. A note also ends when its key is struck again, or with the track.
func (t track) notes(ch int) (notes []Note) {
	var keys [128]struct{ unended, sounding, latest int }
	for e := range t.events {
		if k := &keys[e.data[0]]; e.on(ch) && e.startsNote() {
			k.unended++
		} else if e.on(ch) && e.endsNote() {
			k.unended--
		}
	}
	for e := range t.events {
		switch k := &keys[e.data[0]]; {
		case !e.on(ch):
		case len(notes) > mostNotes:
			return notes
		case e.startsNote():
			if k.sounding++; k.sounding > 1 {
				notes[k.latest].off = e.tick
			}
			k.latest, notes = len(notes), append(notes, Note{Key: int(e.data[0]), on: e.tick, off: t.end})
		case e.endsNote() && k.sounding > 0:
			// A file that is short of note-offs means one to end all the notes of its key.
			if k.sounding--; k.sounding == 0 || k.unended > 0 {
				notes[k.latest].off, k.sounding = e.tick, 0
			}
		}
	}
	return notes
}

// topLine reduces notes, in order of their starts, to one at a time. It trims
// legato overlaps, keeps the highest note of a chord, and leaves out a lower
// voice that moves under a held note.
func topLine(notes []Note) (line []Note) {
	sounding := 0.0 // until when some earlier note does
	for _, n := range notes {
		overlap, length := sounding-n.Start, n.End-n.Start
		n.Chord, sounding = overlap >= length || overlap > max(legato, length/2), max(sounding, n.End)
		if len(line) == 0 || line[len(line)-1].off <= n.on {
			line = append(line, n)
			continue
		}
		switch last := &line[len(line)-1]; {
		case n.on == last.on || n.Start-last.Start <= strum && last.End-n.Start > strum:
			if n.Key > last.Key {
				last.Key, last.End, last.off = n.Key, n.End, n.off
			}
			last.Chord = true
		case n.Key < last.Key && n.End <= last.End:
			last.Chord = true
		default:
			last.End, last.off = n.Start, n.on
			line = append(line, n)
		}
	}
	return line
}
