// Package plugin is the effect as an LV2 plugin: its ports, its running
// instances and the Turtle that describes them. The C side is in ./lv2.
package plugin

import (
	"time"

	"github.com/vibfx/vibfx/effect"
)

// A Kind is one of the plugins in the bundle.
type Kind struct {
	URI      string
	Name     string
	Channels int
	Latency  time.Duration
}

// Kinds lists the plugins. Hosts keep their URIs in sessions, so those are permanent.
var Kinds = []Kind{
	{"urn:vibfx:mono", "vibfx Mono", 1, effect.Live},
	{"urn:vibfx:stereo", "vibfx Stereo", 2, effect.Live},
	{"urn:vibfx:studio", "vibfx Studio", 1, effect.Studio},
}

// The ports are, in order: the audio inputs, the audio outputs, latency,
// enabled and the parameters. Those come last so that a new one moves no other.

func (k Kind) inputPort(channel int) int    { return channel }
func (k Kind) outputPort(channel int) int   { return k.Channels + channel }
func (k Kind) latencyPort() int             { return 2 * k.Channels }
func (k Kind) enabledPort() int             { return k.latencyPort() + 1 }
func (k Kind) paramPort(p effect.Param) int { return k.enabledPort() + 1 + int(p) }

// Ports is the number of ports.
func (k Kind) Ports() int { return k.paramPort(0) + len(effect.Params()) }
