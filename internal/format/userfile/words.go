package userfile

import (
	"strconv"
	"strings"
	"unicode"
	"unicode/utf8"
)

// Printable returns a user's name for something as it is, or quoted if it could
// upset a table or a terminal.
func Printable(name string) string {
	if strings.ContainsFunc(name, func(r rune) bool { return unicode.IsControl(r) || r == unicode.ReplacementChar }) {
		return strconv.Quote(name)
	}
	return name
}

// Escaped returns a message of one line with its control characters, and its
// bytes that are not UTF-8, written as in Go: "\x1b". It is for text that may
// have a file's name somewhere in it.
func Escaped(message string) string {
	var out strings.Builder
	for len(message) > 0 {
		r, size := utf8.DecodeRuneInString(message)
		if unicode.IsControl(r) || r == utf8.RuneError && size == 1 {
			out.WriteString(strings.Trim(strconv.Quote(message[:size]), `"`))
		} else {
			out.WriteString(message[:size])
		}
		message = message[size:]
	}
	return out.String()
}

// Counted writes "1 note" or "2 notes".
func Counted(n int, noun string) string {
	if n != 1 {
		noun += "s"
	}
	return strconv.Itoa(n) + " " + noun
}
