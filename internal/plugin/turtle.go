package plugin

import (
	"fmt"

	"github.com/vibfx/vibfx/effect"
)

// highestSampleRate is the engine's, and gives the latency port its maximum.
const highestSampleRate = 384000

var units = map[string]string{"Hz": "hz", "cents": "cent", "ms": "ms", "dB": "db", "BPM": "bpm"}

// The templates' view of the bundle.
type (
	bundleView struct {
		Library      string
		Minor, Micro int
		Plugins      []pluginView
		Presets      []preset
	}
	pluginView struct {
		Kind
		Audio                    []audioView
		LatencyPort, EnabledPort int
		MaxLatency               int
		Controls                 []controlView
	}
	audioView struct {
		Index                                int
		Direction, Symbol, Name, Side, Group string
	}
	controlView struct {
		Control
		Index    int
		LV2Unit  string
		Optional bool // as every port must be that 0.1.0 lacked
	}
)

// Turtle returns the Linux bundle's description by file name, for a release such as "1.2.0".
func Turtle(release string) (map[string][]byte, error) { return TurtleFor(release, "vibfx.so") }

// TurtleFor is [Turtle] for a bundle whose library has the given name.
func TurtleFor(release, library string) (map[string][]byte, error) {
	var major, minor, micro int
	if _, err := fmt.Sscanf(release, "%d.%d.%d", &major, &minor, &micro); err != nil {
		return nil, fmt.Errorf("release %q is not MAJOR.MINOR.MICRO", release)
	}
	// LV2 has no major number, and hosts may hide a plugin whose minor or micro is
	// odd. A release that adds a port must raise the minor.
	bundle := bundleView{Library: library, Minor: 2 * (100*major + minor), Micro: 2 * micro, Presets: builtinPresets()}
	for _, k := range Kinds {
		bundle.Plugins = append(bundle.Plugins, k.view())
	}
	return fill("turtle/*.ttl", bundle)
}

// The ports are, in order: the audio inputs, the audio outputs, latency, enabled and the controls.
func (k Kind) view() pluginView {
	v := pluginView{
		Kind: k, LatencyPort: 2 * k.Channels, EnabledPort: 2*k.Channels + 1,
		MaxLatency: int(k.Latency.Seconds() * highestSampleRate),
	}
	sides := []struct{ symbol, name, side string }{{"", "", ""}}
	if k.Channels == 2 {
		sides = []struct{ symbol, name, side string }{{"_left", " Left", "left"}, {"_right", " Right", "right"}}
	}
	for c, s := range sides {
		v.Audio = append(v.Audio,
			audioView{c, "Input", "in" + s.symbol, "In" + s.name, s.side, "in"},
			audioView{k.Channels + c, "Output", "out" + s.symbol, "Out" + s.name, s.side, "out"})
	}
	for _, c := range Controls() {
		if c.Port >= 0 {
			v.Controls = append(v.Controls, controlView{c, v.EnabledPort + 1 + c.Port, units[c.Unit], c.Port > int(effect.Bypass)})
		}
	}
	return v
}
