// Package plugin describes the effect as LV2, VST3 and CLAP plugins.
//
// In go the parameter table and the presets; out come LV2's Turtle files and
// the C tables that all three formats read. No Go runs in a host. The program in
// ./build compiles ./engine to WebAssembly, has ./wasmtoc turn that into C, and
// links it with the shared code in ./core and a wrapper from ./lv2, ./vst3 or ./clap.
package plugin

import (
	"crypto/sha256"
	"encoding/binary"
	"fmt"
	"strings"
	"time"

	"github.com/vibfx/vibfx/effect"
)

// A Kind is one of the plugins in a bundle.
type Kind struct {
	URI      string
	Name     string
	Channels int
	Latency  time.Duration
}

// Kinds lists the plugins. Hosts keep their URIs in songs, and the ids that
// follow from them, so those are permanent.
var Kinds = []Kind{
	{"urn:vibfx:mono", "vibfx Mono", 1, effect.Live},
	{"urn:vibfx:stereo", "vibfx Stereo", 2, effect.Live},
	{"urn:vibfx:studio", "vibfx Studio", 1, effect.Studio},
	{"urn:vibfx:studio-stereo", "vibfx Studio Stereo", 2, effect.Studio},
}

// Description is what a host tells of the plugin.
func (k Kind) Description() string {
	return fmt.Sprintf("Strips the vibrato from a voice or solo instrument and puts back the one you want. Looks %d ms ahead.",
		k.Latency.Milliseconds())
}

// CLAPID is the plugin's id in CLAP.
func (k Kind) CLAPID() string {
	return "com.github.vibfx." + strings.TrimPrefix(k.URI, "urn:vibfx:")
}

// VST3ID is the plugin's class id in VST3.
func (k Kind) VST3ID() (id [4]uint32) {
	hash := sha256.Sum256([]byte(k.URI))
	for i := range id {
		id[i] = binary.BigEndian.Uint32(hash[4*i:])
	}
	return id
}
