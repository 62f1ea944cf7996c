package tests

import (
	"encoding/binary"
	"fmt"
	"hash/crc32"
	"path/filepath"
	"slices"
	"testing"

	"github.com/vibfx/vibfx/effect"
	"github.com/vibfx/vibfx/internal/plugin"
	"github.com/vibfx/vibfx/presets"
)

func TestPluginListsItsControls(t *testing.T) {
	var want []string
	for id, c := range plugin.Controls() {
		line := fmt.Sprintf("%d %s %g %g %g", id, c.Title(), c.Min, c.Max, c.Default)
		if c.Choices != nil {
			line += " stepped"
		}
		line += map[plugin.Role]string{plugin.RoleParam: " automatable", plugin.RoleMeter: " read-only"}[c.Role]
		if c.Name == "bypass" {
			line += " bypass"
		}
		want = append(want, line)
	}
	eachFormat(t, "linux windows", "vst3 clap", func(h hosted) { h.run(nil, "create 0; list").want(want...) })
}

func TestPluginValuesAsText(t *testing.T) {
	eachFormat(t, "linux windows", "vst3 clap", func(h hosted) {
		h.run(nil, "create 0; text $rate 5.5; text $gain -0.25; text $gain -0.001; text $delay 1200; text $strip 1; text $sync 3; text $preset 5; text 99 0").
			want("5.50 Hz", "-0.25 dB", "0.00 dB", "1200.0 ms", "1.00", "1/8t", "opera", "refused")
		h.run(nil, `create 0; parse $rate 6.25; parse $rate 6,25 hz; parse $gain -3dB; parse $strip 50 %%; parse $shape Natural; parse $sync 1/16;
			parse $shape 2; parse $extent 999; parse $rate 6 ms; parse $rate fast; parse $rate 1.2.3`).
			want("6.25", "6.25", "-3", "0.5", "4", "4", "2", "200", "refused", "refused", "refused")
	})
}

func TestPluginPresets(t *testing.T) {
	eachFormat(t, "linux windows", "vst3 clap", func(h hosted) {
		script, want := "create 0; activate 48000; set $gain -6; set $tremolo 5", []string{}
		for i, p := range presets.Builtin() {
			script += fmt.Sprint("; set $preset ", i+1)
			for param, v := range p.Settings() {
				script, want = script+"; get $"+param.String(), append(want, fmt.Sprint(v))
			}
		}
		h.run(nil, "%s; get $gain", script).want(append(want, "-6")...)

		// The host is told of what a preset changed, and a restored song keeps a later change.
		pop := fmt.Sprint(presets.Builtin()[2].Values[effect.Rate])
		h.run(nil, "create 0; activate 48000; set $preset 3; reported $rate; set $rate 9; save state; create 0; load state; set $preset 3; get $rate").
			want(pop, "9")
		h.run(heldVoice(0.1), "create 0; activate 48000; at 9 $rate 9; at 9 $preset 3; play out; reported $rate").want("9")
	})
}

// sealed ends a state with its checksum.
func sealed(state []byte) []byte {
	return binary.LittleEndian.AppendUint32(slices.Clone(state), crc32.ChecksumIEEE(state))
}

func TestPluginState(t *testing.T) {
	pluginsFor(t, "linux")
	sample, err := filepath.Abs("testdata/plugin/version1.state")
	if err != nil {
		t.Fatal(err)
	}
	const header, count, version = 16, 12, 8
	good := bytesIn(t, sample)
	body := good[:len(good)-4]
	newer, longer, older := slices.Clone(body), append(slices.Clone(body), make([]byte, 8*64)...), slices.Clone(body[:header+8*3])
	newer[version], longer[count], older[count] = 2, longer[count]+64, 3

	eachFormat(t, "linux windows", "vst3 clap", func(h hosted) {
		script := "create 0; load " + sample
		for _, c := range plugin.Controls()[:effect.Bypass+2] {
			script += "; get $" + c.Name
		}
		h.run(nil, "%s", script).want("0.5", "0.25", "6.3", "77.7", "4", "150", "250", "0.1", "1.5", "0.75", "1", "2", "96", "-3", "1", "5")

		h.run(heldVoice(1), `create 0; activate 48000; set $rate 9; set $extent 99; play first; save state;
			create 0; activate 48000; load state; play second`).wantSame("first", "second")

		for name, state := range map[string][]byte{"empty": nil, "cut": body, "newer": sealed(newer), "longer": sealed(longer), "text": []byte("rate = 6\nextent = 50\n")} {
			path := putBytes(h.T, filepath.Join(h.TempDir(), name), state)
			h.run(nil, "create 0; set $rate 9; load %s; get $rate", path).want("refused", "9")
		}
		path := putBytes(h.T, filepath.Join(h.TempDir(), "older"), sealed(older))
		h.run(nil, "create 0; set $extent 9; load %s; get $rate; get $extent", path).want("6.3", "40")
	})
}

func TestPluginAsksTheHostToReadValuesAgain(t *testing.T) {
	eachFormat(t, "linux", "clap", func(h hosted) { h.run(nil, "create 0; save state; notices; load state; notices").want("0", "1") })
	eachFormat(t, "linux", "vst3", func(h hosted) { h.run(nil, "create 0; set $rate 3; notices; set $preset 1; notices").want("0", "1") })
}
