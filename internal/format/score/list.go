package score

import (
	"errors"
	"fmt"
	"strconv"
	"strings"
	"unicode"
)

var accidentals = strings.NewReplacer("♯", "#", "♭", "b", "♮", "")

// ParseList reads note names such as "G4 A#4 Bb4", where C4 is middle C.
// Spaces, line ends, commas, semicolons and bar lines part them. A word that
// starts with # begins a comment.
func ParseList(text string) ([]Note, error) {
	var notes []Note
	for line := range strings.Lines(text) {
		for word := range strings.FieldsFuncSeq(line, func(r rune) bool { return unicode.IsSpace(r) || strings.ContainsRune(`,;|()"`, r) }) {
			if word[0] == '#' {
				break
			}
			key, ok := parseKey(accidentals.Replace(strings.ToLower(word)))
			if !ok {
				return nil, fmt.Errorf("note %d is %.20q, not a name with its octave such as G4, A#4 or Bb3", len(notes)+1, word)
			}
			notes = append(notes, Note{Key: key})
		}
	}
	if notes == nil {
		return nil, errors.New("the list has no notes")
	}
	return notes, nil
}

func parseKey(word string) (int, bool) {
	if word == "" || word[0] < 'a' || word[0] > 'g' {
		return 0, false
	}
	digits := strings.TrimLeft(word[1:], "#b")
	signs := word[1 : len(word)-len(digits)]
	octave, err := strconv.ParseInt(digits, 10, 8)
	key := 12*(int(octave)+1) + strings.IndexByte("c d ef g a b", word[0]) + strings.Count(signs, "#") - strings.Count(signs, "b")
	return key, err == nil && key >= 0 && key < 128
}
