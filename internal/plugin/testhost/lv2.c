#include <lv2/core/lv2.h>
#include <stdlib.h>
#include <string.h>

#include "host.h"

typedef struct {
	Guest guest;
	const LV2_Descriptor *descriptor;
	LV2_Handle handle;
	float latency, ports[CONTROL_COUNT + 1];
} Plugin;

static void nothing_to_do(void *library) {}

static Guest *create(void *library, const Kind *kind) {
	LV2_Descriptor_Function describe = find_symbol(library, "lv2_descriptor");
	Plugin *p = calloc(1, sizeof *p);
	REQUIRE(p && describe && !describe(KIND_COUNT));
	p->guest = (Guest){.kind = kind, .channels = kind->channels};
	p->descriptor = describe(kind - kinds);
	REQUIRE(strcmp(p->descriptor->URI, kind->uri) == 0);
	for (int id = 0; id < CONTROL_COUNT; id++) p->ports[id] = controls[id].initial;
	p->ports[LV2_ENABLED] = 1;
	return &p->guest;
}

static void destroy(Guest *g) { free(g); }

// In LV2 a new sample rate takes a new instance.
static bool activate(Guest *g, double sample_rate) {
	Plugin *p = (Plugin *)g;
	const LV2_Descriptor *d = p->descriptor;
	if (!(p->handle = d->instantiate(d, sample_rate, "", (const LV2_Feature *[]){NULL}))) return false;
	const uint32_t first = 2 * g->channels;
	d->connect_port(p->handle, first, &p->latency);
	d->connect_port(p->handle, first + 1, &p->ports[LV2_ENABLED]);
	for (int id = 0; id < CONTROL_COUNT; id++) {
		if (controls[id].lv2_port >= 0) d->connect_port(p->handle, first + 2 + controls[id].lv2_port, &p->ports[id]);
	}
	d->activate(p->handle);
	return true;
}

static void deactivate(Guest *g) {
	Plugin *p = (Plugin *)g;
	p->descriptor->deactivate(p->handle);
	p->descriptor->cleanup(p->handle);
}

static void reset(Guest *g) {
	Plugin *p = (Plugin *)g;
	p->descriptor->deactivate(p->handle);
	p->descriptor->activate(p->handle);
}

// Ports are read once a run, so a block is cut at each change.
static void process(Guest *g, Block *b) {
	Plugin *p = (Plugin *)g;
	if (b->tempo > 0) p->ports[CONTROL_TEMPO] = b->tempo;
	for (uint32_t i = 0, done = 0; i <= b->change_count; i++) {
		const uint32_t end = i < b->change_count ? b->changes[i].frame : b->frames;
		for (uint32_t c = 0; c < g->channels; c++) {
			p->descriptor->connect_port(p->handle, c, b->in[c] + done);
			p->descriptor->connect_port(p->handle, g->channels + c, b->out[c] + done);
		}
		p->descriptor->run(p->handle, end - done);
		done = end;
		if (i < b->change_count) p->ports[b->changes[i].id] = b->changes[i].value;
	}
	for (int id = 0; id < CONTROL_COUNT; id++) g->reported[id] = p->ports[id];
}

static uint32_t latency(Guest *g) {
	Plugin *p = (Plugin *)g;
	p->descriptor->run(p->handle, 0);
	return p->latency;
}

static double get(Guest *g, uint32_t id) { return ((Plugin *)g)->ports[id]; }

const Format lv2_format = {
    .enter = nothing_to_do, .leave = nothing_to_do, .create = create, .destroy = destroy, .activate = activate,
    .deactivate = deactivate, .reset = reset, .process = process, .latency = latency, .get = get,
};
