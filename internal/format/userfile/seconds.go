package userfile

import (
	"fmt"
	"strconv"
	"strings"
)

// maxSeconds is months, and keeps a count of frames far from overflow.
const maxSeconds = 1e7

// Seconds reads a time from the start of a recording: "83.5", "83.5s", "1:23.5" or "0:01:23.5".
func Seconds(text string) (float64, error) {
	clock, total := strings.TrimSpace(strings.TrimSuffix(text, "s")), 0.0
	for i, part := range strings.Split(clock, ":") {
		v, err := strconv.ParseFloat(part, 64)
		total = total*60 + v
		if err != nil || strings.HasPrefix(part, "-") || i > 2 || i > 0 && v >= 60 || !(total <= maxSeconds) {
			return 0, fmt.Errorf("time is seconds from the start, as in 83.5 or 1:23.5, not %.40q", text)
		}
	}
	return total, nil
}
