// Package midimsg reads single MIDI 1.0 messages, as a driver delivers them,
// into the few kinds that can steer the effect. No input can make it panic.
package midimsg

import (
	"errors"
	"fmt"
	"slices"
)

// A Kind is a type of message, under its name in map files.
type Kind string

// The kinds of message.
const (
	Controller Kind = "controller"
	Note       Kind = "note"
	Pressure   Kind = "pressure"
	PitchBend  Kind = "pitch-bend"
	Program    Kind = "program"
	Clock      Kind = "clock"
)

func (k Kind) String() string { return string(k) }

const (
	// NoNumber is the Number of a pitch bend, and of a whole channel's pressure.
	NoNumber = -1

	// FineOffset leads from each of the first 32 controllers to the one that holds its lower seven bits.
	FineOffset = 32
)

// A Message is what a controller said. A clock has only its Kind.
type Message struct {
	Kind    Kind
	Channel int // 1 to 16
	Number  int // of the controller, note or program, 0 to 127
	Value   int // 0 to 127: a note's velocity, with 0 for its end, and a program's number; -8192 to 8191 for a bend
}

// The reasons for which Parse gives no message.
var (
	ErrMalformed = errors.New("not a MIDI message")
	ErrSystem    = errors.New("a system message")
)

// Parse reads one whole message.
func Parse(b []byte) (Message, error) {
	switch {
	case len(b) == 1 && b[0] == 0xf8:
		return Message{Kind: Clock}, nil
	case len(b) > 0 && b[0] >= 0xf0:
		return Message{}, ErrSystem
	case len(b) == 0 || len(b) != Length(b[0]) || slices.ContainsFunc(b[1:], func(data byte) bool { return data >= 0x80 }):
		return Message{}, ErrMalformed
	}
	m := Message{Channel: int(b[0]&0x0f) + 1, Number: int(b[1]), Value: int(b[len(b)-1])}
	switch b[0] & 0xf0 {
	case 0x80:
		m.Kind, m.Value = Note, 0
	case 0x90:
		m.Kind = Note
	case 0xa0:
		m.Kind = Pressure
	case 0xb0:
		m.Kind = Controller
	case 0xc0:
		m.Kind = Program
	case 0xd0:
		m.Kind, m.Number = Pressure, NoNumber
	default:
		m.Kind, m.Number, m.Value = PitchBend, NoNumber, m.Value<<7+m.Number-8192
	}
	return m, nil
}

// Length returns the bytes in a channel message that starts with status, 1 for
// a system message, whose data is of no use here, and 0 if it is no status byte.
func Length(status byte) int {
	switch {
	case status < 0x80:
		return 0
	case status >= 0xf0:
		return 1
	case status&0xe0 == 0xc0:
		return 2
	}
	return 3
}

// String shows the message, as in "channel 1 controller 11 64".
func (m Message) String() string {
	switch {
	case m.Kind == Clock:
		return string(Clock)
	case m.Kind == Program || m.Number == NoNumber:
		return fmt.Sprintf("channel %d %s %d", m.Channel, m.Kind, m.Value)
	}
	return fmt.Sprintf("channel %d %s %d %d", m.Channel, m.Kind, m.Number, m.Value)
}
