package score

import (
	"bytes"
	"regexp"
	"slices"
)

// lyrics are when a file's syllables are sung.
type lyrics struct {
	ticks  []int64      // in order, each once
	tracks map[int]bool // those that have lyric events
}

// lyrics reads the lyric events, or the text events if those are many more:
// karaoke files keep their words so, in a track of their own.
func (f *File) lyrics() lyrics {
	const fewestTexts = 4 // fewer are a title and credits
	// Karaoke's headers, and the chord symbols that some programs store as text.
	notSung := regexp.MustCompile(`^(?:[@%{]|[A-G][#b]?(?:m|maj|min|dim|aug|sus|add|[0-9+#b])*(?:/[A-G][#b]?)?$)`)
	l := lyrics{tracks: map[int]bool{}}
	var texts []int64
	for i, t := range f.tracks {
		for e := range t.events {
			switch words := bytes.Trim(e.body, " \r\n/\\\x00"); {
			case len(words) == 0 || len(l.ticks)+len(texts) > mostNotes:
			case e.is(metaLyric):
				l.ticks, l.tracks[i] = append(l.ticks, e.tick), true
			case e.is(metaText) && !notSung.Match(words):
				texts = append(texts, e.tick)
			}
		}
	}
	slices.Sort(l.ticks)
	slices.Sort(texts)
	if l.ticks, texts = slices.Compact(l.ticks), slices.Compact(texts); len(texts) >= max(fewestTexts, 2*len(l.ticks)) {
		l.ticks = texts
	}
	return l
}

// match is the F-measure of a melody's note starts against the syllables: 1 if
// they pair off, and less for a part that plays on every beat.
func (l lyrics) match(m *Melody) float64 {
	const slack = 0.1 // seconds; karaoke shows a syllable a little early
	paired, free := 0, l.ticks
	for _, n := range m.Notes {
		reach := m.clock.after(n.on, slack) - n.on
		i, _ := slices.BinarySearch(free, n.on-reach)
		if free = free[i:]; len(free) > 0 && free[0] <= n.on+reach {
			paired, free = paired+1, free[1:]
		}
	}
	return 2 * float64(paired) / float64(len(l.ticks)+len(m.Notes))
}
