// The controller: what a host needs to draw the controls. All of it is for the UI thread.

#include "vst3.h"

enum { TEXT_SIZE = sizeof(v3_str_128) / sizeof(int16_t) };

// A list's choices have equal shares of the range, as VST3 lays down. A number
// is rounded, so that 0 dB is still that after a host has kept it as a float.
double to_plain(const Control *c, double normalised) {
	if (__builtin_isnan(normalised)) return normalised;
	if (c->choices) return control_clamp(c, __builtin_trunc(normalised * (c->max + 1)));
	return control_clamp(c, __builtin_floor((c->min + normalised * (c->max - c->min)) * 1e5 + 0.5) / 1e5);
}

double to_normalised(const Control *c, double plain) { return (control_clamp(c, plain) - c->min) / (c->max - c->min); }

void widen(int16_t *to, size_t size, const char *from) {
	while (--size > 0 && *from) *to++ = *from++;
	*to = 0;
}

UNKNOWN(controller)

void plugin_drop_handler(Plugin *self) {
	if (self->handler) (*self->handler)->unref(self->handler);
	self->handler = NULL;
}

static v3_result V3_API set_component_handler(void *p, struct v3_component_handler **handler) {
	Plugin *self = PLUGIN_OF(controller, p);
	if (handler) (*handler)->ref(handler);
	plugin_drop_handler(self);
	self->handler = handler;
	return V3_OK;
}

static v3_result V3_API initialize(void *p, struct v3_funknown **host) { return V3_OK; }
static v3_result V3_API terminate(void *p) { return set_component_handler(p, NULL); }

static v3_result V3_API set_component_state(void *p, struct v3_bstream **stream) {
	return load_values(&PLUGIN_OF(controller, p)->shown, stream);
}

static v3_result V3_API no_state_of_its_own(void *p, struct v3_bstream **stream) { return V3_OK; }
static int32_t V3_API count_parameters(void *p) { return CONTROL_COUNT; }

static v3_result V3_API describe_parameter(void *p, int32_t index, struct v3_param_info *info) {
	if (index < 0 || index >= CONTROL_COUNT) return V3_INVALID_ARG;
	const Control *c = &controls[index];
	*info = (struct v3_param_info){
	    .param_id = (v3_param_id)index, .step_count = c->choices ? (int32_t)c->max : 0,
	    .default_normalised_value = to_normalised(c, c->initial),
	};
	if (c->role == ROLE_PARAM) info->flags |= V3_PARAM_CAN_AUTOMATE;
	if (c->role == ROLE_METER) info->flags |= V3_PARAM_READ_ONLY;
	if (c->choices) info->flags |= index == CONTROL_BYPASS ? V3_PARAM_IS_BYPASS : V3_PARAM_IS_LIST;
	widen(info->title, TEXT_SIZE, c->name);
	widen(info->short_title, TEXT_SIZE, c->name);
	widen(info->units, TEXT_SIZE, c->unit);
	return V3_OK;
}

static v3_result V3_API value_to_text(void *p, v3_param_id id, double normalised, v3_str_128 wide) {
	if (id >= CONTROL_COUNT) return V3_INVALID_ARG;
	char text[TEXT_SIZE];
	control_format(&controls[id], to_plain(&controls[id], normalised), false, text, sizeof text);
	widen(wide, TEXT_SIZE, text);
	return V3_OK;
}

static v3_result V3_API text_to_value(void *p, v3_param_id id, int16_t *wide, double *normalised) {
	if (id >= CONTROL_COUNT) return V3_INVALID_ARG;
	char text[TEXT_SIZE] = {0};
	for (int i = 0; i < TEXT_SIZE - 1 && wide[i]; i++) text[i] = wide[i] > 0 && wide[i] < 128 ? (char)wide[i] : '?';
	double plain;
	if (!control_parse(&controls[id], text, &plain)) return V3_FALSE;
	*normalised = to_normalised(&controls[id], plain);
	return V3_OK;
}

static double V3_API plain_of(void *p, v3_param_id id, double normalised) {
	return id < CONTROL_COUNT ? to_plain(&controls[id], normalised) : 0;
}

static double V3_API normalised_of(void *p, v3_param_id id, double plain) {
	return id < CONTROL_COUNT ? to_normalised(&controls[id], plain) : 0;
}

static double V3_API get_value(void *p, v3_param_id id) {
	const Plugin *self = PLUGIN_OF(controller, p);
	if (id >= CONTROL_COUNT) return 0;
	return to_normalised(&controls[id], controls[id].role == ROLE_METER ? self->core.values.of[id] : self->shown.of[id]);
}

static v3_result V3_API set_value(void *p, v3_param_id id, double normalised) {
	Plugin *self = PLUGIN_OF(controller, p);
	if (id >= CONTROL_COUNT) return V3_INVALID_ARG;
	const double plain = to_plain(&controls[id], normalised);
	// No block may come before the song is saved.
	if (!self->active) values_set(&self->core.values, id, plain);
	if (values_set(&self->shown, id, plain) && self->handler) {
		(*self->handler)->restart_component(self->handler, V3_RESTART_PARAM_VALUES_CHANGED);
	}
	return V3_OK;
}

static struct v3_plugin_view **V3_API create_view(void *p, const char *name) { return NULL; }

const struct v3_edit_controller controller_methods = {
    UNKNOWN_METHODS(controller),
    .initialize = initialize,
    .terminate = terminate,
    .set_component_state = set_component_state,
    .set_state = no_state_of_its_own,
    .get_state = no_state_of_its_own,
    .get_parameter_count = count_parameters,
    .get_parameter_info = describe_parameter,
    .get_parameter_string_for_value = value_to_text,
    .get_parameter_value_for_string = text_to_value,
    .normalised_parameter_to_plain = plain_of,
    .plain_parameter_to_normalised = normalised_of,
    .get_parameter_normalised = get_value,
    .set_parameter_normalised = set_value,
    .set_component_handler = set_component_handler,
    .create_view = create_view,
};
