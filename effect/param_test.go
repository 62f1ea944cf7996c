package effect_test

import (
	"strings"
	"testing"

	"github.com/vibfx/vibfx/effect"
)

func TestParse(t *testing.T) {
	for _, c := range []struct {
		param effect.Param
		text  string
		want  float64
	}{{effect.Rate, " 6.5 Hz", 6.5}, {effect.Shape, "Saw", 3}, {effect.Shape, "1", 1}, {effect.Bypass, "true", 1}, {effect.Sync, "1/8t", 3}} {
		if got, err := c.param.Parse(c.text); got != c.want || err != nil {
			t.Errorf("%v %q: got %v, %v, want %v", c.param, c.text, got, err, c.want)
		}
	}
	for _, text := range []string{"", "NaN", "13", "fast", "6 ms"} {
		if _, err := effect.Rate.Parse(text); err == nil {
			t.Errorf("rate %q was accepted", text)
		}
	}
}

func FuzzParse(f *testing.F) {
	for _, text := range []string{"0.5", "sine", "1e2 ms", "-0", "inf", "on"} {
		f.Add(text)
	}
	f.Fuzz(func(t *testing.T, text string) {
		for _, p := range effect.Params() {
			v, err := p.Parse(text)
			if err != nil {
				continue
			}
			if again, err := p.Parse(p.Format(v)); again != v || err != nil || v != p.Clamp(v) {
				t.Errorf("%v %q is %v, which reads back as %v, %v", p, text, v, again, err)
			}
		}
	})
}

func TestOnlyAShareMayBeAPercentage(t *testing.T) {
	for text, want := range map[string]float64{"50%": 0.5, " -7 % ": -0.07, "0.25": 0.25} {
		if got, err := effect.Strip.Parse(text); got != want || err != nil {
			t.Errorf("strip %q = %v, %v; want %v", text, got, err, want)
		}
	}
	for param, text := range map[effect.Param]string{effect.Strip: "150%", effect.Extent: "50%", effect.Bypass: "100%"} {
		if _, err := param.Parse(text); err == nil || !strings.Contains(err.Error(), text) {
			t.Errorf("%s %q: %v", param, text, err)
		}
	}
}
