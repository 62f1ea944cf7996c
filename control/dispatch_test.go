package control

import (
	"fmt"
	"math"
	"slices"
	"strings"
	"testing"

	"github.com/vibfx/vibfx/effect"
	"github.com/vibfx/vibfx/internal/format/osc"
	"github.com/vibfx/vibfx/presets"
)

func newTestConsole() *Console { return NewConsole(nil, presets.Builtin()) }

func newRecordedConsole() *Console {
	c := newTestConsole()
	c.recorder = &recorder{sampleRate: 1, frames: func() int64 { return 0 }}
	return c
}

// message reads "/address 1 word", with numbers as floats and 'quoted' ones as text.
func message(text string) osc.Message {
	words := strings.Fields(text)
	m := osc.Message{Address: words[0]}
	for _, word := range words[1:] {
		a := osc.String(strings.Trim(word, "'"))
		if v, err := number(osc.String(word)); err == nil {
			a = osc.Float(v)
		} else if word == "NaN" {
			a = osc.Float(math.NaN())
		}
		m.Args = append(m.Args, a)
	}
	return m
}

func decoded(packet []byte) (text string) {
	_ = new(osc.Decoder).Decode(packet, func(m osc.Message) { text = m.String() })
	return text
}

// outcome dispatches messages, parted by ";", and lists the changes that a
// recording would hold, or the preset that they come to, and then the replies.
func outcome(messages string, maps ...*Map) string {
	c := newRecordedConsole()
	d := newDispatcher(c, maps, nil)
	for text := range strings.SplitSeq(messages, ";") {
		d.dispatch(message(text), &peer{})
	}
	d.releaseHeld()
	return changes(c, d.takeReplies())
}

func changes(c *Console, replies []reply) string {
	var words []string
	for _, p := range c.recorder.pending {
		if p.param == retrigger {
			words = append(words, retriggerName)
		} else if c.Preset() == "" || p.param >= effect.Tempo {
			words = append(words, fmt.Sprintf("%s=%s", p.param, p.param.Format(p.value)))
		}
	}
	words = append(words, c.Preset())
	for _, r := range replies {
		words = append(words, decoded(r.packet))
	}
	return strings.Join(slices.DeleteFunc(words, func(w string) bool { return w == "" }), " ")
}

func checkOutcomes(t *testing.T, cases map[string]string, maps ...*Map) {
	t.Helper()
	for messages, want := range cases {
		if got := outcome(messages, maps...); got != want {
			t.Errorf("%s: got %q, want %q", messages, got, want)
		}
	}
}

func TestAddresses(t *testing.T) {
	checkOutcomes(t, map[string]string{
		"/vibfx/rate 6":                     "rate=6",
		"/vibfx/rate 99":                    "rate=12",
		"/vibfx/rate '6.5'":                 "rate=6.5",
		"/vibfx/rate '6,5'":                 "rate=6.5",
		"/vibfx/rate 99Hz":                  "rate=12",
		"/vibfx/gain -Inf":                  "gain=-24",
		"/vibfx/rate NaN; /vibfx/rate fast": "",
		"/vibfx/rate/norm NaN":              "",
		"/vibfx/extent/norm 0.25":           "extent=50",
		"/vibfx/strip/norm -3":              "strip=-1",
		"/vibfx/shape Saw":                  "shape=saw",
		"/vibfx/shape 2":                    "shape=square",
		"/vibfx/shape/norm 1":               "shape=natural",
		"/vibfx/sync 1/8t":                  "sync=1/8t",
		"/vibfx/bypass true":                "bypass=on",
		"/vibfx/bypass 127":                 "bypass=on",
		"/rate 6; /vibfx/rate/z 1":          "",
		"/vibfx/meter/rate 6":               "",
		"/vibfx/{delay,attack} 0":           "delay=0 attack=0",
		"/vibfx/retrigger":                  "retrigger",
		"/vibfx/retrigger 1":                "retrigger",
		"/vibfx/retrigger 0":                "",
		"/vibfx/state 0":                    "",
		"/vibfx/r*":                         "/vibfx/rate 5.5",
		"/vibfx/extent/norm":                "/vibfx/extent/norm 0.2",
		"/vibfx/meter/level":                "/vibfx/meter/level -120",
		"/vibfx/preset OPERA":               "opera",
		"/vibfx/preset 2; /vibfx/preset":    `pop /vibfx/preset "pop"`,
		"/vibfx/preset '4'":                 "opera",
		"/vibfx/preset -1; /vibfx/preset 1e30; /vibfx/preset NaN":              "",
		"/vibfx/preset ../presets/testdata/version1.toml":                      "",
		"/vibfx/tempo 90; /vibfx/gain -6; /vibfx/bypass 1; /vibfx/preset enka": "tempo=90 gain=-6 bypass=on enka",
	})
}

func TestButtons(t *testing.T) {
	checkOutcomes(t, map[string]string{
		"/vibfx/preset/next":                                            "straight",
		"/vibfx/preset/previous":                                        "synth",
		"/vibfx/preset synth; /vibfx/preset/next":                       "straight",
		"/vibfx/preset pop; /vibfx/preset/next 1; /vibfx/preset/next 0": "ballad",
		"/vibfx/preset pop; /vibfx/rate 9; /vibfx/preset/previous":      "subtle",
		"/vibfx/bypass/toggle 1; /vibfx/bypass/toggle 0":                "bypass=on",
		"/vibfx/bypass 1; /vibfx/bypass/toggle":                         "bypass=off",
		"/vibfx/bypass/* 1":                                             "bypass=on",
		"/vibfx/tap; /vibfx/tap 0":                                      "",
	})
}

