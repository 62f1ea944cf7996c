package score

import (
	"cmp"
	"math"
	"slices"
	"strings"
	"unicode"

	"github.com/vibfx/vibfx/internal/dsp"
)

// Each part gets points for what would make a musician take it for the melody.
// They are rules of thumb in order of trust: lyrics, then names, then the notes.
const (
	lyricsPoints   = 9   // if syllables and notes fall together one for one
	ownLyricPoints = 2   // if they are in its track
	namePoints     = 5   // for "Vocals", and against "Bass"
	chordPoints    = -4  // if every note is in a chord
	lowPoints      = -4  // if it lies as low as a bass line
	coveragePoints = 3   // if it sounds for half as long as the busiest part
	programPoints  = 2.5 // against a bass or a drum, and less for a solo instrument
	stepPoints     = 2   // if it moves only by steps and thirds
	varietyPoints  = 2   // if it is neither a drone nor a repeated figure
	heightPoints   = 1.5 // for the upper of two voices, two octaves apart

	// clearLead, in points, leaves little doubt.
	clearLead = 1
	// mostChords is the share of a melody's notes that may be in chords.
	mostChords = 0.5
)

// A candidate is a part, and how much it is like a melody.
type candidate struct {
	Part
	points  float64
	seconds float64 // for which it sounds
	chords  float64 // the share of its notes that are in one
}

func (m *Melody) candidate(lyrics lyrics) candidate {
	c, t, each := candidate{Part: m.Part}, m.file.tracks[m.Track-1], 1/float64(len(m.Notes))
	var meanKey, steps float64
	keys, figures := map[int]bool{}, map[[4]int]bool{}
	var figure [4]int // the latest keys
	for i, n := range m.Notes {
		c.seconds, meanKey = c.seconds+n.End-n.Start, meanKey+each*float64(n.Key)
		if n.Chord {
			c.chords += each
		}
		if interval := max(n.Key-figure[3], figure[3]-n.Key); i > 0 && 1 <= interval && interval <= 4 {
			steps += each
		}
		figure = [4]int{figure[1], figure[2], figure[3], n.Key}
		keys[n.Key], figures[figure] = true, true
	}
	variety := (dsp.Ramp(float64(len(keys)), 2, 7) + dsp.Ramp(each*float64(len(figures)), 0, 0.3)) / 2
	const c2, g3, c4, c6, c7 = 36, 55, 60, 84, 96
	sung := lyrics.match(m)
	c.points = lyricsPoints*sung*sung + namePoints*nameScore(t.name) + programPoints*programScore(t, m.Channel-1) +
		chordPoints*c.chords + stepPoints*steps + varietyPoints*variety +
		lowPoints*dsp.Ramp(meanKey, g3, c2) + heightPoints*(dsp.Ramp(meanKey, c4, c6)-2*dsp.Ramp(meanKey, c6, c7))
	if lyrics.tracks[m.Track-1] {
		c.points += ownLyricPoints
	}
	return c
}

// rank adds the points that depend on the other parts, and sorts the best to the front.
func rank(all []candidate) {
	busiest := slices.MaxFunc(all, func(a, b candidate) int { return cmp.Compare(a.seconds, b.seconds) }).seconds
	for i := range all {
		all[i].points += coveragePoints * math.Sqrt(min(1, 2*all[i].seconds/busiest))
	}
	slices.SortStableFunc(all, func(a, b candidate) int { return cmp.Compare(b.points, a.points) })
}

// nameScore is 1 for a track's name that says it is the melody, and -1 for one that says it is not.
func nameScore(name string) float64 {
	words := strings.FieldsFunc(strings.ToLower(name), func(r rune) bool { return !unicode.IsLetter(r) })
	// has looks for whole words, and with a star for those that start or end so.
	has := func(list string) bool {
		for entry := range strings.FieldsSeq(list) {
			if slices.ContainsFunc(words, func(word string) bool {
				stem := strings.Trim(entry, "*")
				return word == stem || entry[0] == '*' && strings.HasSuffix(word, stem) || entry[len(entry)-1] == '*' && strings.HasPrefix(word, stem)
			}) {
				return true
			}
		}
		return false
	}
	switch {
	case has("back backing backup background bg bgv bv bvs harmony harmonies counter* echo delay double"):
		if has("bass") {
			return -1
		}
		return -0.3
	case has("*melod* *melody mélod* mel tune *vocal* *vocals voc vocs *vox sing singer singing singstimme gesang canto cantus chant メロディ* ボーカル* *旋律"):
		return 1
	case has("*bass basses basso bassi bajo baixo basse contrabass* kontrabass timp* pauke* tuba drum* perc*"):
		return -0.6 // a bass may be the singer
	case has("accomp* chord* pad pads rhythm arp arpeg* continuo fx"):
		return -0.4
	case has("voice voix voz voce stimme") && !has("synth syn ooh* aah*"):
		return 0.8
	case has("lead solo theme"):
		return 0.5
	case has("sax* trombone* clarinet* horn* flute* recorder*"): // whose alto or tenor is no singer
		return 0
	case has("sopran* treble"):
		return 0.8
	case has("mezzo* alto contralto tenor* bariton*"):
		return 0.6
	}
	return 0
}

// programScore judges the General MIDI instrument of a channel's first note, from -1 to 1.
func programScore(t track, ch int) float64 {
	program := 0 // counted from 1, as in the standard's table
	for e := range t.events {
		if e.on(ch) && e.startsNote() {
			break
		} else if e.on(ch) && e.kind() == programChange {
			program = int(e.data[0]) + 1
		}
	}
	const violin, contrabass, pizzicato, harp, timpani, tuba = 41, 44, 46, 47, 48, 59
	among := func(first, last int) bool { return first <= program && program <= last }
	switch {
	case among(33, 40), among(113, 128), program == contrabass, program == timpani, program == tuba: // basses, percussion, noises
		return -1
	case among(89, 104), program == pizzicato, program == harp: // pads and effects
		return -0.3
	case among(57, 88), among(22, 24), among(53, 55), program == violin: // winds, leads, free reeds, voices
		return 0.3
	}
	return 0
}
