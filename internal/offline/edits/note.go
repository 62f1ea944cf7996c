// Package edits changes the vibrato of a take note by note. It reads and writes
// the file in which the note editor keeps its work, and plays a take through the
// effect as that file says, for the editor's ears, its export and "render --edits" alike.
//
// A note is a span of time, so a file means the same whatever a later analysis
// makes of the take. The effect runs only around edited notes: it strips what a
// note asks it to, and the note's new vibrato goes in as a bend.
package edits

import (
	"cmp"
	"fmt"
	"slices"

	"github.com/vibfx/vibfx/effect"
	"github.com/vibfx/vibfx/internal/format/userfile"
)

// An Action is what becomes of a note's vibrato.
type Action string

// The actions. They are words of the file, so they never change.
const (
	Keep    Action = "keep"    // nothing; the note is listed because it was split or joined
	Remove  Action = "remove"  // it is stripped
	Scale   Action = "scale"   // it is multiplied by the amount
	Replace Action = "replace" // it gives way to a new one, as the settings describe
	Follow  Action = "follow"  // it gives way to the lead's, multiplied by the amount
)

var actions = []Action{Keep, Remove, Scale, Replace, Follow}

func (a Action) String() string { return string(a) }

// MaxAmount is the most that a vibrato can be multiplied by.
const MaxAmount = 2

// latestSeconds, eleven days, keeps a count of frames far from overflow.
const latestSeconds = 1e6

// Settings are the parameters that describe a note's new vibrato.
var Settings = []effect.Param{
	effect.Strip, effect.Steady, effect.Rate, effect.Extent, effect.Shape,
	effect.Delay, effect.Attack, effect.Variation, effect.Tremolo, effect.Formant,
}

// A Note is a span of the take, in seconds, and what to do with its vibrato.
type Note struct {
	Start   float64 `json:"start"`
	End     float64 `json:"end"`
	Vibrato Action  `json:"vibrato"`
	Amount  float64 `json:"amount"` // for Scale and Follow

	// Values holds any of the [Settings] by name, for Replace. The rest have their defaults.
	Values map[string]float64 `json:"values,omitempty"`
}

func (n *Note) value(p effect.Param) float64 {
	if v, given := n.Values[p.String()]; given {
		return v
	}
	return p.Spec().Default
}

func (n *Note) hasAmount() bool { return n.Vibrato == Scale || n.Vibrato == Follow }

// check reports what is wrong with a note that comes after one that ended at a time.
func (n *Note) check(after float64, hasLead bool) error {
	switch {
	case !(0 <= n.Start && n.Start < n.End && n.End <= latestSeconds):
		return fmt.Errorf("a note cannot run from %g to %g s", n.Start, n.End)
	case n.Start < after:
		return fmt.Errorf("the note at %g s overlaps the one that ends at %g s", n.Start, after)
	case !slices.Contains(actions, n.Vibrato):
		_, err := userfile.Lookup("vibrato", string(n.Vibrato), actions)
		return cmp.Or(err, fmt.Errorf("vibrato %q must be in lower case", n.Vibrato))
	case n.Vibrato == Follow && !hasLead:
		return fmt.Errorf("the note at %g s follows a lead, but none is named", n.Start)
	case !(0 <= n.Amount && n.Amount <= MaxAmount):
		return fmt.Errorf("amount is a number from 0 to %d, not %g", MaxAmount, n.Amount)
	}
	for name, v := range n.Values {
		switch p, known := effect.LookupParam(name); {
		case !known || !slices.Contains(Settings, p):
			return fmt.Errorf("a note has no setting %q", name)
		case n.Vibrato != Replace:
			return fmt.Errorf("%s goes with vibrato = %q, not %q", name, Replace, n.Vibrato)
		case v != p.Clamp(v):
			return fmt.Errorf("%s cannot be %g", name, v)
		}
	}
	return nil
}
