package paramtext

import (
	"strings"
	"testing"

	"github.com/vibfx/vibfx/effect"
)

func TestOnlyAShareMayBeAPercentage(t *testing.T) {
	for text, want := range map[string]float64{"50%": 0.5, " -7 % ": -0.07, "0.25": 0.25} {
		if got, err := Value(effect.Strip, text); got != want || err != nil {
			t.Errorf("strip %q = %v, %v; want %v", text, got, err, want)
		}
	}
	for param, text := range map[effect.Param]string{effect.Strip: "150%", effect.Extent: "50%", effect.Bypass: "100%"} {
		if _, err := Value(param, text); err == nil || !strings.Contains(err.Error(), text) {
			t.Errorf("%s %q: %v", param, text, err)
		}
	}
}
