package score

import (
	"bytes"
	"encoding/binary"
	"math"
	"reflect"
	"runtime"
	"slices"
	"strings"
	"testing"

	"gitlab.com/gomidi/midi/midimessage/channel"
	"gitlab.com/gomidi/midi/smf/smfreader"

	"github.com/vibfx/vibfx/internal/pitch"
)

// smf frames tracks as a format 1 file of 96 ticks a beat.
func smf(tracks ...string) []byte {
	out := []byte("MThd\x00\x00\x00\x06\x00\x01\x00" + string(rune(len(tracks))) + "\x00\x60")
	for _, t := range tracks {
		t += "\x00\xff\x2f\x00"
		out = append(binary.BigEndian.AppendUint32(append(out, "MTrk"...), uint32(len(t))), t...)
	}
	return out
}

const (
	// 120 BPM for a beat, then 60.
	tempi = "\x00\xff\x51\x03\x07\xa1\x20\x60\xff\x51\x03\x0f\x42\x40"
	// C4 and D4, a beat each, with running status carried over the lyrics, and a note-off with a velocity.
	sung   = "\x00\xff\x05\x02la\x00\x90\x3c\x64\x60\x3c\x00\x00\xff\x05\x02\x82\xe7\x00\x3e\x64\x60\x80\x3e\x21"
	chords = "\x00\xc1\x04\x00\x91\x30\x50\x00\x34\x50\x60\x30\x00\x00\x34\x00"
	bass   = "\x00\x92\x24\x50\x60\x24\x00"
	drums  = "\x00\x99\x24\x50\x10\x24\x00"
)

func melodyOf(t *testing.T, data []byte, part Part) *Melody {
	t.Helper()
	f, err := Parse(data)
	if err != nil {
		t.Fatal(err)
	}
	m, err := f.Melody(part)
	if err != nil {
		t.Fatal(err)
	}
	return m
}

func TestMelodyFollowsTheTempoMap(t *testing.T) {
	plain := smf(tempi, bass, chords, sung, drums)
	for name, data := range map[string][]byte{
		"plain":         plain,
		"padded":        slices.Concat(plain, make([]byte, 21)),
		"RIFF":          slices.Concat([]byte("RIFF\x00\x00\x00\x00RMIDdata\x00\x00\x00\x00"), plain),
		"foreign chunk": slices.Concat(plain[:14], []byte("XFIH\x00\x00\x00\x01?"), plain[14:]),
	} {
		m := melodyOf(t, data, Part{})
		want := []Note{{60, 0, 0.5, 120, false, 0, 96}, {62, 0.5, 1.5, 60, false, 96, 192}}
		if m.Part != (Part{4, 1}) || !slices.Equal(m.Notes, want) {
			t.Errorf("%s: %v has %v, want %v", name, m, m.Notes, want)
		}
	}
}

func TestTimeCode(t *testing.T) {
	data := smf(tempi, bass)
	data[12], data[13] = 0xE7, 40 // milliseconds
	if n := melodyOf(t, data, Part{}).Notes[0]; math.Abs(n.End-0.096) > 1e-9 {
		t.Errorf("the note ends at %g s", n.End)
	}
}

func TestRefusals(t *testing.T) {
	for want, c := range map[string]struct {
		data []byte
		part Part
	}{
		"1, channel 2 is polyphonic": {smf(chords), Part{}},
		"no track has any notes":     {smf(tempi), Part{}},
		"track 1 is empty":           {smf(tempi, sung), Part{Track: 1}},
		"no track 3":                 {smf(tempi, sung), Part{Track: 3}},
		"no notes but drums":         {smf(drums), Part{}},
		"not a MIDI file":            {[]byte("RIFF"), Part{}},
		"track 2: it is cut short":   {smf(tempi, sung)[:55], Part{}},
		"no event starts":            {smf("\x00\xf4\x00"), Part{}},
		"value over 127":             {smf("\x00\x90\x3c\x90"), Part{}},
		"cut short":                  {smf("\x00\xff\x05\xff\xff\xff\x7f"), Part{}},
		"lasts over 4 hours":         {smf("\x00\x90\x3c\x64\xff\xff\xff\x7f\x3c\x00"), Part{}},
	} {
		f, err := Parse(c.data)
		if err == nil {
			_, err = f.Melody(c.part)
		}
		if err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("got %v, want %q", err, want)
		}
	}
}

func slide(seconds float64) float64 { return -350 + 300*seconds }

