package osc

import "time"

// A TimeTag counts 2⁻³² seconds from 1900, and wraps in 2036.
type TimeTag uint64

// Immediately is the time tag that asks for no wait.
const Immediately TimeTag = 1

const (
	second        = 1 << 32
	year          = 365 * 24 * 3600 * second
	unixEpochSecs = 2208988800
)

// At returns the time tag of an instant.
func At(t time.Time) TimeTag {
	return TimeTag(uint64(t.Unix()+unixEpochSecs)*second + uint64(t.Nanosecond())*second/1e9)
}

// Wait returns how long after now the tag falls: 0 if it is past, and at most a year.
func (t TimeTag) Wait(now TimeTag) time.Duration {
	ahead := t - now // right across the wrap too
	switch {
	case t <= Immediately, now-t < year:
		return 0
	case ahead > year && t < now: // a sender with no clock counts from 1900
		return 0
	}
	return time.Duration(float64(min(ahead, year)) / second * float64(time.Second))
}
