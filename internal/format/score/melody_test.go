package score

import (
	"cmp"
	"slices"
	"strings"
	"testing"
)

const beat = 96 // ticks, and half a second

// played gives keys a note each, so many ticks apart and so many long.
func played(ch byte, apart, long int64, keys ...byte) (events []event) {
	for i, key := range keys {
		at := int64(i) * apart
		events = append(events, event{tick: at, status: noteOn | ch, data: [2]byte{key, 90}}, event{tick: at + long, status: noteOff | ch, data: [2]byte{key}})
	}
	return events
}

func after(ticks int64, events []event) []event {
	for i := range events {
		events[i].tick += ticks
	}
	return events
}

func texts(metaType byte, apart int64, words string) (events []event) {
	for i, word := range strings.Split(words, "|") {
		events = append(events, event{tick: int64(i) * apart, status: meta, metaType: metaType, body: []byte(word)})
	}
	return events
}

func named(name string) []event { return texts(metaTrackName, 0, name) }

func program(ch, number byte) []event {
	return []event{{status: programChange | ch, data: [2]byte{number - 1}}}
}

// trackOf is for [smf].
func trackOf(lists ...[]event) string {
	events := slices.Concat(lists...)
	slices.SortStableFunc(events, func(a, b event) int { return cmp.Compare(a.tick, b.tick) })
	return strings.TrimSuffix(string(appendEvents(nil, slices.Values(events), 0)), "\x00\xff\x2f\x00")
}

func tune(ch byte, shift int) []event {
	keys := []byte{67, 69, 71, 72, 74, 72, 71, 67}
	for i := range keys {
		keys[i] += byte(shift)
	}
	return played(ch, 2*beat, 2*beat, keys...)
}

func TestChoiceOfPart(t *testing.T) {
	const words = "Twin|kle |twin|kle |lit|tle |star |so"
	bassLine := played(1, 4*beat, 4*beat, 43, 38, 36, 43)
	runs := played(2, beat/2, beat/2, slices.Repeat([]byte{72, 74, 76, 77, 79, 81, 83, 84, 83, 81, 79, 77, 76, 74, 72, 71}, 2)...)
	triads := slices.Concat(tune(4, 0), tune(4, -4), tune(4, -7))
	arpeggio := played(5, beat/2, beat/2, slices.Repeat([]byte{67, 72, 79, 72}, 8)...)
	doubleStop := after(14*beat, played(0, 0, 2*beat, 59))
	for name, c := range map[string]struct {
		tracks    []string
		ask, want Part
		runnerUp  string
	}{
		"alone":                  {[]string{trackOf(tune(0, 0))}, Part{}, Part{1, 1}, ""},
		"over chords and a bass": {[]string{trackOf(triads), drums, trackOf(bassLine), trackOf(tune(0, -12))}, Part{}, Part{4, 1}, "track"},
		"over an arpeggio":       {[]string{trackOf(arpeggio), trackOf(tune(0, -5))}, Part{}, Part{2, 1}, "track 1"},
		"over a short flourish":  {[]string{trackOf(runs[:6]), trackOf(tune(0, -5))}, Part{}, Part{2, 1}, "track 1"},
		"over timpani":           {[]string{trackOf(program(1, 48), tune(1, -17)), trackOf(tune(0, -19))}, Part{}, Part{2, 1}, "track 1"},
		"the upper voice":        {[]string{trackOf(tune(1, -4)), trackOf(tune(0, 0))}, Part{}, Part{2, 1}, "track 1"},
		"with a final chord":     {[]string{trackOf(named("Violin"), tune(0, 0), doubleStop), trackOf(named("Bass"), bassLine)}, Part{}, Part{1, 1}, `"Bass"`},
		"by a whole word":        {[]string{trackOf(named("Single Coil Guitar"), runs), trackOf(named("Soprano"), tune(0, 0))}, Part{}, Part{2, 1}, "Guitar"},
		"not the saxophone":      {[]string{trackOf(named("Soprano Sax"), runs), trackOf(named("Tenor"), tune(0, -12))}, Part{}, Part{2, 1}, "Sax"},
		"not the backing":        {[]string{trackOf(named("Backing Vocals"), tune(1, 4)), trackOf(named("LeadVox"), tune(0, 0))}, Part{}, Part{2, 1}, "Backing"},
		"by lyrics in one track": {[]string{trackOf(bassLine, runs, texts(metaLyric, 2*beat, words), tune(3, -12))}, Part{}, Part{1, 4}, "channel 3"},
		"a bass who sings":       {[]string{trackOf(runs), trackOf(named("Bass"), texts(metaLyric, 2*beat, words), tune(3, -22))}, Part{}, Part{2, 4}, "track 1"},
		"by karaoke's text": {[]string{trackOf(texts(metaText, 0, "@KMIDI KARAOKE FILE|@TTwinkle"), texts(metaText, 2*beat, words)),
			trackOf(runs), trackOf(after(6, tune(3, -12)))}, Part{}, Part{3, 4}, "track 2"},
		"not by chord symbols": {[]string{trackOf(texts(metaText, 4*beat, "G|D7|Cmaj7|G/B"), bassLine), trackOf(runs)}, Part{}, Part{2, 3}, "track 1"},
		"by track":             {[]string{sung, bass}, Part{Track: 2}, Part{2, 3}, ""},
		"by channel":           {[]string{sung + bass}, Part{Channel: 3}, Part{1, 3}, ""},
	} {
		m := melodyOf(t, smf(c.tracks...), c.ask)
		if m.Part != c.want || !strings.Contains(m.RunnerUp, c.runnerUp) || c.runnerUp == "" && m.RunnerUp != "" {
			t.Errorf("%s: took %s", name, m.Choice())
		}
	}
}