func TestBendKeepsEverythingElse(t *testing.T) {
	m := melodyOf(t, smf(tempi, sung, chords), Part{})
	bent, err := m.Bend(slide, 0)
	if err != nil || bent.Semitones != 4 || bent.Warnings != nil {
		t.Fatalf("range %d, %v, %v", bent.Semitones, bent.Warnings, err)
	}
	again, err := Parse(bent.Bytes())
	if err != nil {
		t.Fatal(err)
	}
	for i, track := range again.tracks {
		got := slices.DeleteFunc(slices.Collect(track.events), func(e event) bool { return e.kind() == pitchBend || e.kind() == controlChange })
		if want := slices.Collect(m.file.tracks[i].events); !reflect.DeepEqual(got, want) || track.end != m.file.tracks[i].end {
			t.Errorf("got  %v\nwant %v", got, want)
		}
	}
}

func TestAnotherReaderHearsTheBend(t *testing.T) {
	// The melody has a bend and a range of its own, which must not survive.
	m := melodyOf(t, smf(tempi, "\x00\xb0\x65\x00\x00\x64\x00\x00\x06\x0c\x00\xe0\x00\x50"+sung), Part{})
	bent, err := m.Bend(slide, 0)
	if err != nil || len(bent.Warnings) != 1 {
		t.Fatal(bent.Warnings, err)
	}
	var tick int64
	var semitones, cents float64
	reader, bends := smfreader.New(bytes.NewReader(bent.Bytes())), 0
	for message, err := reader.Read(); err == nil; message, err = reader.Read() {
		if reader.Track() == 1 {
			tick += int64(reader.Delta())
		}
		switch message := message.(type) {
		case channel.ControlChange:
			if message.Controller() == dataEntry {
				semitones += float64(message.Value())
			}
			continue
		case channel.Pitchbend:
			cents, bends = float64(message.Value())/bendCentre*100*semitones, bends+1
		case channel.NoteOn:
		default:
			continue
		}
		if want := slide(m.clock.seconds(tick)); tick < 192 && math.Abs(cents-want) > 0.1 {
			t.Fatalf("tick %d: %.2f cents, want %.2f", tick, cents, want)
		}
	}
	if bends != 193 || cents != 0 {
		t.Errorf("%d bends, ending on %g cents", bends, cents)
	}
}

func TestBendLeavesASharedChannel(t *testing.T) {
	m := melodyOf(t, smf("\x00\xc0\x34\x00\x90\x24\x50\x60\x24\x00", sung), Part{})
	bent, err := m.Bend(slide, 2)
	if err != nil || len(bent.Warnings) != 2 {
		t.Fatal(bent.Warnings, err)
	}
	for e := range bent.tracks[1].events {
		if e.on(0) {
			t.Fatalf("%v is still on the bass's channel", e)
		}
	}
	if first := slices.Collect(bent.tracks[1].events)[1]; first.status != programChange|1 || first.data[0] != 0x34 {
		t.Errorf("the melody starts with %v, not with its instrument", first)
	}
}

const title = "LIST\x10\x00\x00\x00INFOINAM\x04\x00\x00\x00Ave\x00"

func rmi(before string, midi []byte, after string) []byte {
	data := append(binary.LittleEndian.AppendUint32([]byte(before+"data"), uint32(len(midi))), midi...)
	data = slices.Concat([]byte("RMID"), data, make([]byte, len(midi)%2), []byte(after))
	return append(binary.LittleEndian.AppendUint32([]byte("RIFF"), uint32(len(data))), data...)
}

func TestRIFFKeepsItsOtherChunks(t *testing.T) {
	for _, track := range []string{sung, sung + "\x00\xc0\x01"} { // an odd and an even length
		for _, around := range [][2]string{{"", title}, {title, ""}, {"", ""}} {
			bent, err := melodyOf(t, rmi(around[0], smf(track), around[1]), Part{}).Bend(slide, 0)
			if want := rmi(around[0], bent.Bytes(), around[1]); err != nil || !bytes.Equal(bent.RIFF(), want) || bytes.Contains(bent.Bytes(), []byte("INAM")) {
				t.Errorf("got %q, %v, want %q", bent.RIFF(), err, want)
			}
		}
	}
}

