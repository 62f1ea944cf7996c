package osc

import (
	"bufio"
	"encoding/binary"
	"errors"
	"io"
	"slices"
)

// A Framing is how packets are told apart on a stream such as TCP.
type Framing int

// The framings of the two versions of OSC.
const (
	LengthPrefix Framing = iota // 1.0
	SLIP                        // 1.1, after RFC 1055
)

const (
	slipEnd    = 0xc0
	slipEsc    = 0xdb
	slipEscEnd = 0xdc
	slipEscEsc = 0xdd
)

// The ways in which a stream can be unreadable.
var (
	ErrNotOSC  = errors.New("the stream is not OSC")
	ErrTooLong = errors.New("packet over 64 KiB")
)

// Append adds a framed packet to b.
func (f Framing) Append(b, packet []byte) []byte {
	if f == LengthPrefix {
		return append(binary.BigEndian.AppendUint32(b, uint32(len(packet))), packet...)
	}
	b = append(b, slipEnd)
	for _, c := range packet {
		switch c {
		case slipEnd:
			b = append(b, slipEsc, slipEscEnd)
		case slipEsc:
			b = append(b, slipEsc, slipEscEsc)
		default:
			b = append(b, c)
		}
	}
	return append(b, slipEnd)
}

// A Stream reads packets from a connection.
type Stream struct {
	Framing Framing
	r       *bufio.Reader
	packet  []byte
}

// NewStream waits for the first byte, which gives the framing away. Any other
// protocol is [ErrNotOSC], so a web page cannot smuggle packets in a request.
func NewStream(r io.Reader) (*Stream, error) {
	s := &Stream{r: bufio.NewReader(r)}
	first, err := s.r.Peek(1)
	if err != nil {
		return nil, err
	}
	switch first[0] {
	case 0:
		s.Framing = LengthPrefix
	case slipEnd, '/', '#':
		s.Framing = SLIP
	default:
		return nil, ErrNotOSC
	}
	return s, nil
}

// Next returns the next packet, which lasts until the next call. [ErrTooLong]
// means that one was skipped; any other error ends the stream.
func (s *Stream) Next() (packet []byte, err error) {
	for s.packet = s.packet[:0]; len(s.packet) == 0 && err == nil; {
		if s.Framing == SLIP {
			err = s.readSLIP()
		} else {
			err = s.readPrefixed()
		}
	}
	if err != nil {
		return nil, err
	}
	return s.packet, nil
}

func (s *Stream) readPrefixed() error {
	prefix, err := s.r.Peek(4)
	if err != nil {
		return err
	}
	if prefix[0] != 0 { // not a length: the stream is out of step
		return ErrNotOSC
	}
	size := int(binary.BigEndian.Uint32(prefix))
	if size > MaxPacket {
		if _, err := s.r.Discard(4 + size); err != nil {
			return err
		}
		return ErrTooLong
	}
	_, _ = s.r.Discard(4)
	s.packet = slices.Grow(s.packet, size)[:size]
	_, err = io.ReadFull(s.r, s.packet)
	return err
}

func (s *Stream) readSLIP() (fault error) {
	for escaped := false; ; {
		c, err := s.r.ReadByte()
		switch {
		case err != nil:
			return err
		case c == slipEnd:
			return fault
		case escaped && c == slipEscEnd:
			c = slipEnd
		case escaped && c == slipEscEsc:
			c = slipEsc
		case c == slipEsc:
			escaped = true
			continue
		}
		if escaped = false; len(s.packet) < MaxPacket {
			s.packet = append(s.packet, c)
		} else {
			fault = ErrTooLong
		}
	}
}
