package userfile

import (
	"fmt"
	"slices"
	"strings"
	"unicode/utf8"
)

// longestWord bounds the work and the message that a garbled word can cause.
const longestWord = 64

// Unknown is the error for a word that is not among the names of its kind
// ("key", "preset"). It offers the nearest name, or all of them if none is near.
func Unknown(kind, word string, names []string) error {
	if name, near := Nearest(word, names); near {
		return fmt.Errorf("unknown %s %.*q; did you mean %q?", kind, longestWord, word, name)
	}
	return fmt.Errorf("unknown %s %.*q; there are: %s", kind, longestWord, word, strings.Join(names, ", "))
}

// A NameError is [Unknown] for a name by which a file was asked for, so that
// callers can tell it from a mistake inside a file.
type NameError struct {
	Kind, Name string
	Valid      []string
}

func (e NameError) Error() string { return Unknown(e.Kind, e.Name, e.Valid).Error() }

// Nearest returns the name that the fewest typing slips turn into word, case
// aside, and whether it is near enough to be the one that was meant.
func Nearest(word string, names []string) (name string, near bool) {
	word = strings.ToLower(word[:min(len(word), longestWord)])
	fewest := -1
	for _, candidate := range names {
		lower := strings.ToLower(candidate)
		slips := editDistance([]rune(word), []rune(lower))
		if min(len(word), len(lower)) >= 3 && (strings.Contains(word, lower) || strings.Contains(lower, word)) {
			slips = min(slips, 2) // "rate_hz", "trem"
		}
		if fewest < 0 || slips < fewest {
			name, fewest = candidate, slips
		}
	}
	return name, fewest >= 0 && fewest <= (utf8.RuneCountInString(word)+2)/3
}

// editDistance counts insertions, deletions, changes and swaps of neighbours.
func editDistance(a, b []rune) int {
	d := make([][]int, len(a)+1)
	for i := range d {
		d[i] = make([]int, len(b)+1)
		for j := range d[i] {
			switch {
			case i == 0 || j == 0:
				d[i][j] = i + j
			case a[i-1] == b[j-1]:
				d[i][j] = d[i-1][j-1]
			default:
				d[i][j] = 1 + min(d[i-1][j], d[i][j-1], d[i-1][j-1])
				if i > 1 && j > 1 && a[i-1] == b[j-2] && a[i-2] == b[j-1] {
					d[i][j] = min(d[i][j], 1+d[i-2][j-2])
				}
			}
		}
	}
	return d[len(a)][len(b)]
}

// Suggest adds the nearest name to an error about word, if one is near. It
// returns nil for nil.
func Suggest(err error, word string, names []string) error {
	if err == nil {
		return nil
	}
	if name, near := Nearest(word, names); near {
		return fmt.Errorf("%w; did you mean %q?", err, name)
	}
	return err
}

// Lookup finds what a word names among all, case aside. Its error is [Unknown], and also
// offers the other words that the caller would take.
func Lookup[T fmt.Stringer](kind, word string, all []T, others ...string) (found T, err error) {
	if i := slices.IndexFunc(all, func(t T) bool { return strings.EqualFold(t.String(), word) }); i >= 0 {
		return all[i], nil
	}
	var names []string
	for _, t := range all {
		names = append(names, t.String())
	}
	return found, Unknown(kind, word, append(names, others...))
}