func TestAMelodyInChordsIsNotPassedOverForTheBass(t *testing.T) {
	f, err := Parse(smf(trackOf(named("Bass"), played(1, 4*beat, 4*beat, 43, 38, 36, 43)), trackOf(tune(0, 0), tune(0, -4))))
	if err == nil {
		_, err = f.Melody(Part{})
	}
	if err == nil || !strings.Contains(err.Error(), "track 2, channel 1 is polyphonic") || !strings.Contains(err.Error(), `runner-up was track 1 "Bass"`) {
		t.Error(err)
	}
}

func TestOverlaps(t *testing.T) {
	for name, c := range map[string]struct {
		events        []event
		notes, chords int
	}{
		"legato by 0.2 s":       {played(0, 4*beat, 4*beat+38, 67, 69, 71, 69), 4, 0},
		"legato by 0.6 s":       {played(0, 4*beat, 4*beat+115, 67, 69, 71, 69), 4, 0},
		"legato in a quick run": {played(0, 20, 36, 67, 69, 71, 69), 4, 0},
		"legato on one key":     {played(0, beat, beat+20, 67, 67, 67, 67), 4, 0},
		"entered twice":         {slices.Concat(tune(0, 0)[:2], tune(0, 0)), 8, 0},
		"a note-off missing":    {slices.Concat(tune(0, 0)[:1], tune(0, 0)), 8, 0},
		"a double stop":         {slices.Concat(tune(0, 0), after(4*beat+3, played(0, 0, 2*beat-3, 60))), 8, 1},
		"an inner voice":        {slices.Concat(tune(0, 0), after(5*beat, played(0, 0, beat, 60))), 8, 1},
		"a note held under two": {slices.Concat(tune(0, 0), after(4*beat, played(0, 0, 4*beat, 60))), 8, 2},
	} {
		m := melodyOf(t, smf(trackOf(c.events)), Part{})
		bent, err := m.Bend(func(float64) float64 { return 50 }, 0)
		if err != nil {
			t.Fatal(err)
		}
		chords := 0
		for i, n := range m.Notes {
			var bend byte
			for e := range bent.tracks[0].events {
				if e.kind() == pitchBend && e.tick < n.off {
					bend = e.data[1]
				}
			}
			if n.Chord {
				chords++
			}
			if n.Key < 67 || n.Chord != (bend == bendCentre>>7) || i > 0 && n.Start != m.Notes[i-1].End {
				t.Errorf("%s: %+v has a bend of %d", name, n, bend)
			}
		}
		if len(m.Notes) != c.notes || chords != c.chords {
			t.Errorf("%s: %d notes and %d chords", name, len(m.Notes), chords)
		}
	}
}
