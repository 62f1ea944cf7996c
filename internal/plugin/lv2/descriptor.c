//go:build lv2

// What an LV2 host sees. Port addresses are kept here, so that a block costs
// one call into Go however often the host reconnects them.

#include <lv2/core/lv2.h>
#include <stdlib.h>

#include "_cgo_export.h"

typedef struct {
	uintptr_t handle;
	uint32_t count;
	float *ports[];
} Instance;

// In the order of plugin.Kinds. They are spelled out again so that a host can
// scan the library without waiting on the Go runtime.
enum { KINDS = 3 };
static const LV2_Descriptor descriptors[KINDS];

static LV2_Handle instantiate(const LV2_Descriptor *descriptor, double rate, const char *bundle,
                              const LV2_Feature *const *features) {
	uint32_t kind = descriptor - descriptors, count = vibfxPorts(kind);
	Instance *self = calloc(1, sizeof *self + count * sizeof *self->ports);
	if (!self || !(self->handle = vibfxNew(kind, rate))) {
		free(self);
		return NULL;
	}
	self->count = count;
	return self;
}

static void connect_port(LV2_Handle instance, uint32_t port, void *data) {
	Instance *self = instance;
	if (port < self->count) self->ports[port] = data;
}

static void activate(LV2_Handle instance) { vibfxActivate(((Instance *)instance)->handle); }

static void run(LV2_Handle instance, uint32_t frames) {
	Instance *self = instance;
	vibfxRun(self->handle, self->ports, self->count, frames);
}

static void cleanup(LV2_Handle instance) {
	vibfxFree(((Instance *)instance)->handle);
	free(instance);
}

static const void *extension_data(const char *uri) { return NULL; }

#define DESCRIPTOR(uri) {uri, instantiate, connect_port, activate, run, NULL, cleanup, extension_data}

static const LV2_Descriptor descriptors[KINDS] = {
	DESCRIPTOR("urn:vibfx:mono"),
	DESCRIPTOR("urn:vibfx:stereo"),
	DESCRIPTOR("urn:vibfx:studio"),
};

LV2_SYMBOL_EXPORT const LV2_Descriptor *lv2_descriptor(uint32_t index) {
	return index < KINDS ? &descriptors[index] : NULL;
}
