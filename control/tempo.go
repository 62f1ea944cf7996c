package control

import (
	"math"
	"slices"
	"time"

	"gonum.org/v1/gonum/stat"
)

const (
	tapsKept    = 5
	tapBounce   = 100 * time.Millisecond  // a switch's contacts chatter for less
	longestBeat = 3100 * time.Millisecond // a little more than at the slowest tempo
	tapLeap     = 1.4                     // a beat this much longer or shorter than the last starts a new count
)

// A tapTempo gives the mean tempo of the last few taps.
type tapTempo struct{ taps []time.Time }

func (t *tapTempo) add(now time.Time) (bpm float64, ok bool) {
	if n := len(t.taps); n > 0 {
		switch beat := now.Sub(t.taps[n-1]); {
		case beat < tapBounce:
			return 0, false
		case beat > longestBeat:
			t.taps = nil
		case n > 1 && math.Abs(math.Log(beat.Seconds()/t.taps[n-1].Sub(t.taps[n-2]).Seconds())) > math.Log(tapLeap):
			// It may be a pause or a missed tap, so it is not believed until the next agrees.
			t.taps = append(t.taps[n-1:], now)
			return 0, false
		}
	}
	t.taps = append(t.taps[max(0, len(t.taps)+1-tapsKept):], now)
	if len(t.taps) < 2 {
		return 0, false
	}
	return roundTempo(60 * float64(len(t.taps)-1) / now.Sub(t.taps[0]).Seconds()), true
}

func roundTempo(bpm float64) float64 { return math.Round(10*bpm) / 10 }

const (
	ticksPerBeat = 24
	ticksKept    = 4 * ticksPerBeat
	longestTick  = 0.25  // seconds: twice that of the slowest tempo
	clockSlack   = 0.002 // share of the tempo by which it must move to be reported again
)

// A midiClock gives the tempo of MIDI clock, as the slope of a line through the
// times of its last ticks: each is late by up to a buffer of the sound card.
type midiClock struct {
	counts, times []float64
	ticks         float64
	reported      float64
}

// tick takes a tick's time in seconds. Once a beat, it gives the tempo if that has changed.
func (c *midiClock) tick(at float64) (bpm float64, ok bool) {
	if n := len(c.times); n > 0 && (at < c.times[n-1] || at > c.times[n-1]+longestTick) {
		*c = midiClock{counts: c.counts[:0], times: c.times[:0]}
	} else if n == ticksKept {
		c.counts, c.times = slices.Delete(c.counts, 0, 1), slices.Delete(c.times, 0, 1)
	}
	c.ticks++
	c.counts, c.times = append(c.counts, c.ticks), append(c.times, at)
	if int(c.ticks)%ticksPerBeat != 0 {
		return 0, false
	}
	_, perTick := stat.LinearRegression(c.counts, c.times, nil, false)
	bpm = roundTempo(60 / (ticksPerBeat * perTick))
	settling := c.ticks <= ticksKept && bpm != c.reported
	if !(perTick > 0) || !settling && math.Abs(bpm-c.reported) <= clockSlack*bpm {
		return 0, false
	}
	c.reported = bpm
	return bpm, true
}
