package score

import (
	"cmp"
	"errors"
	"fmt"
	"slices"
	"strings"
)

const (
	drumChannel = 9
	channels    = 16
	// mostParts is many times an orchestra's, and bounds the work on a damaged file.
	mostParts = 4096
)

// A Part says where in a file to look for the melody. Both count from 1, and 0 leaves the choice open.
type Part struct{ Track, Channel int }

// A Melody is the notes of one channel of one track, one at a time and in order.
type Melody struct {
	Part
	Notes []Note
	// RunnerUp names the next likeliest part, if there was a choice, and Close
	// says that it was about as likely.
	RunnerUp string
	Close    bool

	file  *File
	clock clock
}

// String names the melody's part, as in `track 2 "Voice", channel 1`.
func (m *Melody) String() string { return m.file.describe(m.Part) }

// Choice is [Melody.String] with the runner-up, if there is one.
func (m *Melody) Choice() string {
	if m.RunnerUp == "" {
		return m.String()
	}
	return fmt.Sprintf("%v (runner-up: %s)", m, m.RunnerUp)
}

func (f *File) describe(p Part) string {
	if name := f.tracks[p.Track-1].name; name != "" {
		return fmt.Sprintf("track %d %q, channel %d", p.Track, name, p.Channel)
	}
	return fmt.Sprintf("track %d, channel %d", p.Track, p.Channel)
}

// Melody finds the likeliest melody among the parts that want allows. It fails
// if that is mostly chords, since the next likeliest would be an accompaniment.
func (f *File) Melody(want Part) (*Melody, error) {
	parts, err := f.parts(want)
	if err != nil {
		return nil, err
	}
	var shared clock
	var found []candidate
	clockOf := func(p Part) clock {
		if shared == nil || f.format == 2 {
			shared = f.clock(p.Track - 1)
		}
		return shared
	}
	lyrics := f.lyrics()
	for _, p := range parts {
		m := &Melody{Part: p, file: f, clock: clockOf(p)}
		if unread := m.read(); unread != nil {
			err = cmp.Or(err, unread)
		} else {
			found = append(found, m.candidate(lyrics))
		}
	}
	if found == nil {
		return nil, err
	}
	rank(found)
	m := &Melody{Part: found[0].Part, file: f, clock: clockOf(found[0].Part)}
	if len(found) > 1 {
		m.RunnerUp, m.Close = f.describe(found[1].Part), found[0].points-found[1].points < clearLead
	}
	if err := m.read(); err != nil {
		return nil, err
	}
	if found[0].chords > mostChords {
		return nil, m.polyphonic()
	}
	return m, nil
}

func (m *Melody) polyphonic() error {
	first := m.Notes[slices.IndexFunc(m.Notes, func(n Note) bool { return n.Chord })]
	text := fmt.Sprintf("%v is polyphonic: most of its notes are in chords, the first at %.2f s, and a voice has one note at a time", m, first.Start)
	if m.RunnerUp != "" {
		text += "; the runner-up was " + m.RunnerUp + ", and --track or --channel chooses another part"
	}
	return errors.New(text)
}

// parts lists the parts that have notes and that want allows: at least one.
func (f *File) parts(want Part) ([]Part, error) {
	if want.Track > len(f.tracks) {
		return nil, fmt.Errorf("there is no track %d; the file has %d", want.Track, len(f.tracks))
	}
	var parts []Part
	var others []string
	for i, t := range f.tracks {
		for ch := range channels {
			switch p := (Part{i + 1, ch + 1}); {
			case t.played>>ch&1 == 0:
			case len(parts) == mostParts:
				return nil, fmt.Errorf("it has over %d parts; choose one with --track", mostParts)
			case (want.Track == 0 || want.Track == p.Track) && (want.Channel == 0 && ch != drumChannel || want.Channel == p.Channel):
				parts = append(parts, p)
			case len(others) < channels:
				others = append(others, f.describe(p))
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
