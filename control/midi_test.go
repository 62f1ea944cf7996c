package control

import (
	"encoding/hex"
	"math"
	"os"
	"strings"
	"testing"
	"time"

	"github.com/vibfx/vibfx/effect"
)

// checkMIDI sends each case's messages, in hex and parted by spaces, and compares as outcome does.
func checkMIDI(t *testing.T, cases map[string]string, maps ...*Map) {
	t.Helper()
	for messages, want := range cases {
		c := newRecordedConsole()
		m := NewMIDI(c, nil)
		m.SetMaps(maps...)
		for text := range strings.FieldsSeq(messages) {
			m.Receive("pedal", must(hex.DecodeString(text)), 0)
		}
		if got := changes(c, nil); got != want {
			t.Errorf("%s: got %q, want %q", messages, got, want)
		}
	}
}

func TestMIDIWithNoMap(t *testing.T) {
	checkMIDI(t, map[string]string{
		"b04c7f b54d00 bf4e7f": "rate=12 extent=0 delay=2000",
		"b0017f":               "extent=200",
		"b00b40":               "extent=100.787",
		"b05040":               "bypass=on",
		"b0507f b0503f":        "bypass=off",
		"c904":                 "opera",
		"c07f b0077f 903c7f e07f7f fa b0 b00b 0b7f b00bff f07e7ff7": "",
	})
}

func TestMapOfVersion2(t *testing.T) {
	m := loadMap(t, "testdata/version2.toml")
	checkMIDI(t, map[string]string{
		"b10b23":                      "rate=4.75",
		"b10b7f":                      "rate=7",
		"b10b00":                      "rate=4",
		"b00b7f":                      "extent=200", // another channel, so the default
		"b00440":                      "delay=1000.061",
		"b00440 b02401":               "delay=1000.183",
		"b0047f b0247f":               "delay=2000",
		"b0407f":                      "extent=90",
		"b0407f b04000":               "extent=40",
		"b04000":                      "",
		"b0417f b04100":               "tremolo=3",
		"b0417f b04100 b0417f":        "tremolo=1",
		"b0427f b04200 b0427f":        "subtle",
		"b0427f b0427f b0427f":        "pop",      // a switch that sends no release
		"b04230 b04241 b04250 b0427f": "straight", // a pedal's one sweep
		"c004 b0437f":                 "ballad",
		"902401":                      "bypass=on",
		"902401 802440":               "bypass=off",
		"902501 902500":               "bypass=on",
		"d07f":                        "extent=100",
		"a03c7f":                      "extent=100",
		"e00040":                      "strip=0",
		"e00000":                      "strip=-1",
		"c064":                        "opera",
	}, m)
	checkOutcomes(t, map[string]string{
		"/switch 1; /switch 0":               "where=existing",
		"/device Voice; /page EQ; /knob 1":   "",
		"/device EQ; /page Vibrato; /knob 1": "",
		"/page EQ; /knob 1; /page Vibrato":   "extent=200",
		"/page EQ; /switch 1; /page Vibrato": "",
		"/bank A; /knob 1":                   "extent=200",
		"/banks/2 Voice; /bank A; /knob 1":   "",
	}, m)
}

func TestMIDIRouteMistakes(t *testing.T) {
	for keys, want := range map[string]string{
		`midi = "controler"`:                          `did you mean "controller"?`,
		`midi = "controller"`:                         "no number",
		`midi = "note", number = 128`:                 "number is a whole number from 0 to 127",
		`midi = "note", channel = 0`:                  "channel is a whole number from 1 to 16",
		`midi = "note", bits = 14`:                    "only for a controller",
		`midi = "controller", number = 43, bits = 14`: "only controllers 0 to 31",
		`midi = "pitch-bend", number = 1`:             "has no number",
		`midi = "note", mode = "togle"`:               `did you mean "toggle"?`,
		`midi = "program", mode = "momentary"`:        "no release",
		`midi = "note", address = "/a"`:               `unknown key "address"`,
		`mid = "note"`:                                `did you mean "midi"?`,
	} {
		_, err := parseMap("f", `route = [{ parameter = "rate", `+keys+" }]")
		if err == nil || !strings.HasPrefix(err.Error(), "f:1: ") || !strings.Contains(err.Error(), want) {
			t.Errorf("%s: got %v, want %s", keys, err, want)
		}
	}
}

func TestClockSetsTheTempoThroughJitter(t *testing.T) {
	const buffer = 256.0 / 48000 // a JACK server delivers ticks only once a buffer
	c := newTestConsole()
	m, now := NewMIDI(c, nil), 0.0
	for _, bpm := range []float64{93, 140.5, 20, 300, 72} {
		moves, last := 0, 0.0
		for tick := range 16 * ticksPerBeat {
			now += 60 / bpm / ticksPerBeat
			m.Receive("drums", []byte{0xf8}, time.Duration(math.Ceil(now/buffer)*buffer*1e9))
			if tempo := c.Get(effect.Tempo); tempo != last && tick > 6*ticksPerBeat {
				moves++
			}
			last = c.Get(effect.Tempo)
		}
		if math.Abs(last-bpm) > 0.002*bpm || moves > 0 {
			t.Errorf("%g BPM read as %g, and moved %d times once settled", bpm, last, moves)
		}
	}
}

func TestTapTempo(t *testing.T) {
	for _, c := range []struct {
		ms   []int
		want float64
	}{
		{[]int{0}, 120},
		{[]int{0, 600}, 100},
		{[]int{0, 20, 590, 1210, 1215, 1800}, 100}, // uneven, on a switch that bounces
		{[]int{0, 600, 1200, 2400}, 100},           // one was missed
		{[]int{0, 600, 1200, 3000, 3400, 3800}, 150},
		{[]int{0, 600, 9000, 9750}, 80},
	} {
		console, start := newTestConsole(), time.Now()
		for _, ms := range c.ms {
			console.tap(start.Add(time.Duration(ms) * time.Millisecond))
		}
		if got := console.Get(effect.Tempo); got != c.want {
			t.Errorf("taps at %v: %g BPM, want %g", c.ms, got, c.want)
		}
	}
}

// FuzzMIDI holds that no map and no bytes lead to an invalid setting.
func FuzzMIDI(f *testing.F) {
	f.Add(string(must(os.ReadFile("testdata/version2.toml"))), []byte{3, 0xb0, 4, 9, 3, 0xb0, 36, 1, 2, 0xc0, 100, 1, 0xf8})
	f.Fuzz(func(t *testing.T, mapText string, stream []byte) {
		c := newTestConsole()
		m := NewMIDI(c, nil)
		m.router.monitor = &monitor{}
		if parsed, err := parseMap("f", mapText); err == nil {
			m.SetMaps(parsed)
		}
		for len(stream) > 0 {
			n := min(int(stream[0]%5), len(stream)-1)
			m.Receive("", stream[1:1+n], time.Duration(stream[0])*time.Millisecond)
			stream = stream[1+n:]
		}
		for _, param := range effect.Params() {
			if v := c.Get(param); v != param.Clamp(v) {
				t.Fatalf("%s is %g", param, v)
			}
		}
	})
}
