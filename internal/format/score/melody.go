package score

import (
	"cmp"
	"errors"
	"fmt"
	"slices"
	"strings"

	"github.com/vibfx/vibfx/internal/format/userfile"
	"github.com/vibfx/vibfx/internal/pitch"
)

const (
	drumChannel = 9
	channels    = 16
	// longestOverlap, in seconds, is how far a note played legato may run into the next.
	longestOverlap = 0.15
	// longestMelody, in seconds, keeps a damaged time from asking for days of sound.
	longestMelody = 4 * 3600
)

// A Note is one note of a melody. Those from a list have no times.
type Note struct {
	Key        int     // MIDI number: 60 is C4
	Start, End float64 // seconds
	BPM        float64 // the tempo at its start; 0 if there is none

	on, off int64 // ticks
}

// A Part says where in a file to look for the melody. Both count from 1, and 0 leaves the choice open.
type Part struct{ Track, Channel int }

// A Melody is the notes of one channel of one track, one at a time and in order.
type Melody struct {
	Part
	Notes []Note
	// Rivals counts the other parts that could as well have been taken.
	Rivals int

	file   *File
	clock  clock
	name   string
	lyrics bool
}

// String names the melody's part, as in `track 2 "Voice", channel 1`.
func (m *Melody) String() string {
	if m.name == "" {
		return fmt.Sprintf("track %d, channel %d", m.Track, m.Channel)
	}
	return fmt.Sprintf("track %d %q, channel %d", m.Track, m.name, m.Channel)
}

// Melody finds the sung line among the parts that want allows: the one with
// lyrics, else the one named as a voice, else the first that has no chords.
func (f *File) Melody(want Part) (*Melody, error) {
	parts, err := f.parts(want)
	if err != nil {
		return nil, err
	}
	top := slices.MaxFunc(parts, func(a, b *Melody) int { return cmp.Compare(a.rank(), b.rank()) }).rank()
	var found *Melody
	var chord error
	for _, m := range parts {
		if m.rank() < top {
			continue
		}
		switch err := m.time(); {
		case err != nil:
			chord = cmp.Or(chord, err)
		case found == nil:
			found = m
		default:
			found.Rivals++
		}
	}
	if found == nil {
		return nil, chord
	}
	return found, nil
}

func (m *Melody) rank() int {
	if m.lyrics {
		return 2
	}
	for _, word := range []string{"voc", "voice", "vox", "melod", "sing"} {
		if strings.Contains(strings.ToLower(m.name), word) {
			return 1
		}
	}
	return 0
}

// parts lists the parts that have notes and that want allows: at least one.
func (f *File) parts(want Part) ([]*Melody, error) {
	if want.Track > len(f.tracks) {
		return nil, fmt.Errorf("there is no track %d; the file has %d", want.Track, len(f.tracks))
	}
	var parts []*Melody
	var others []string
	shared := f.clock(0)
	for i, t := range f.tracks {
		name, lyrics := t.describe()
		for ch, notes := range t.notes() {
			if len(notes) == 0 {
				continue
			}
			m := &Melody{Part: Part{i + 1, ch + 1}, Notes: notes, file: f, clock: shared, name: name, lyrics: lyrics}
			if (want.Track == 0 || want.Track == m.Track) && (want.Channel == 0 && ch != drumChannel || want.Channel == m.Channel) {
				parts = append(parts, m)
			} else if len(others) < channels {
				others = append(others, m.String())
			}
		}
	}
	switch where := strings.Join(others, "; "); {
	case len(parts) > 0:
		return parts, nil
	case len(others) == 0:
		return nil, errors.New("the file is empty: no track has any notes")
	case want == Part{}:
		return nil, fmt.Errorf("there are no notes but drums (%s)", where)
	case want.Channel == 0:
		return nil, fmt.Errorf("track %d is empty: it has no pitched notes; there are notes on %s", want.Track, where)
	default:
		return nil, fmt.Errorf("that part is empty: no notes on channel %d; there are notes on %s", want.Channel, where)
	}
}

func (t track) describe() (name string, lyrics bool) {
	for _, e := range t.events {
		if e.is(metaTrackName) && name == "" {
			name, _ = userfile.DecodeText(e.data) // a name that is not text is no name
		}
		lyrics = lyrics || e.is(metaLyric)
	}
	return strings.TrimSpace(name), lyrics
}

// notes pairs each note-on with the next note-off of its key, or else the end of the track.
func (t track) notes() (byChannel [channels][]Note) {
	sounding := map[[2]byte][]int{}
	for _, e := range t.events {
		if !e.startsNote() && !e.endsNote() {
			continue
		}
		ch := e.channel()
		id := [2]byte{byte(ch), e.data[0]}
		if e.startsNote() {
			sounding[id] = append(sounding[id], len(byChannel[ch]))
			byChannel[ch] = append(byChannel[ch], Note{Key: int(e.data[0]), on: e.tick, off: t.end})
		} else if waiting := sounding[id]; len(waiting) > 0 {
			byChannel[ch][waiting[0]].off, sounding[id] = e.tick, waiting[1:]
		}
	}
	for ch, notes := range byChannel {
		notes = slices.DeleteFunc(notes, func(n Note) bool { return n.off == n.on })
		// A note entered twice sounds as one.
		byChannel[ch] = slices.CompactFunc(notes, func(a, b Note) bool { return a.Key == b.Key && a.on == b.on })
	}
	return byChannel
}

// time gives the notes their times and trims legato overlaps. It reports a chord.
func (m *Melody) time() error {
	if m.file.format == 2 {
		m.clock = m.file.clock(m.Track - 1)
	}
	for i := range m.Notes {
		n := &m.Notes[i]
		n.Start, n.End = m.clock.seconds(n.on), m.clock.seconds(n.off)
		if m.file.division&0x8000 == 0 {
			n.BPM = 60 / (m.clock.stretchAt(n.on).secondsPerTick * float64(m.file.division))
		}
		if n.End > longestMelody {
			return fmt.Errorf("%v lasts over %d hours; the file may be damaged", m, longestMelody/3600)
		}
		if i == 0 {
			continue
		}
		before := &m.Notes[i-1]
		if overlap := before.End - n.Start; overlap > min(longestOverlap, (before.End-before.Start)/2) || before.End >= n.End {
			return fmt.Errorf("%v is polyphonic: %s and %s sound together at %.2f s, and a voice has one note at a time",
				m, keyName(before.Key), keyName(n.Key), n.Start)
		} else if overlap > 0 {
			before.End, before.off = n.Start, n.on
		}
	}
	return nil
}

func keyName(key int) string { return pitch.NoteName(pitch.KeyCents(float64(key))) }
