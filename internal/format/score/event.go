package score

import (
	"errors"
	"fmt"
	"iter"
)

// Status bytes, without their channel, and types of meta event.
const (
	noteOff         = 0x80
	noteOn          = 0x90
	controlChange   = 0xB0
	programChange   = 0xC0
	channelPressure = 0xD0
	pitchBend       = 0xE0
	sysex           = 0xF0
	sysexEscape     = 0xF7
	meta            = 0xFF

	metaText       = 0x01
	metaTrackName  = 0x03
	metaInstrument = 0x04
	metaLyric      = 0x05
	metaDevice     = 0x09
	metaPort       = 0x21
	metaEnd        = 0x2F
	metaTempo      = 0x51
)

// An event is a channel message with its one or two data bytes, or a meta or
// system event with its body.
type event struct {
	tick     int64
	status   byte
	metaType byte
	data     [2]byte
	body     []byte
}

func (e event) kind() byte        { return e.status & 0xF0 }
func (e event) channel() int      { return int(e.status & 0x0F) }
func (e event) on(ch int) bool    { return e.status < sysex && e.channel() == ch }
func (e event) is(what byte) bool { return e.status == meta && e.metaType == what }
func (e event) startsNote() bool  { return e.kind() == noteOn && e.data[1] > 0 }
func (e event) endsNote() bool    { return e.kind() == noteOff || e.kind() == noteOn && e.data[1] == 0 }

func (e event) onChannel(ch int) event {
	e.status = e.kind() | byte(ch)
	return e
}

func (e event) dataBytes() int {
	if e.kind() == programChange || e.kind() == channelPressure {
		return 1
	}
	return 2
}

var errCutShort = errors.New("it is cut short")

// A cursor reads a track. Past its end it gives zeros, and notes the error.
type cursor struct {
	data    []byte
	tick    int64
	running byte // the status that an event without one has
	err     error
}

func (c *cursor) take(n int) []byte {
	if n > len(c.data) {
		c.data, c.err = nil, errCutShort
		return []byte{0}
	}
	taken := c.data[:n:n]
	c.data = c.data[n:]
	return taken
}

func (c *cursor) quantity() (n int) {
	for range 4 {
		b := c.take(1)[0]
		if n = n<<7 | int(b&0x7F); b < 0x80 {
			return n
		}
	}
	c.err = errors.New("a number runs over four bytes")
	return 0
}

// events yields those before the end of the track or an error. It lets running
// status outlive meta and system events. The standard says otherwise, but
// karaoke files rely on it.
func (c *cursor) events(yield func(event) bool) {
	for len(c.data) > 0 {
		c.tick += int64(c.quantity())
		e := event{tick: c.tick, status: c.running}
		if len(c.data) == 0 || c.data[0] >= 0x80 {
			e.status = c.take(1)[0]
		}
		switch {
		case c.err != nil:
		case e.status == meta:
			e.metaType = c.take(1)[0]
			e.body = c.take(c.quantity())
		case e.status == sysex || e.status == sysexEscape:
			e.body = c.take(c.quantity())
		case e.status == 0 || e.status > sysex:
			c.err = fmt.Errorf("no event starts as the one at tick %d does", e.tick)
		default:
			c.running = e.status
			if copy(e.data[:], c.take(e.dataBytes())); e.data[0]|e.data[1] >= 0x80 {
				c.err = fmt.Errorf("the event at tick %d has a value over 127", e.tick)
			}
		}
		if c.err != nil || e.is(metaEnd) || !yield(e) {
			return
		}
	}
}

// appendEvents encodes a track that lasts until end, or to its last event.
func appendEvents(out []byte, events iter.Seq[event], end int64) []byte {
	var tick int64
	for e := range events {
		out, tick = append(appendQuantity(out, e.tick-tick), e.status), e.tick
		if e.status == meta {
			out = append(out, e.metaType)
		}
		if e.status >= sysex {
			out = append(appendQuantity(out, int64(len(e.body))), e.body...)
		} else {
			out = append(out, e.data[:e.dataBytes()]...)
		}
	}
	return append(appendQuantity(out, max(0, end-tick)), meta, metaEnd, 0)
}

func appendQuantity(out []byte, n int64) []byte {
	n = min(n, 1<<28-1)
	for shift := 21; shift > 0; shift -= 7 {
		if n>>shift > 0 {
			out = append(out, byte(n>>shift)|0x80)
		}
	}
	return append(out, byte(n)&0x7F)
}

// merged yields events and added ones in order of time. Within a tick, the added
// ones go before the first event for which waits is true, or else last.
func merged(events, added iter.Seq[event], waits func(event) bool) iter.Seq[event] {
	return func(yield func(event) bool) {
		next, stop := iter.Pull(added)
		defer stop()
		a, ok := next()
		for e := range events {
			for ; ok && (a.tick < e.tick || a.tick == e.tick && waits(e)); a, ok = next() {
				if !yield(a) {
					return
				}
			}
			if !yield(e) {
				return
			}
		}
		for ok && yield(a) {
			a, ok = next()
		}
	}
}

// mergedAll is [merged] for one or more tracks. Within a tick, they keep their order.
func mergedAll(tracks []iter.Seq[event]) iter.Seq[event] {
	if len(tracks) == 1 {
		return tracks[0]
	}
	half := len(tracks) / 2
	return merged(mergedAll(tracks[:half]), mergedAll(tracks[half:]), func(event) bool { return false })
}
