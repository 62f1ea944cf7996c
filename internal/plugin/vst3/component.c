// The object's life, its buses and its state. All but the counting of references is for the UI thread.

#include <stdlib.h>

#include "vst3.h"

v3_result plugin_query(Plugin *self, const v3_tuid id, void **found) {
	if (v3_tuid_match(id, v3_funknown_iid) || v3_tuid_match(id, v3_plugin_base_iid) || v3_tuid_match(id, v3_component_iid)) {
		*found = &self->component;
	} else if (v3_tuid_match(id, v3_audio_processor_iid)) {
		*found = &self->processor;
	} else if (v3_tuid_match(id, v3_process_context_requirements_iid)) {
		*found = &self->requirements;
	} else if (v3_tuid_match(id, v3_edit_controller_iid)) {
		*found = &self->controller;
	} else {
		*found = NULL;
		return V3_NO_INTERFACE;
	}
	self->references++;
	return V3_OK;
}

uint32_t plugin_unref(Plugin *self) {
	uint32_t left = --self->references;
	if (left == 0) {
		plugin_drop_handler(self);
		instance_close(&self->core);
		free(self);
	}
	return left;
}

UNKNOWN(component)

static v3_result V3_API initialize(void *p, struct v3_funknown **host) { return V3_OK; }

static v3_result V3_API terminate(void *p) {
	Plugin *self = PLUGIN_OF(component, p);
	self->active = false;
	plugin_drop_handler(self);
	instance_close(&self->core);
	return V3_OK;
}

// With no class of its own, a host asks this object for the controller.
static v3_result V3_API get_controller_class_id(void *p, v3_tuid id) { return V3_NOT_IMPLEMENTED; }
static v3_result V3_API set_io_mode(void *p, int32_t mode) { return V3_NOT_IMPLEMENTED; }

static v3_result V3_API get_routing_info(void *p, struct v3_routing_info *in, struct v3_routing_info *out) {
	return V3_NOT_IMPLEMENTED;
}

static int32_t V3_API get_bus_count(void *p, int32_t media, int32_t direction) { return media == V3_AUDIO; }

static v3_result V3_API get_bus_info(void *p, int32_t media, int32_t direction, int32_t index, struct v3_bus_info *info) {
	if (media != V3_AUDIO || index != 0) return V3_INVALID_ARG;
	*info = (struct v3_bus_info){
	    .media_type = media, .direction = direction, .channel_count = (int32_t)PLUGIN_OF(component, p)->channels,
	    .bus_type = V3_MAIN, .flags = V3_DEFAULT_ACTIVE,
	};
	widen(info->bus_name, 128, direction == V3_INPUT ? "In" : "Out");
	return V3_OK;
}

static v3_result V3_API activate_bus(void *p, int32_t media, int32_t direction, int32_t index, v3_bool on) {
	return media == V3_AUDIO && index == 0 ? V3_OK : V3_INVALID_ARG;
}

bool plugin_open(Plugin *self) {
	if (!instance_open(&self->core, self->sample_rate, self->channels)) return false;
	self->latency = self->core.engine.latency;
	return true;
}

static v3_result V3_API set_active(void *p, v3_bool on) {
	Plugin *self = PLUGIN_OF(component, p);
	if (on && !self->active && !plugin_open(self)) return V3_FALSE;
	self->active = on;
	return V3_OK;
}

static int64_t read_stream(void *stream, void *bytes, uint32_t size) {
	int32_t n = 0;
	(*(struct v3_bstream **)stream)->read(stream, bytes, (int32_t)size, &n);
	return n; // at the end of a stream, hosts differ in their result
}

static int64_t write_stream(void *stream, void *bytes, uint32_t size) {
	int32_t n = 0;
	return (*(struct v3_bstream **)stream)->write(stream, bytes, (int32_t)size, &n) == V3_OK ? n : -1;
}

v3_result load_values(Values *values, struct v3_bstream **stream) {
	return stream && values_load(values, read_stream, stream) ? V3_OK : V3_FALSE;
}

// Some hosts give the controller no state if it is the same object.
static v3_result V3_API set_state(void *p, struct v3_bstream **stream) {
	Plugin *self = PLUGIN_OF(component, p);
	if (load_values(&self->shown, stream) != V3_OK) return V3_FALSE;
	for (uint32_t id = 0; id < CONTROL_COUNT; id++) {
		if (controls[id].role != ROLE_METER) self->core.values.of[id] = self->shown.of[id];
	}
	return V3_OK;
}

static v3_result V3_API get_state(void *p, struct v3_bstream **stream) {
	return stream && values_save(&PLUGIN_OF(component, p)->core.values, write_stream, stream) ? V3_OK : V3_FALSE;
}

static const struct v3_component component_methods = {
    UNKNOWN_METHODS(component),
    .initialize = initialize,
    .terminate = terminate,
    .get_controller_class_id = get_controller_class_id,
    .set_io_mode = set_io_mode,
    .get_bus_count = get_bus_count,
    .get_bus_info = get_bus_info,
    .get_routing_info = get_routing_info,
    .activate_bus = activate_bus,
    .set_active = set_active,
    .set_state = set_state,
    .get_state = get_state,
};

Plugin *plugin_new(const Kind *kind) {
	Plugin *self = calloc(1, sizeof *self);
	if (!self) return NULL;
	self->component = &component_methods;
	self->processor = &processor_methods;
	self->requirements = &requirements_methods;
	self->controller = &controller_methods;
	self->references = 1;
	self->sample_rate = 44100; // VST3's, until setup_processing
	self->channels = kind->channels;
	instance_init(&self->core, kind);
	values_init(&self->shown);
	return self;
}