func TestEchoOfTheStateChangesNothing(t *testing.T) {
	for _, p := range presets.Builtin() {
		c := NewConsole(p.Values, presets.Builtin())
		d := newDispatcher(c, nil, nil)
		d.dispatch(message("/vibfx/state"), &peer{})
		replies := d.takeReplies()
		if len(replies) != 1+2*len(effect.Params()) {
			t.Fatalf("%d replies", len(replies))
		}
		for _, r := range replies {
			_ = new(osc.Decoder).Decode(r.packet, func(m osc.Message) { d.dispatch(m, &peer{}) })
		}
		if c.Preset() != p.Name {
			t.Errorf("%s became %v", p.Name, c.values)
		}
	}
}

func loadMap(t testing.TB, name string) *Map {
	t.Helper()
	m, err := LoadMap(name)
	if err != nil {
		t.Fatal(err)
	}
	return m
}

func TestMapOfVersion1(t *testing.T) {
	checkOutcomes(t, map[string]string{
		"/knob 2 a 127":   "extent=200",
		"/knob '2' a 500": "extent=200",
		"/knob 1 a 127; /knob 2 b 127; /knob 2 a":   "",
		"/track/7/pedal 0.25":                       "rate=6.25",
		"/track/7/pedal/z 1":                        "",
		"/bpm 93.5":                                 "tempo=93.5",
		"/pad/1 1; /pad/2 0":                        "opera",
		"/pad/2; /pad/3 0":                          "shape=saw",
		"/pad/3":                                    "retrigger",
		"/wheel 0.2":                                "pop",
		"/device EQ; /knob 2 a 0; /bpm 80":          "tempo=80",
		"/device EQ; /device my-voice; /pad/2 1":    "shape=saw",
		"/device EQ; /vibfx/rate 7; /track/1/pedal": "rate=7",
	}, loadMap(t, "testdata/version1.toml"))
}

func TestBuiltinMaps(t *testing.T) {
	checkOutcomes(t, map[string]string{
		"/track/1/fx/1/fxparam/4/value 0.5; /tempo/raw 88":                       "extent=100 tempo=88",
		"/track/1/fx/1/fxparam/4/value/str '9'; /track/2/fx/1/fxparam/4/value 1": "",
		"/track/1/fx/1/name ReaEQ; /track/1/fx/1/fxparam/4/value 1":              "",
	}, loadMap(t, "REAPER"))
	checkOutcomes(t, map[string]string{
		"/device/name vibfx; /device/param/3/value 127; /tempo/raw 88": "extent=200 tempo=88",
	}, loadMap(t, "bitwig"))
	checkOutcomes(t, map[string]string{
		"/select/plugin/parameter 5 0.5; /tempo/raw 88":         "extent=100 tempo=88",
		"/select/plugin/name ''; /select/plugin/parameter 14 0": "",
		// As Ardour 7.3 sends them.
		"/select/plugin/parameter 4 0.57983196; /select/plugin/parameter 6 0.7; /select/plugin/parameter 14 0.2607143": "rate=7 shape=saw tempo=93",
	}, loadMap(t, "ardour"))
}

func TestMapMistakes(t *testing.T) {
	const head = "[[route]]\naddress = '/a'\n"
	for text, want := range map[string]string{
		"":                           "f: no [[route]]",
		"version = 3":                "f:1: format version 3 needs a newer vibfx",
		"[[routes]]":                 `f:1: unknown key "routes"; did you mean "route"?`,
		head:                         "f:1: this route has no parameter",
		head + "parameterr = 'rate'": `f:3: unknown key "parameterr"; did you mean "parameter"?`,
		head + "parameter = 'rat'":   `f:3: unknown parameter "rat"; did you mean "rate"?`,
		head + "parameter = 'rate'\nrange = [1, 1]":  "f:4: range is two different values",
		head + "parameter = 'rate'\nrange = [0,inf]": `f:4: "inf" is not a usable number`,
		head + "parameter = 'rate'\nonto = [4, 7]":   "f:4: onto needs",
		head + "parameter = 'shape'\nvalue = 'sqr'":  "f:4: shape is one of",
		"[[route]]\naddress = 'a'":                   "f:2: an address starts with a slash",
	} {
		if _, err := parseMap("f", text); err == nil || !strings.HasPrefix(err.Error(), want) {
			t.Errorf("%q: got %v, want %s", text, err, want)
		}
	}
}

// FuzzDispatch holds that no map and no packet leads to an invalid setting.
func FuzzDispatch(f *testing.F) {
	const route = "route = [{address = '/k*', index = [1], range = [0, 9], onto = [1, 2], parameter = 'rate'}]"
	f.Add(route, osc.Append(nil, "/k", osc.Int(1), osc.Float(3)))
	f.Add("", osc.Bundle(1, osc.Append(nil, "/vibfx//*", osc.String("1")), osc.Append(nil, "/vibfx/state")))
	bank := presets.Builtin()
	f.Fuzz(func(t *testing.T, mapText string, packet []byte) {
		var maps []*Map
		if m, err := parseMap("f", mapText); err == nil {
			maps = append(maps, m)
		}
		d := newDispatcher(NewConsole(nil, bank), maps, &monitor{})
		_ = new(osc.Decoder).Decode(packet, func(m osc.Message) { d.dispatch(m, &peer{}) })
		for _, param := range effect.Params() {
			if v := d.console.Get(param); v != param.Clamp(v) {
				t.Fatalf("%s is %g", param, v)
			}
		}
		if len(d.replies) > maxReplies {
			t.Fatalf("%d replies", len(d.replies))
		}
	})
}
