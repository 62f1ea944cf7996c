// Package paramtext reads parameter names and values from users' files, with
// errors that offer the nearest valid word.
package paramtext

import (
	"github.com/vibfx/vibfx/effect"
	"github.com/vibfx/vibfx/internal/userfile"
)

// Lookup finds a parameter by name. The error for an unknown one calls it a
// kind ("key"), and also offers the other words that the caller would take.
func Lookup(kind, name string, others ...string) (effect.Param, error) {
	if param, ok := effect.LookupParam(name); ok {
		return param, nil
	}
	var names []string
	for _, param := range effect.Params() {
		names = append(names, param.String())
	}
	return 0, userfile.Unknown(kind, name, append(names, others...))
}

// Parse is [effect.Param.Parse], with the nearest choice added to its error.
func Parse(param effect.Param, text string) (float64, error) {
	v, err := param.Parse(text)
	if err != nil {
		return 0, userfile.Suggest(err, text, param.Spec().Choices)
	}
	return v, nil
}
