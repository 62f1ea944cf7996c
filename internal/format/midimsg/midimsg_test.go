package midimsg

import "testing"

func TestParse(t *testing.T) {
	for bytes, want := range map[string]string{
		"\xb0\x0b\x40":     "channel 1 controller 11 64",
		"\x9f\x3c\x64":     "channel 16 note 60 100",
		"\x81\x3c\x40":     "channel 2 note 60 0",
		"\xa0\x3c\x05":     "channel 1 pressure 60 5",
		"\xd0\x05":         "channel 1 pressure 5",
		"\xc2\x04":         "channel 3 program 4",
		"\xe0\x00\x00":     "channel 1 pitch-bend -8192",
		"\xe0\x00\x40":     "channel 1 pitch-bend 0",
		"\xe0\x7f\x7f":     "channel 1 pitch-bend 8191",
		"\xf8":             "clock",
		"\xf0\x01\xf7":     ErrSystem.Error(),
		"":                 ErrMalformed.Error(),
		"\x0b\x40":         ErrMalformed.Error(),
		"\xb0\x0b":         ErrMalformed.Error(),
		"\xb0\x0b\x80":     ErrMalformed.Error(),
		"\xb0\x0b\x40\x00": ErrMalformed.Error(),
	} {
		m, err := Parse([]byte(bytes))
		got := m.String()
		if err != nil {
			got = err.Error()
		}
		if got != want {
			t.Errorf("% x: got %q, want %q", bytes, got, want)
		}
	}
}

func FuzzParse(f *testing.F) {
	f.Add([]byte{0xb0, 11, 64})
	f.Fuzz(func(t *testing.T, b []byte) {
		m, err := Parse(b)
		if err != nil || m.Kind == Clock {
			return
		}
		if m.Channel < 1 || m.Channel > 16 || m.Number > 127 || m.Value > 8191 || m.Kind != PitchBend && uint(m.Value) > 127 {
			t.Fatalf("%+v", m)
		}
	})
}
