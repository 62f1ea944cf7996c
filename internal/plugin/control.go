package plugin

import (
	"slices"
	"strings"

	"github.com/vibfx/vibfx/effect"
	"github.com/vibfx/vibfx/presets"
)

// A Role says what a control is for.
type Role string

// The roles, as core/table.h names them.
const (
	RoleParam  Role = "PARAM"  // sets a parameter of the engine
	RolePreset Role = "PRESET" // sets many; LV2 has presets of its own, and no port for this
	RoleMeter  Role = "METER"  // is read-only
)

// A Control is something that a host shows.
type Control struct {
	effect.Spec
	Role   Role
	Number int // the engine's, for a parameter or a meter
	Port   int // in LV2, counted from the port after "enabled"; or -1
}

// meters are in the order of measure, in engine/main.go.
var meters = []effect.Spec{
	{Name: "performer_pitch", Unit: "Hz", Help: "pitch as performed; 0 while there is none", Max: 2400},
	{Name: "performer_rate", Unit: "Hz", Help: "rate of the performer's vibrato; 0 while there is none", Max: 15},
	{Name: "performer_extent", Unit: "cents", Help: "extent of the performer's vibrato; 0 while there is none", Max: 400},
}

// Controls lists the controls by id. Songs refer to ids and ports, so a
// parameter that is newer than the meters comes after them.
func Controls() []Control {
	var all []Control
	for _, p := range effect.Params() {
		all = append(all, Control{Spec: p.Spec(), Role: RoleParam, Number: int(p)})
	}
	choices := []string{"none"}
	for _, p := range presets.Builtin() {
		choices = append(choices, p.Name)
	}
	others := []Control{{Spec: effect.Spec{Name: "preset", Max: float64(len(choices) - 1), Choices: choices}, Role: RolePreset}}
	for i, spec := range meters {
		others = append(others, Control{Spec: spec, Role: RoleMeter, Number: i})
	}
	all = slices.Insert(all, int(effect.Bypass)+1, others...)

	port := 0
	for i := range all {
		if all[i].Port = -1; all[i].Role != RolePreset {
			all[i].Port = port
			port++
		}
	}
	return all
}

// Title is the control's name as a host shows it.
func (c Control) Title() string {
	return strings.ToUpper(c.Name[:1]) + strings.ReplaceAll(c.Name[1:], "_", " ")
}

// A preset is a built-in one, with its values by the controls' names.
type preset struct {
	Name, Description string
	Values            map[string]float64
}

func builtinPresets() (all []preset) {
	for _, p := range presets.Builtin() {
		values := map[string]float64{}
		for param, v := range p.Settings() {
			values[param.String()] = v
		}
		all = append(all, preset{p.Name, p.Description, values})
	}
	return all
}
