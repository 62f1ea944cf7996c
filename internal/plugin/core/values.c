#include "values.h"

double control_clamp(const Control *c, double value) {
	if (__builtin_isnan(value)) return c->initial;
	value = value < c->min ? c->min : value > c->max ? c->max : value;
	return c->choices ? (int)(value + 0.5) : value;
}

void values_init(Values *v) {
	for (uint32_t id = 0; id < CONTROL_COUNT; id++) v->of[id] = controls[id].initial;
}

ControlSet values_set(Values *v, uint32_t id, double value) {
	if (id >= CONTROL_COUNT || controls[id].role == ROLE_METER || __builtin_isnan(value)) return 0;
	value = control_clamp(&controls[id], value);
	// A host that restores a song sends the preset again, which must not undo later changes.
	if (v->of[id] == value) return 0;
	v->of[id] = value;
	if (id != CONTROL_PRESET) return 0;

	ControlSet changed = 0;
	const double *preset = presets[(int)value];
	for (uint32_t other = 0; other < CONTROL_COUNT; other++) {
		if (__builtin_isnan(preset[other]) || v->of[other] == preset[other]) continue;
		v->of[other] = preset[other];
		changed |= (ControlSet)1 << other;
	}
	return changed;
}
