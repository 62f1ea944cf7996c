package osc

import (
	"regexp"
	"strings"
	"testing"

	"pgregory.net/rapid"
)

func TestMatch(t *testing.T) {
	for want, patterns := range map[bool][]string{
		true: {"/vibfx/rate", "/vibfx/*", "/*/*", "/vibfx/r?te", "/vibfx/*t*", "/vibfx/rate*", "/vibfx/[a-z]ate", "/vibfx/[!a-q]ate",
			"/vibfx/[r-]ate", "/vibfx/{extent,rate}", "/vibfx/{r,ra}te", "/vibfx/rate{,s}", "//rate", "/vibfx//rate", "//*"},
		false: {"", "/rate", "/vibfx", "/vibfx/rat", "/vibfx/rate/", "/vibfx/rate/z", "/*", "/vibfx?rate", "/vibfx[!a]rate", "/VIBFX/rate",
			"/vibfx/[!r]ate", "/v/[", "/vibfx/{rate", "/vibfx/[]rate", "/vibfx/rate[", "/{vibfx/rate}", "//ate", "/vibfx/r.te"},
	} {
		for _, p := range patterns {
			if Match(p, "/vibfx/rate") != want {
				t.Errorf("Match(%q) is not %v", p, want)
			}
		}
	}
}

// A matcher that backtracked would not finish this.
func TestMatchOfManyStars(t *testing.T) {
	if Match("/"+strings.Repeat("*a", 100)+"b", "/"+strings.Repeat("a", 250)) {
		t.Error("matched without the b")
	}
}

func TestMatchAgreesWithRegexp(t *testing.T) {
	tokens := [][2]string{{"a", "a"}, {"b", "b"}, {"/a", "/a"}, {"/*", "/[^/]*"}, {"//b", "/(.*/)?b"}, {"*", "[^/]*"},
		{"?", "[^/]"}, {"[a-b]", "[ab]"}, {"[!a]", "[^a/]"}, {"{a,ab,}", "(a|ab|)"}}
	rapid.Check(t, func(t *rapid.T) {
		var pattern, expr string
		for _, token := range rapid.SliceOfN(rapid.SampledFrom(tokens), 0, 5).Draw(t, "tokens") {
			pattern, expr = pattern+token[0], expr+token[1]
		}
		re := regexp.MustCompile("^" + expr + "$")
		for _, address := range rapid.SliceOfN(rapid.StringOfN(rapid.RuneFrom([]rune("ab/")), 0, 6, -1), 50, 50).Draw(t, "addresses") {
			if got := Match(pattern, address); got != re.MatchString(address) {
				t.Fatalf("Match(%q, %q) = %v", pattern, address, got)
			}
		}
	})
}

func FuzzMatch(f *testing.F) {
	f.Add("/v/[", "/v/a")
	f.Add("//{a,b}*[!c-d]?", "/x/abcef")
	f.Fuzz(func(t *testing.T, pattern, address string) {
		if !Match(pattern, address) {
			return
		}
		if !strings.Contains(pattern, "//") && strings.Count(address, "/") > strings.Count(pattern, "/") {
			t.Errorf("%q crossed a slash of %q", pattern, address)
		}
		if len(address) <= MaxAddress && !Match(pattern+"*", address) {
			t.Errorf("%q matches %q, but not with a star added", pattern, address)
		}
	})
}
