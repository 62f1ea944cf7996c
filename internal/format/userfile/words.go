package userfile

import (
	"strconv"
	"strings"
	"unicode"
)

// Printable returns a user's name for something as it is, or quoted if it could
// upset a table or a terminal.
func Printable(name string) string {
	if strings.ContainsFunc(name, func(r rune) bool { return unicode.IsControl(r) || r == unicode.ReplacementChar }) {
		return strconv.Quote(name)
	}
	return name
}

// Counted writes "1 note" or "2 notes".
func Counted(n int, noun string) string {
	if n != 1 {
		noun += "s"
	}
	return strconv.Itoa(n) + " " + noun
}
