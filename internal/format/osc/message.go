// Package osc reads and writes Open Sound Control 1.0 with the types and the
// framing of 1.1, and matches address patterns. No input can make it panic.
package osc

import (
	"encoding/binary"
	"math"
	"strconv"
	"strings"
)

// Limits on what is read. They bound the memory and time that a packet can take.
const (
	MaxPacket  = 1 << 16 // bytes; all that UDP can carry
	MaxAddress = 255     // bytes
	MaxText    = 255     // bytes kept of a string
	MaxArgs    = 16      // arguments kept of a message
)

// A Message is an address, or a pattern of them, with its arguments.
type Message struct {
	Address string
	Args    []Arg
	Time    TimeTag // of the bundle that it came in
}

// An Arg is a number or a text. Of the types that are neither, and so mean
// nothing to a parameter, the decoder keeps none.
type Arg struct {
	Type   byte    // i, h, f, d, or T, F and I, which count as 1, 0 and 1; s, S or c for text
	Number float64 // of a float32, the shortest decimal that names it: 5.1, not 5.0999999
	Text   string
}

// Float returns a float32 argument.
func Float(v float64) Arg { return Arg{Type: 'f', Number: v} }

// Int returns an int32 argument.
func Int(v int) Arg { return Arg{Type: 'i', Number: float64(v)} }

// String returns a string argument.
func String(s string) Arg { return Arg{Type: 's', Text: s} }

// IsText tells a text from a number.
func (a Arg) IsText() bool { return a.Type == 's' || a.Type == 'S' || a.Type == 'c' }

// String shows the argument, safely for a terminal.
func (a Arg) String() string {
	if a.IsText() {
		return strconv.Quote(a.Text)
	}
	return strconv.FormatFloat(a.Number, 'g', -1, 64)
}

// String shows the message, safely for a terminal.
func (m Message) String() string {
	quoted := strconv.Quote(m.Address)
	words := []string{quoted[1 : len(quoted)-1]}
	for _, a := range m.Args {
		words = append(words, a.String())
	}
	return strings.Join(words, " ")
}

// Clone returns a copy that keeps nothing of the packet alive.
func (m Message) Clone() Message {
	args := make([]Arg, len(m.Args))
	for i, a := range m.Args {
		args[i] = Arg{a.Type, a.Number, strings.Clone(a.Text)}
	}
	return Message{strings.Clone(m.Address), args, m.Time}
}

// Append adds a message to b, which must hold a multiple of four bytes. It
// writes only the types that every receiver knows: s for text, i, and f.
func Append(b []byte, address string, args ...Arg) []byte {
	b = append(pad(append(b, address...)), ',')
	for _, a := range args {
		b = append(b, a.basicType())
	}
	b = pad(b)
	for _, a := range args {
		switch a.basicType() {
		case 's':
			b = pad(append(b, a.Text...))
		case 'i':
			b = binary.BigEndian.AppendUint32(b, uint32(int32(a.Number)))
		default:
			b = binary.BigEndian.AppendUint32(b, math.Float32bits(float32(a.Number)))
		}
	}
	return b
}

func (a Arg) basicType() byte {
	switch {
	case a.IsText():
		return 's'
	case a.Type == 'i':
		return 'i'
	}
	return 'f'
}

// pad ends a string.
func pad(b []byte) []byte { return append(b, "\x00\x00\x00\x00"[len(b)%4:]...) }

// Bundle wraps messages and other bundles in a bundle.
func Bundle(at TimeTag, elements ...[]byte) []byte {
	b := binary.BigEndian.AppendUint64([]byte(bundleMark), uint64(at))
	for _, e := range elements {
		b = append(binary.BigEndian.AppendUint32(b, uint32(len(e))), e...)
	}
	return b
}
