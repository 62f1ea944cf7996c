package tests

import (
	"encoding/json"
	"slices"
	"strings"
	"testing"
)

func TestInfo(t *testing.T) {
	var info struct {
		Version    string `json:"version"`
		Latency    int    `json:"latency_samples"`
		Studio     int    `json:"studio_latency_samples"`
		Parameters []struct {
			Name, Unit        string
			Min, Max, Default float64
			Choices           []string
		} `json:"parameters"`
	}
	if err := json.Unmarshal([]byte(vibfx(t, "info", "--json", "--sample-rate", "96000")), &info); err != nil {
		t.Fatal(err)
	}
	if info.Latency != 192 || info.Studio <= info.Latency || info.Studio >= 96000 {
		t.Errorf("latencies of %d and %d samples, want 2 ms and under a second", info.Latency, info.Studio)
	}
	if got := vibfx(t, "--version"); got != "vibfx version "+info.Version+"\n" {
		t.Errorf("--version says %q, and info %q", got, info.Version)
	}
	if p := info.Parameters[2]; p.Name != "rate" || p.Unit != "Hz" || p.Min != 0.1 || p.Max != 12 || p.Default != 5.5 {
		t.Errorf("the third parameter is %+v", p)
	}
	if p := info.Parameters[10]; !slices.Equal(p.Choices, []string{"all", "existing"}) {
		t.Errorf("the eleventh parameter is %+v", p)
	}
	if got := vibfx(t, "info"); !strings.Contains(got, "live 96 samples (2.0 ms)") || !strings.Contains(got, "0 to 200 cents") {
		t.Errorf("info says:\n%s", got)
	}
	vibfxFails(t, 2, "sample rate 100 Hz", "info", "--sample-rate", "100")
}
