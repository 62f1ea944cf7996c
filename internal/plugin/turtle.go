package plugin

import (
	"bytes"
	"embed"
	"fmt"
	"strconv"
	"strings"
	"text/template"

	"github.com/vibfx/vibfx/effect"
	"github.com/vibfx/vibfx/presets"
)

//go:embed turtle/*.ttl
var templates embed.FS

// highestSampleRate is the engine's, and gives the latency port its maximum.
const highestSampleRate = 384000

var units = map[string]string{"Hz": "hz", "cents": "cent", "ms": "ms", "dB": "db", "BPM": "bpm"}

// The templates' view of the bundle.
type (
	bundleView struct {
		Minor, Micro int
		Plugins      []pluginView
		Presets      []presetView
	}
	pluginView struct {
		Kind
		Audio                    []audioView
		LatencyPort, EnabledPort int
		MaxLatency               int
		Params                   []paramView
	}
	audioView struct {
		Index                   int
		Direction, Symbol, Name string
	}
	paramView struct {
		effect.Spec
		Index   int
		LV2Unit string
	}
	presetView struct {
		Name, Description string
		Values            map[string]float64
	}
)

// Turtle returns the bundle's description by file name, for a release such as "1.2.0".
func Turtle(release string) (map[string][]byte, error) {
	bundle, err := viewBundle(release)
	if err != nil {
		return nil, err
	}
	all, err := template.New("").Funcs(template.FuncMap{
		"quote":  quote,
		"number": func(v float64) string { return strconv.FormatFloat(v, 'f', -1, 64) },
		"title":  func(s string) string { return strings.ToUpper(s[:1]) + s[1:] },
	}).ParseFS(templates, "turtle/*.ttl")
	if err != nil {
		return nil, err
	}
	files := map[string][]byte{}
	for _, t := range all.Templates() {
		var text bytes.Buffer
		if err := t.Execute(&text, bundle); err != nil {
			return nil, err
		}
		files[t.Name()] = text.Bytes()
	}
	return files, nil
}

func viewBundle(release string) (bundleView, error) {
	var major, minor, micro int
	if _, err := fmt.Sscanf(release, "%d.%d.%d", &major, &minor, &micro); err != nil {
		return bundleView{}, fmt.Errorf("release %q is not MAJOR.MINOR.MICRO", release)
	}
	// LV2 has no major number, and hosts may hide a plugin whose minor or micro is odd.
	bundle := bundleView{Minor: 2 * (100*major + minor), Micro: 2 * micro}
	for _, k := range Kinds {
		bundle.Plugins = append(bundle.Plugins, k.view())
	}
	for _, p := range presets.Builtin() {
		values := map[string]float64{}
		for param, v := range p.Settings() {
			values[param.String()] = v
		}
		bundle.Presets = append(bundle.Presets, presetView{p.Name, p.Description, values})
	}
	return bundle, nil
}

func (k Kind) view() pluginView {
	v := pluginView{
		Kind: k, LatencyPort: k.latencyPort(), EnabledPort: k.enabledPort(),
		MaxLatency: int(k.Latency.Seconds() * highestSampleRate),
	}
	sides := []struct{ symbol, name string }{{"", ""}}
	if k.Channels == 2 {
		sides = []struct{ symbol, name string }{{"_left", " Left"}, {"_right", " Right"}}
	}
	for c, side := range sides {
		v.Audio = append(v.Audio,
			audioView{k.inputPort(c), "Input", "in" + side.symbol, "In" + side.name},
			audioView{k.outputPort(c), "Output", "out" + side.symbol, "Out" + side.name})
	}
	for _, p := range effect.Params() {
		v.Params = append(v.Params, paramView{p.Spec(), k.paramPort(p), units[p.Spec().Unit]})
	}
	return v
}

func quote(s string) string {
	return `"` + strings.NewReplacer(`\`, `\\`, `"`, `\"`, "\n", `\n`, "\r", `\r`).Replace(s) + `"`
}
