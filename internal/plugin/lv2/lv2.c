// The LV2 wrapper. The host keeps the settings, as the values of ports, and reads
// the rest from the Turtle files (see ../turtle.go).

#include <lv2/core/lv2.h>
#include <stdlib.h>

#include "instance.h"

// The ports after the audio's.
enum { PORT_LATENCY, PORT_ENABLED, PORT_CONTROLS, PORT_COUNT = PORT_CONTROLS + CONTROL_COUNT };

typedef struct {
	Instance core;
	Buffers buffers;
	float *ports[PORT_COUNT];
} Plugin;

static const LV2_Descriptor descriptors[KIND_COUNT];

static LV2_Handle instantiate(const LV2_Descriptor *descriptor, double sample_rate, const char *bundle,
                              const LV2_Feature *const *features) {
	const Kind *kind = &kinds[descriptor - descriptors];
	Plugin *self = calloc(1, sizeof *self);
	if (!self) return NULL;
	instance_init(&self->core, kind);
	if (instance_open(&self->core, sample_rate, kind->channels)) return self;
	free(self);
	return NULL;
}

static void connect_port(LV2_Handle handle, uint32_t port, void *data) {
	Plugin *self = handle;
	const uint32_t channels = self->core.kind->channels;
	if (port < channels) {
		self->buffers.in[port] = data;
	} else if (port < 2 * channels) {
		self->buffers.out[port - channels] = data;
	} else if (port - 2 * channels < PORT_COUNT) {
		self->ports[port - 2 * channels] = data;
	}
}

// Opening can fail here only to replace an engine that has trapped, and the dry sound then goes on.
static void activate(LV2_Handle handle) {
	Instance *core = &((Plugin *)handle)->core;
	if (!instance_open(core, core->fallback.sample_rate, core->kind->channels)) instance_reset(core);
}

// port_of returns NULL for a control that has no port, or one that is not connected.
static float *port_of(const Plugin *self, uint32_t id) {
	return controls[id].lv2_port < 0 ? NULL : self->ports[PORT_CONTROLS + controls[id].lv2_port];
}

static void run(LV2_Handle handle, uint32_t frames) {
	Plugin *self = handle;
	for (uint32_t id = 0; id < CONTROL_COUNT; id++) {
		const float *port = port_of(self, id);
		if (port && controls[id].role == ROLE_PARAM && id != CONTROL_BYPASS) instance_set(&self->core, id, *port);
	}
	// In LV2 a toggle is on above 0.
	const float *bypass = port_of(self, CONTROL_BYPASS), *enabled = self->ports[PORT_ENABLED];
	instance_set(&self->core, CONTROL_BYPASS, (bypass && *bypass > 0) || (enabled && *enabled <= 0));

	instance_run(&self->core, &self->buffers, 0, frames);

	if (self->ports[PORT_LATENCY]) *self->ports[PORT_LATENCY] = (float)self->core.engine.latency;
	for (uint32_t id = 0; id < CONTROL_COUNT; id++) {
		float *port = port_of(self, id);
		if (port && controls[id].role == ROLE_METER) *port = (float)self->core.values.of[id];
	}
}

static void deactivate(LV2_Handle handle) {}

static void cleanup(LV2_Handle handle) {
	instance_close(&((Plugin *)handle)->core);
	free(handle);
}

static const void *extension_data(const char *uri) { return NULL; }

#define DESCRIPTOR(uri, ...) {uri, instantiate, connect_port, activate, run, deactivate, cleanup, extension_data},
static const LV2_Descriptor descriptors[KIND_COUNT] = {EACH_KIND(DESCRIPTOR)};

LV2_SYMBOL_EXPORT const LV2_Descriptor *lv2_descriptor(uint32_t index) { return index < KIND_COUNT ? &descriptors[index] : NULL; }
