package osc

import "strings"

// IsPattern tells whether an address holds a wildcard.
func IsPattern(address string) bool {
	return strings.ContainsAny(address, "*?[{") || strings.Contains(address, "//")
}

// reach marks each length of an address's prefix that a pattern can have matched so far.
type reach [MaxAddress + 1]bool

// Match reports whether a pattern matches the whole of an address. It knows ?,
// *, [a-z], [!a-z] and {one,other}, none of which crosses a slash, and // for
// any number of levels. A malformed pattern matches nothing. It never
// backtracks, so its time is at most the product of the two lengths.
func Match(pattern, address string) bool {
	if !IsPattern(pattern) {
		return pattern == address
	}
	if len(address) > MaxAddress {
		return false
	}
	now := reach{0: true}
	for pattern != "" && now != (reach{}) {
		var token string
		if token, pattern = cutToken(pattern); token == "" {
			return false
		}
		now = now.step(token, address)
	}
	return now[len(address)]
}

// cutToken splits off one character or wildcard, or nothing if that is unclosed.
func cutToken(pattern string) (token, rest string) {
	n := 1
	switch {
	case pattern[0] == '[':
		n = strings.IndexByte(pattern, ']') + 1
	case pattern[0] == '{':
		n = strings.IndexByte(pattern, '}') + 1
	case strings.HasPrefix(pattern, "//"):
		n = 2
	}
	return pattern[:n], pattern[n:]
}

func (now *reach) step(token, address string) (next reach) {
	open := false // whether a * or // that began earlier can extend to here
	for i := 0; i <= len(address); i++ {
		rest := address[i:]
		slash := strings.HasPrefix(rest, "/")
		switch {
		case token == "*":
			next[i] = open || now[i]
			open = next[i] && !slash
		case token == "//":
			if open = open || now[i] && slash; open && slash {
				next[i+1] = true
			}
		case !now[i]:
		case token[0] == '{':
			for word := range strings.SplitSeq(token[1:len(token)-1], ",") {
				if strings.HasPrefix(rest, word) && !strings.Contains(word, "/") {
					next[i+len(word)] = true
				}
			}
		case rest != "":
			next[i+1] = matchByte(token, rest[0])
		}
	}
	return next
}

func matchByte(token string, c byte) bool {
	switch token[0] {
	case '?':
		return c != '/'
	case '[':
		set, negated := strings.CutPrefix(token[1:len(token)-1], "!")
		return c != '/' && inSet(set, c) != negated
	}
	return c == token[0]
}

func inSet(set string, c byte) bool {
	for i := 0; i < len(set); i++ {
		low, high := set[i], set[i]
		if i+2 < len(set) && set[i+1] == '-' {
			high, i = set[i+2], i+2
		}
		if min(low, high) <= c && c <= max(low, high) {
			return true
		}
	}
	return false
}
