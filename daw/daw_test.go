// Package daw_test writes the files for DAWs and controllers from the
// parameter table, and fails when those in the repository have fallen behind.
package daw_test

import (
	"encoding/json"
	"flag"
	"fmt"
	"os"
	"regexp"
	"slices"
	"strings"
	"testing"

	"github.com/vibfx/vibfx/effect"
	"github.com/vibfx/vibfx/internal/plugin"
	"github.com/vibfx/vibfx/presets"
)

var update = flag.Bool("update", false, "rewrite the files")

func TestFilesFollowTheParameterTable(t *testing.T) {
	layout, err := json.MarshalIndent(stageLayout(), "", "  ")
	if err != nil {
		t.Fatal(err)
	}
	for path, want := range map[string]string{
		"vibfx.ReaperOSC":             reaperPatterns(),
		"vibfx.jsfx":                  jsfx(),
		"open-stage-control.json":     string(layout) + "\n",
		"../control/maps/reaper.toml": reaperMap(),
		"../control/maps/bitwig.toml": bitwigMap(),
		"../control/maps/ardour.toml": ardourMap(t),
	} {
		if *update {
			if err := os.WriteFile(path, []byte(want), 0o666); err != nil {
				t.Fatal(err)
			}
		}
		if got, err := os.ReadFile(path); err != nil || strings.ReplaceAll(string(got), "\r\n", "\n") != want {
			t.Errorf("%s is out of date (%v); run: go test ./daw -update", path, err)
		}
	}
}

func reaperPatterns() string {
	return fmt.Sprintf(`# Makes REAPER send the tempo and the first effect of track 1, and nothing else.
# For "vibfx live --map reaper"; see docs/osc.md.

DEVICE_TRACK_COUNT 1
DEVICE_FX_COUNT 1
DEVICE_FX_PARAM_COUNT %d

DEVICE_TRACK_FOLLOWS DEVICE
DEVICE_TRACK_BANK_FOLLOWS DEVICE
DEVICE_FX_FOLLOWS DEVICE

TEMPO f/tempo/raw
FX_NAME s/track/@/fx/@/name
FX_PARAM_VALUE n/track/@/fx/@/fxparam/@/value

# Lets vibfx ask for everything again when it starts.
ACTION t/action/@
`, len(effect.Params()))
}

func jsfx() string {
	var b strings.Builder
	b.WriteString("desc:vibfx remote\n// Sliders for \"vibfx live --map reaper\"; see docs/osc.md. Sound passes untouched.\n")
	b.WriteString("// The tempo comes from the project; its hidden slider only keeps the numbering.\n\n")
	for i, p := range effect.Params() {
		s, step, name := p.Spec(), "0.01", label(p)
		if s.Choices != nil {
			step = "1{" + strings.Join(s.Choices, ",") + "}"
		} else if s.Max-s.Min >= 100 {
			step = "1"
		}
		if p == effect.Tempo {
			name = "-" + name
		}
		fmt.Fprintf(&b, "slider%d:%g<%g,%g,%s>%s\n", i+1, s.Default, s.Min, s.Max, step, name)
	}
	return b.String() + "\nin_pin:none\nout_pin:none\n"
}

func label(p effect.Param) string {
	if unit := p.Spec().Unit; unit != "" {
		return fmt.Sprintf("%s (%s)", p, unit)
	}
	return p.String()
}

const unused effect.Param = -1

// addressMap writes a map whose knobs are numbered from first. A knob
// whose parameter is unused keeps its number.
func addressMap(about string, guards []string, refresh, knobFormat string, first int, knobs []effect.Param) string {
	var b strings.Builder
	fmt.Fprintf(&b, "# %s\n# To change it, copy this file and give the copy to --map.\nversion = 2\n\n", about)
	fmt.Fprintf(&b, "refresh = { %s }\n\nguard = [\n", refresh)
	for _, guard := range guards {
		fmt.Fprintf(&b, "  { %s, contains = \"vibfx\" },\n", guard)
	}
	b.WriteString("]\n\n")
	b.WriteString("route = [\n  { address = \"/tempo/raw\", parameter = \"tempo\", always = true },\n")
	for i, p := range knobs {
		if p != unused {
			fmt.Fprintf(&b, "  { %s, parameter = %q },\n", fmt.Sprintf(knobFormat, first+i), p)
		}
	}
	return b.String() + "]\n"
}

func reaperMap() string {
	sliders := effect.Params()
	sliders[effect.Tempo] = unused
	return addressMap("REAPER, with daw/vibfx.jsfx as the first effect of track 1.", []string{`address = "/track/1/fx/1/name"`},
		`address = "/action/41743", port = 8000`, // "Control surface: refresh all surfaces"
		`address = "/track/1/fx/1/fxparam/%d/value", range = [0, 1]`, 1, sliders)
}

func bitwigMap() string {
	return addressMap("Bitwig Studio with DrivenByMoss at low resolution: a device named vibfx, and its page of that name if it has one.",
		[]string{`address = "/device/name"`, `address = "/device/page/selected/name", listed_at = "/device/page/*/name"`},
		`address = "/refresh", port = 8000`,
		`address = "/device/param/%d/value", range = [0, 127]`, 1,
		[]effect.Param{effect.Strip, effect.Rate, effect.Extent, effect.Shape, effect.Delay, effect.Attack, effect.Variation, effect.Tremolo})
}

