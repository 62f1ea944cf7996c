package paramtext

import (
	"strings"

	"github.com/vibfx/vibfx/effect"
	"github.com/vibfx/vibfx/internal/userfile"
)

// Value is [effect.Param.Parse] that also takes a share as a percentage, and
// adds the nearest choice to its error.
func Value(param effect.Param, text string) (float64, error) {
	spec := param.Spec()
	if percent, ok := strings.CutSuffix(strings.TrimSpace(text), "%"); ok && spec.Unit == "" && spec.Choices == nil {
		if v, err := param.Parse(strings.TrimSpace(percent) + "e-2"); err == nil {
			return v, nil
		}
	}
	v, err := param.Parse(text)
	return v, userfile.Suggest(err, text, spec.Choices)
}

// A Spec is an [effect.Spec] with its JSON keys, which are promised to users' scripts.
type Spec struct {
	Name    string   `json:"name"`
	Unit    string   `json:"unit"`
	Help    string   `json:"help"`
	Min     float64  `json:"min"`
	Max     float64  `json:"max"`
	Default float64  `json:"default"`
	Choices []string `json:"choices,omitempty"`
}

// Specs describes every parameter, in order.
func Specs() []Spec {
	var all []Spec
	for _, param := range effect.Params() {
		all = append(all, Spec(param.Spec()))
	}
	return all
}
