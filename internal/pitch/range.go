package pitch

import (
	"fmt"
	"strconv"
	"strings"
)

// A Range is the span of pitch to search, in Hz.
type Range struct{ Low, High float64 }

// Auto suits every voice and most instruments.
var Auto = Range{55, 2200}

var widest = Range{30, 4200}

// Each named range leaves about a minor third around the usual compass.
var namedRanges = []struct {
	name string
	Range
}{
	{"auto", Auto},
	{"soprano", Range{200, 1500}},
	{"mezzo", Range{165, 1200}},
	{"alto", Range{135, 950}},
	{"tenor", Range{100, 700}},
	{"baritone", Range{75, 520}},
	{"bass", Range{58, 440}},
	{"violin", Range{170, 4200}},
	{"viola", Range{110, 2200}},
	{"cello", Range{55, 1250}},
	{"double-bass", Range{30, 520}},
	{"flute", Range{210, 2700}},
	{"piccolo", Range{490, 4200}},
}

// RangeNames lists the names that ParseRange knows.
func RangeNames() []string {
	names := make([]string, len(namedRanges))
	for i, r := range namedRanges {
		names[i] = r.name
	}
	return names
}

// ParseRange reads a name such as "soprano", or "LOW-HIGH" in Hz.
func ParseRange(text string) (Range, error) {
	word := strings.ToLower(strings.TrimSpace(text))
	for _, r := range namedRanges {
		if r.name == word {
			return r.Range, nil
		}
	}
	lowText, highText, _ := strings.Cut(strings.TrimSuffix(word, "hz"), "-")
	low, lowErr := strconv.ParseFloat(strings.TrimSpace(lowText), 64)
	high, highErr := strconv.ParseFloat(strings.TrimSpace(highText), 64)
	if lowErr != nil || highErr != nil {
		return Range{}, fmt.Errorf("range is LOW-HIGH in Hz or one of %s, not %q", strings.Join(RangeNames(), ", "), text)
	}
	r := Range{low, high}
	return r, r.Check()
}

// Check reports a range that a tracker cannot search.
func (r Range) Check() error {
	if widest.Low <= r.Low && r.Low < r.High && r.High <= widest.High {
		return nil
	}
	return fmt.Errorf("range %g-%g must rise, and lie within %g-%g Hz", r.Low, r.High, widest.Low, widest.High)
}
