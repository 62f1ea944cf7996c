package plugin

import (
	"fmt"
	"regexp"
	"strconv"
	"strings"
	"testing"
)

// Songs refer to these, so the lists may only grow at their ends.
func TestIDsArePermanent(t *testing.T) {
	var controls, kinds []string
	for _, c := range Controls() {
		controls = append(controls, c.Name)
	}
	for _, k := range Kinds {
		kinds = append(kinds, fmt.Sprintf("%s %s %08x", k.URI, k.CLAPID(), k.VST3ID()))
	}
	for got, want := range map[string]string{
		strings.Join(controls, " "): "strip steady rate extent shape delay attack variation tremolo formant where sync tempo gain bypass " +
			"preset performer_pitch performer_rate performer_extent",
		strings.Join(kinds, "\n"): `urn:vibfx:mono com.github.vibfx.mono [5748398a cf1d26d1 857d067a ba434bec]
urn:vibfx:stereo com.github.vibfx.stereo [12265123 acd5e9e9 75b4d7a2 8d3f1880]
urn:vibfx:studio com.github.vibfx.studio [c2c02620 14036fee 6f46cdb2 0aee5501]
urn:vibfx:studio-stereo com.github.vibfx.studio-stereo [f8acb8c0 a4ca2169 345f3b3e e905b5f7]`,
	} {
		if !strings.HasPrefix(got, want) {
			t.Errorf("got\n%s\nwant\n%s", got, want)
		}
	}
}

func TestLV2PortsArePermanentAndNewOnesOptional(t *testing.T) {
	const first, later = " latency enabled strip steady rate extent shape delay attack variation tremolo formant where sync tempo gain bypass",
		" performer_pitch? performer_rate? performer_extent?"
	files, err := Turtle("0.2.0")
	if err != nil {
		t.Fatal(err)
	}
	plugins := strings.Split(string(files["vibfx.ttl"]), "a lv2:Plugin")[1:]
	for i, k := range Kinds {
		ports := strings.Split(plugins[i], "lv2:index ")[1:]
		symbols := make([]string, len(ports))
		for _, port := range ports {
			found := regexp.MustCompile(`^(\d+) ;\s+lv2:symbol "(\w+)"`).FindStringSubmatch(port)
			index, _ := strconv.Atoi(found[1])
			symbols[index] = found[2] + strings.Repeat("?", strings.Count(port, "lv2:connectionOptional"))
		}
		want := []string{1: "in out", 2: "in_left in_right out_left out_right"}[k.Channels] + first + later
		if got := strings.Join(symbols, " "); !strings.HasPrefix(got, want) {
			t.Errorf("%s has the ports %q, want %q", k.URI, got, want)
		}
	}
}

func TestLV2VersionsAreEvenAndRise(t *testing.T) {
	for release, want := range map[string][2]int{"0.1.0": {2, 0}, "0.2.0": {4, 0}, "0.2.1": {4, 2}, "1.0.0": {200, 0}} {
		files, err := Turtle(release)
		if err != nil || !strings.Contains(string(files["vibfx.ttl"]), fmt.Sprintf("minorVersion %d ;\n\tlv2:microVersion %d ;", want[0], want[1])) {
			t.Errorf("%s is not LV2 version %v (%v)", release, want, err)
		}
	}
	if _, err := Turtle("next"); err == nil {
		t.Error("a release without numbers was taken")
	}
}

func TestEveryUnitHasAnLV2Name(t *testing.T) {
	for _, c := range Controls() {
		if c.Unit != "" && units[c.Unit] == "" {
			t.Errorf("%s: no LV2 unit for %q", c.Name, c.Unit)
		}
	}
}
