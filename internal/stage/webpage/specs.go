package webpage

import "github.com/vibfx/vibfx/effect"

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
