package osc

import (
	"bytes"
	"errors"
	"io"
	"strings"
	"testing"
	"testing/iotest"
)

func TestStreamSkipsAnOversizedPacket(t *testing.T) {
	small := []byte("/a\x00\x00\xc0\xdb\xdc\xdd")
	for _, f := range []Framing{LengthPrefix, SLIP} {
		data := f.Append(f.Append(f.Append(f.Append(nil, small), nil), make([]byte, MaxPacket+1)), small)
		s, err := NewStream(iotest.OneByteReader(bytes.NewReader(data)))
		if err != nil || s.Framing != f {
			t.Fatalf("framing %d: got %v, %v", f, s, err)
		}
		for i, want := range []error{nil, ErrTooLong, nil, io.EOF} {
			if got, err := s.Next(); !errors.Is(err, want) || err == nil && !bytes.Equal(got, small) {
				t.Errorf("framing %d, packet %d: got %q, %v", f, i, got, err)
			}
		}
	}
}

func TestStreamTakesSLIPWithOnlyAClosingEnd(t *testing.T) {
	s, _ := NewStream(strings.NewReader("/a\x00\x00\xc0"))
	if got, err := s.Next(); string(got) != "/a\x00\x00" {
		t.Errorf("got %q, %v", got, err)
	}
}

func TestStreamRefusesHTTP(t *testing.T) {
	if _, err := NewStream(strings.NewReader("POST / HTTP/1.1\r\n\r\n\xc0/a\x00\x00\xc0")); !errors.Is(err, ErrNotOSC) {
		t.Errorf("got %v", err)
	}
}

func FuzzStream(f *testing.F) {
	f.Add([]byte("\x00\x00\x00\x04/a\x00\x00"))
	f.Add([]byte("\xc0/a\xdb\xdc\xdb\xc0"))
	f.Fuzz(func(t *testing.T, data []byte) {
		for s, err := NewStream(bytes.NewReader(data)); err == nil; {
			var packet []byte
			if packet, err = s.Next(); len(packet) > MaxPacket {
				t.Fatalf("a packet of %d bytes", len(packet))
			}
		}
		if len(data) == 0 || len(data) > MaxPacket {
			return
		}
		for _, framing := range []Framing{LengthPrefix, SLIP} {
			s, _ := NewStream(bytes.NewReader(framing.Append(nil, data)))
			if got, err := s.Next(); !bytes.Equal(got, data) {
				t.Fatalf("%q came back as %q, %v", data, got, err)
			}
		}
	})
}