func TestDataEntryKeepsItsParameter(t *testing.T) {
	const coarseTuning, cutoff = "\x00\xb0\x65\x00\x00\x64\x02", "\x00\xb0\x63\x01\x00\x62\x20"
	const later = "\x00\xb0\x06\x42"
	for name, c := range map[string]struct {
		data []byte
		want selection
	}{
		"registered":       {smf(coarseTuning + sung + later), selection{[4]byte{rpnNone, rpnNone, 2, 0}, false}},
		"unregistered":     {smf(cutoff + sung + later), selection{[4]byte{0x20, 1, rpnNone, rpnNone}, true}},
		"in another track": {smf(coarseTuning, sung+later), selection{[4]byte{rpnNone, rpnNone, 2, 0}, false}},
		"none":             {smf(sung + later), noSelection},
	} {
		bent, err := melodyOf(t, c.data, Part{}).Bend(slide, 0)
		if err != nil {
			t.Fatal(err)
		}
		got, entered := noSelection, false
		for e := range bent.tracks[len(bent.tracks)-1].events {
			if e.kind() == controlChange && !got.follow(e.data[0], e.data[1]) {
				entered = e.data == [2]byte{dataEntry, 0x42}
			}
		}
		if got != c.want || !entered {
			t.Errorf("%s: the value goes to %v, want %v", name, got, c.want)
		}
	}
}

func TestEachPortHasItsOwnChannels(t *testing.T) {
	for _, port := range []string{"\x00\xff\x21\x01\x01", "\x00\xff\x09\x01B"} {
		others := "\x00\xe0\x00\x50"
		for ch := range channels {
			others += string([]byte{0, noteOn | byte(ch), 36, 80, 16, 36, 0})
		}
		m := melodyOf(t, smf(others, port+sung), Part{})
		bent, err := m.Bend(slide, 0)
		if err != nil || bent.Warnings != nil || m.Part != (Part{2, 1}) {
			t.Fatal(m, bent.Warnings, err)
		}
		if !reflect.DeepEqual(slices.Collect(bent.tracks[0].events), slices.Collect(m.file.tracks[0].events)) {
			t.Error("the other port's track has changed")
		}
	}
}

func TestALargeFileTakesLittleMemory(t *testing.T) {
	for name, filler := range map[string]string{
		"notes": "\x00\x92\x24\x50\x01\x24\x00", "controllers": "\x00\xb0\x0b\x50\x00\x0b\x51",
		"tempi": "\x00\xff\x51\x03\x07\xa1\x20", "lyrics": "\x01\xff\x05\x03la ",
	} {
		data := smf(strings.Repeat(filler, 4<<20/len(filler)), sung)
		var before, after runtime.MemStats
		runtime.ReadMemStats(&before)
		bent, err := melodyOf(t, data, Part{}).Bend(slide, 0)
		if err != nil || len(bent.Bytes()) < len(data) {
			t.Fatal(name, err)
		}
		runtime.ReadMemStats(&after)
		if used := after.TotalAlloc - before.TotalAlloc; used > 12*uint64(len(data)) {
			t.Errorf("%s: %d bytes took %d", name, len(data), used)
		}
	}
}

func TestParseList(t *testing.T) {
	for _, text := range []string{"G4 A#4 C5", "(g4, bb4, c5)", "# verse\nG4 | B♭4\t# high\r\nB#4\n", "G4;A♯4;\"C5\""} {
		if notes, err := ParseList(text); err != nil || !slices.Equal(notes, []Note{{Key: 67}, {Key: 70}, {Key: 72}}) {
			t.Errorf("%q: %v, %v", text, notes, err)
		}
	}
	for _, text := range []string{"", "G", "H4", "G4 A#", "C44", "60", "♮"} {
		if notes, err := ParseList(text); err == nil {
			t.Errorf("%q gave %v", text, notes)
		}
	}
}

func FuzzParseList(f *testing.F) {
	f.Add("G4 A#4, B♭3 # so\nC-1")
	f.Fuzz(func(t *testing.T, text string) {
		notes, _ := ParseList(text)
		for _, n := range notes {
			if again, err := ParseList(pitch.NoteName(pitch.KeyCents(float64(n.Key)))); err != nil || again[0] != n {
				t.Fatalf("key %d came back as %v, %v", n.Key, again, err)
			}
		}
	})
}

func FuzzParse(f *testing.F) {
	f.Add(smf(tempi, sung, chords, drums))
	f.Add(rmi("", smf(sung), title))
	f.Add(smf("\x00\xf0\x02\x7e\xf7\x00\xb0\x65\x00\x00\xe0\x00\x50"+sung, sung))
	f.Fuzz(func(t *testing.T, data []byte) {
		file, err := Parse(data)
		if err != nil {
			return
		}
		if again, err := Parse(file.Bytes()); err != nil || !bytes.Equal(again.Bytes(), file.Bytes()) {
			t.Fatalf("written and read again: %v, %v", again, err)
		}
		m, err := file.Melody(Part{})
		if err != nil || m.Notes[len(m.Notes)-1].End > 60 {
			return
		}
		if bent, err := m.Bend(slide, 0); err == nil {
			if _, err := Parse(bent.RIFF()); err != nil {
				t.Fatal(err)
			}
		}
	})
}
