// The VST3 wrapper: one object that is component, processor and controller.
//
// A host calls initialize, set_bus_arrangements, setup_processing and
// set_active on its UI thread, then set_processing and process on any one
// thread, and undoes them in reverse. It may use the controller and the state
// on the UI thread at any time; those share only atomic values with process.
#pragma once

#include "instance.h"
#include "interfaces.h"

// A pointer to an interface is the address of one of the first four fields.
typedef struct {
	const struct v3_component *component;
	const struct v3_audio_processor *processor;
	const struct v3_process_context_requirements *requirements;
	const struct v3_edit_controller *controller;
	atomic_uint references;

	Instance core;
	double sample_rate;
	uint32_t channels;
	atomic_uint latency;
	atomic_bool active;
	ControlSet sloping; // the audio thread's: controls with a point on the last frame so far

	// The controller's values are those that the host shows. The processor gets
	// the same changes separately, each at its frame.
	Values shown;
	struct v3_component_handler **handler;
} Plugin;

#define PLUGIN_OF(field, pointer) ((Plugin *)((char *)(pointer)-offsetof(Plugin, field)))

// UNKNOWN defines an interface's first three methods, and UNKNOWN_METHODS lists them.
#define UNKNOWN(field)                                                                                          \
	static v3_result V3_API field##_query(void *p, const v3_tuid id, void **found) {                            \
		return plugin_query(PLUGIN_OF(field, p), id, found);                                                    \
	}                                                                                                           \
	static uint32_t V3_API field##_ref(void *p) { return ++PLUGIN_OF(field, p)->references; }                   \
	static uint32_t V3_API field##_unref(void *p) { return plugin_unref(PLUGIN_OF(field, p)); }
#define UNKNOWN_METHODS(field) .query_interface = field##_query, .ref = field##_ref, .unref = field##_unref

extern const struct v3_audio_processor processor_methods;
extern const struct v3_process_context_requirements requirements_methods;
extern const struct v3_edit_controller controller_methods;

// plugin_new returns a plugin with one reference, or NULL.
Plugin *plugin_new(const Kind *kind);
v3_result plugin_query(Plugin *self, const v3_tuid id, void **found);
uint32_t plugin_unref(Plugin *self);

// plugin_open readies the engine for the sample rate and channels last given.
bool plugin_open(Plugin *self);
void plugin_drop_handler(Plugin *self);
v3_result load_values(Values *values, struct v3_bstream **stream);

// VST3's values run from 0 to 1.
double to_plain(const Control *c, double normalised);
double to_normalised(const Control *c, double plain);

// widen copies as much ASCII as fits into UTF-16.
void widen(int16_t *to, size_t size, const char *from);
