package midi

import (
	"bytes"
	"syscall"
	"testing"
	"time"
)

func TestWinMMsCallbackReachesTheSource(t *testing.T) {
	s := newWinSource(7)
	defer s.close()
	for _, packed := range []uintptr{0x400bb0, activeSensing, 0x04c2, 0xf8} {
		_, _, _ = syscall.SyscallN(midiInProc, 0, mimData, s.id, packed, 1500)
	}
	for _, want := range [][]byte{{0xb0, 0x0b, 0x40}, {0xc2, 0x04}, {0xf8}, nil} {
		if got, at := s.next(); !bytes.Equal(got, want) || want != nil && at != 1500*time.Millisecond {
			t.Errorf("got % x at %v, want % x", got, at, want)
		}
	}
}

func TestWinMMRefusesAPortThatIsNotThere(t *testing.T) {
	if _, err := new(winAPI).open(999, ""); err == nil {
		t.Error("it opened")
	}
}