// Ardour counts the plugin's control inputs from 1, in the order of its ports.
func ardourMap(t *testing.T) string {
	files, err := plugin.Turtle("0.1.0")
	if err != nil {
		t.Fatal(err)
	}
	mono, _, _ := strings.Cut(string(files["vibfx.ttl"]), "<urn:vibfx:stereo>")
	var knobs []effect.Param
	for _, port := range regexp.MustCompile(`InputPort , lv2:ControlPort ;\s+lv2:index \d+ ;\s+lv2:symbol "(\w+)"`).FindAllStringSubmatch(mono, -1) {
		p, ok := effect.LookupParam(port[1])
		if !ok {
			p = unused
		}
		knobs = append(knobs, p)
	}
	return addressMap("Ardour, with the vibfx plugin first on the selected strip.", []string{`address = "/select/plugin/name"`},
		`address = "/set_surface/feedback", value = 8192, port = 3819`, // report the selected strip
		`address = "/select/plugin/parameter", index = [%d], range = [0, 1]`, 1, knobs)
}

// A widget holds those properties of Open Stage Control's that we set.
type widget struct {
	Type       string   `json:"type"`
	ID         string   `json:"id"`
	Address    string   `json:"address,omitempty"`
	Label      string   `json:"label,omitempty"`
	Value      string   `json:"value,omitempty"`
	Mode       string   `json:"mode,omitempty"`
	Layout     string   `json:"layout,omitempty"`
	Horizontal bool     `json:"horizontal,omitempty"`
	Expand     bool     `json:"expand,omitempty"`
	Width      int      `json:"width,omitempty"`
	Range      *limits  `json:"range,omitempty"`
	Values     *menu    `json:"values,omitempty"`
	Default    *float64 `json:"default,omitempty"`
	Widgets    []widget `json:"widgets,omitempty"`
}

type limits struct {
	Min float64 `json:"min"`
	Max float64 `json:"max"`
}

// A menu sends the values behind its labels.
type menu struct {
	Labels []string        `json:"labels"`
	Values json.RawMessage `json:"values"`
}

func newMenu[T string | int](labels []string, values []T) *menu {
	text, _ := json.Marshal(values)
	return &menu{labels, text}
}

type session struct {
	CreatedWith string `json:"createdWith"`
	Version     string `json:"version"`
	Type        string `json:"type"`
	Content     widget `json:"content"`
}

func stageLayout() session {
	var names []string
	for _, p := range presets.Builtin() {
		names = append(names, p.Name)
	}
	var meters []widget
	for _, m := range [][2]string{{"pitch", "Hz"}, {"rate", "Hz"}, {"extent", "cents"}, {"level", "dB"}} {
		id := "meter_" + m[0]
		meters = append(meters,
			widget{Type: "variable", ID: id, Address: "/vibfx/meter/" + m[0]},
			widget{Type: "text", ID: id + "_text", Expand: true, Value: fmt.Sprintf("%s #{Number(@{%s} || 0).toFixed(1)} %s", m[0], id, m[1])})
	}
	rows := []widget{
		row("meters", meters...),
		row("presets", widget{Type: "switch", ID: "preset", Address: "/vibfx/preset", Layout: "horizontal", Expand: true, Values: newMenu(names, names)}),
	}
	for _, p := range slices.DeleteFunc(effect.Params(), func(p effect.Param) bool { return p == effect.Bypass }) {
		rows = append(rows, paramRow(p))
	}
	rows = append(rows, row("buttons", button("bypass", "bypass", "toggle"), button("retrigger", "retrigger", "push"),
		button("preset/previous", "previous", "push"), button("preset/next", "next", "push"), button("tap", "tap", "push"), button("state", "refresh", "tap")))
	return session{"Open Stage Control", "1.26.2", "session", widget{Type: "root", ID: "root", Layout: "vertical", Widgets: rows}}
}

func row(id string, widgets ...widget) widget {
	return widget{Type: "panel", ID: id, Layout: "horizontal", Expand: true, Widgets: widgets}
}

func button(name, label, mode string) widget {
	return widget{Type: "button", ID: strings.ReplaceAll(name, "/", "_"), Address: "/vibfx/" + name, Label: label, Mode: mode, Expand: true}
}

func paramRow(p effect.Param) widget {
	s := p.Spec()
	caption := widget{Type: "text", ID: s.Name + "_text", Width: 160, Value: s.Name}
	w := widget{ID: s.Name, Address: "/vibfx/" + s.Name, Expand: true, Default: &s.Default}
	if s.Choices == nil {
		w.Type, w.Horizontal, w.Range = "fader", true, &limits{s.Min, s.Max}
		caption.Value = strings.TrimSpace(fmt.Sprintf("%s #{Number(@{%s}).toFixed(2)} %s", s.Name, s.Name, s.Unit))
	} else {
		indices := make([]int, len(s.Choices))
		for i := range indices {
			indices[i] = i
		}
		w.Type, w.Layout, w.Values = "switch", "horizontal", newMenu(s.Choices, indices)
	}
	return row(s.Name+"_row", caption, w)
}
