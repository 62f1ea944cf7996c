package osc

import (
	"bytes"
	"encoding/binary"
	"os/exec"
	"slices"
	"strings"
	"testing"
	"time"
)

func decodeAll(packet []byte) (all []Message, err error) {
	err = new(Decoder).Decode(packet, func(m Message) { all = append(all, m.Clone()) })
	return all, err
}

func show(all []Message) string {
	var lines []string
	for _, m := range all {
		lines = append(lines, m.String())
	}
	return strings.Join(lines, "|")
}

func raw(tags, data string) []byte {
	return append(pad(append([]byte("/a\x00\x00,"), tags...)), data...)
}

const five = "\x40\xa0\x00\x00"

func TestDecode(t *testing.T) {
	a, b := Append(nil, "/a", Int(1)), Append(nil, "/b", String("x"))
	for _, c := range []struct {
		name   string
		packet []byte
		want   string
		fault  bool
	}{
		{"no type tags", []byte("/a\x00\x00"), "/a", false},
		{"nil is no argument", raw("N", ""), "/a", false},
		{"blob, colour, MIDI and time", raw("brmtf", "\x00\x00\x00\x05hello\x00\x00\x00rgbamidi12345678"+five), "/a 5", false},
		{"array", raw("[f]T", five), "/a 5 1", false},
		{"unknown type last", raw("fZ", five+"????"), "/a 5", false},
		{"unknown type of no size", raw("Zf", five), "/a 5", false},
		{"unknown types of some size", raw("ZYf", "????????????"+five), "/a 5", false},
		{"unknown type, then text", raw("Zs", "saw\x00"), `/a "saw"`, false},
		{"nothing trusted after an unknown size", raw("fZs", five+"\x00\x00\x00\x07saw\x00"), "/a 5", false},
		{"only a blob is no query", raw("b", "\x00\x00\x00\x00"), "", true},
		{"short float", raw("f", "\x40"), "", true},
		{"huge blob", raw("b", "\xff\xff\xff\xff"), "", true},
		{"unfinished address", []byte("/abc"), "", true},
		{"long address", Append(nil, "/"+strings.Repeat("a", MaxAddress)), "", true},
		{"empty", nil, "", true},
		{"empty bundle", Bundle(Immediately), "", false},
		{"nested in order", Bundle(1, a, Bundle(1, b, Bundle(1, a)), b), `/a 1|/b "x"|/a 1|/b "x"`, false},
		{"a bad element costs only itself", Bundle(1, a, []byte("junk"), b), `/a 1|/b "x"`, true},
		{"element longer than the bundle", append(Bundle(1, a), 0xff, 0xff, 0xff, 0xfc), "/a 1", true},
		{"terminal escapes are shown", Append(nil, "/\x1b[2J", String("\a")), `/\x1b[2J "\a"`, false},
	} {
		if got, err := decodeAll(c.packet); show(got) != c.want || (err != nil) != c.fault {
			t.Errorf("%s: got %s and %v, want %s", c.name, show(got), err, c.want)
		}
	}
}

func TestInnerBundleIsNeverEarlierThanOuter(t *testing.T) {
	m := Append(nil, "/a")
	got, _ := decodeAll(Bundle(50, m, Bundle(Immediately, m), Bundle(70, m), m))
	for i, want := range []TimeTag{50, 50, 70, 50} {
		if got[i].Time != want {
			t.Errorf("message %d is at %d, want %d", i, got[i].Time, want)
		}
	}
}

func TestWait(t *testing.T) {
	wrap := time.Date(2036, 2, 7, 6, 28, 16, 0, time.UTC)
	for _, now := range []time.Time{time.Unix(1.7e9, 5e8), wrap.Add(-time.Second), wrap.Add(time.Second), wrap.AddDate(5, 0, 0)} {
		for _, ahead := range []time.Duration{-time.Hour, -3 * time.Second, 0, time.Millisecond, 3 * time.Second, time.Hour} {
			if got := At(now.Add(ahead)).Wait(At(now)).Round(time.Microsecond); got != max(0, ahead) {
				t.Errorf("at %v, %v ahead waits %v", now, ahead, got)
			}
		}
		if got := Immediately.Wait(At(now)); got != 0 {
			t.Errorf("at %v, immediately waits %v", now, got)
		}
	}
	if got := TimeTag(5 * second).Wait(At(time.Unix(1.7e9, 0))); got != 0 {
		t.Errorf("a time in 1900 waits %v", got)
	}
}

// oscsend has liblo encode a message.
func oscsend(t *testing.T, args ...string) []byte {
	t.Helper()
	if _, err := exec.LookPath("oscsend"); err != nil {
		t.Skip("liblo's oscsend is not installed")
	}
	packet, err := exec.Command("oscsend", append([]string{"-"}, args...)...).Output()
	if err != nil {
		t.Fatal(err)
	}
	return packet
}

func TestReadsEveryTypeThatLibloWrites(t *testing.T) {
	got, err := decodeAll(oscsend(t, "/all", "ihfdsScmTFNI", "-7", "-5000000000", "5.1", "0.1", "four", "sym", "x", "00904060"))
	if want := `/all -7 -5e+09 5.1 0.1 "four" "sym" "x" 1 0 1`; show(got) != want || err != nil {
		t.Errorf("got %s and %v, want %s", show(got), err, want)
	}
}

func TestWritesTheBytesThatLibloWrites(t *testing.T) {
	for n := range 5 {
		word := strings.Repeat("w", n)
		got, want := Append(nil, "/a"+word, Int(-3), Float(5.1), String(word)), oscsend(t, "/a"+word, "ifs", "-3", "5.1", word)
		if !bytes.Equal(got, want) {
			t.Errorf("got %q, want %q", got, want)
		}
	}
}

func FuzzDecode(f *testing.F) {
	f.Add(Bundle(1, Append(nil, "/a", Int(1), Float(2), String("x")), Bundle(9, raw("bZf", "\x00\x00\x00\x01x\x00\x00\x00"+five))))
	f.Add(raw("hdcTI[N]", string(binary.BigEndian.AppendUint64(make([]byte, 12), 1))))
	f.Fuzz(func(t *testing.T, packet []byte) {
		all, _ := decodeAll(packet)
		for _, m := range all {
			if len(m.Address) > MaxAddress || len(m.Args) > MaxArgs || slices.ContainsFunc(m.Args, func(a Arg) bool { return len(a.Text) > MaxText }) {
				t.Fatalf("%v is beyond the limits", m)
			}
			again, err := decodeAll(Append(nil, m.Address, m.Args...))
			if err != nil || again[0].Address != m.Address || len(again[0].Args) != len(m.Args) {
				t.Fatalf("%v came back as %v, %v", m, again, err)
			}
		}
	})
}
