#include <clap/entry.h>
#include <clap/ext/audio-ports.h>
#include <clap/ext/latency.h>
#include <clap/ext/params.h>
#include <clap/ext/state.h>
#include <clap/plugin-factory.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "host.h"

typedef struct {
	Guest guest;
	clap_host_t host;
	const clap_plugin_t *plugin;
	const clap_plugin_params_t *params;
	const clap_plugin_state_t *state;
	bool made, active;
	uint32_t latency; // read only when the plugin says that it changed
	clap_event_param_value_t events[MAX_CHANGES];
	uint32_t event_count, frames;
} Plugin;

static void rescan(const clap_host_t *host, clap_param_rescan_flags flags) {
	REQUIRE(flags == CLAP_PARAM_RESCAN_VALUES);
	((Guest *)host->host_data)->notices++;
}

static void latency_changed(const clap_host_t *host) {
	Plugin *p = host->host_data;
	REQUIRE(!p->active);
	p->latency = ((const clap_plugin_latency_t *)p->plugin->get_extension(p->plugin, CLAP_EXT_LATENCY))->get(p->plugin);
}

static const void *get_extension(const clap_host_t *host, const char *id) {
	static const clap_host_params_t params = {.rescan = rescan};
	static const clap_host_latency_t latency = {latency_changed};
	REQUIRE(((Plugin *)host->host_data)->made);
	return strcmp(id, CLAP_EXT_PARAMS) == 0 ? (const void *)&params : strcmp(id, CLAP_EXT_LATENCY) == 0 ? &latency : NULL;
}

static const clap_plugin_entry_t *entry_of(void *library) { return find_symbol(library, "clap_entry"); }
static void enter(void *library) { REQUIRE(entry_of(library) && entry_of(library)->init("")); }
static void leave(void *library) { entry_of(library)->deinit(); }

static Guest *create(void *library, const Kind *kind) {
	const clap_plugin_factory_t *factory = entry_of(library)->get_factory(CLAP_PLUGIN_FACTORY_ID);
	Plugin *p = calloc(1, sizeof *p);
	REQUIRE(p && factory && factory->get_plugin_count(factory) == KIND_COUNT && !factory->get_plugin_descriptor(factory, KIND_COUNT));
	p->guest = (Guest){.kind = kind, .channels = kind->channels};
	p->host = (clap_host_t){.clap_version = CLAP_VERSION, .host_data = p, .name = "testhost", .version = "1", .get_extension = get_extension};
	REQUIRE(!factory->create_plugin(factory, &p->host, "unknown"));
	p->plugin = factory->create_plugin(factory, &p->host, factory->get_plugin_descriptor(factory, kind - kinds)->id);
	p->made = true;
	REQUIRE(p->plugin && p->plugin->init(p->plugin) && strcmp(p->plugin->desc->name, kind->name) == 0);
	p->params = p->plugin->get_extension(p->plugin, CLAP_EXT_PARAMS);
	p->state = p->plugin->get_extension(p->plugin, CLAP_EXT_STATE);

	const clap_plugin_audio_ports_t *ports = p->plugin->get_extension(p->plugin, CLAP_EXT_AUDIO_PORTS);
	for (int input = 0; input < 2; input++) {
		clap_audio_port_info_t info = {0};
		REQUIRE(ports->count(p->plugin, input) == 1 && ports->get(p->plugin, 0, input, &info) && info.channel_count == kind->channels);
	}
	return &p->guest;
}

static void destroy(Guest *g) {
	Plugin *p = (Plugin *)g;
	p->plugin->destroy(p->plugin);
	free(p);
}

static bool activate(Guest *g, double sample_rate) {
	Plugin *p = (Plugin *)g;
	p->active = p->plugin->activate(p->plugin, sample_rate, 1, MAX_BLOCK);
	return p->active && p->plugin->start_processing(p->plugin);
}

static void deactivate(Guest *g) {
	Plugin *p = (Plugin *)g;
	p->plugin->stop_processing(p->plugin);
	p->plugin->deactivate(p->plugin);
	p->active = false;
}

static void reset(Guest *g) { ((Plugin *)g)->plugin->reset(((Plugin *)g)->plugin); }

static uint32_t count_events(const clap_input_events_t *list) { return ((Plugin *)list->ctx)->event_count; }
static const clap_event_header_t *get_event(const clap_input_events_t *list, uint32_t i) { return &((Plugin *)list->ctx)->events[i].header; }

static bool push_event(const clap_output_events_t *list, const clap_event_header_t *event) {
	Plugin *p = list->ctx;
	const clap_event_param_value_t *change = (const clap_event_param_value_t *)event;
	REQUIRE(event->type == CLAP_EVENT_PARAM_VALUE && change->param_id < CONTROL_COUNT && (event->time == 0 || event->time < p->frames));
	p->guest.reported[change->param_id] = change->value;
	return true;
}

// A block of no frames is a flush.
static void process(Guest *g, Block *b) {
	Plugin *p = (Plugin *)g;
	p->event_count = b->change_count, p->frames = b->frames;
	for (uint32_t i = 0; i < b->change_count; i++) {
		p->events[i] = (clap_event_param_value_t){
		    .header = {sizeof *p->events, b->changes[i].frame, CLAP_CORE_EVENT_SPACE_ID, CLAP_EVENT_PARAM_VALUE, 0},
		    .param_id = b->changes[i].id, .note_id = -1, .port_index = -1, .channel = -1, .key = -1, .value = b->changes[i].value,
		};
	}
	const clap_input_events_t in_events = {p, count_events, get_event};
	const clap_output_events_t out_events = {p, push_event};
	if (b->frames == 0) {
		p->params->flush(p->plugin, &in_events, &out_events);
		return;
	}
	const clap_event_transport_t transport = {.flags = CLAP_TRANSPORT_HAS_TEMPO, .tempo = b->tempo};
	clap_audio_buffer_t in = {.data32 = b->in, .channel_count = g->channels}, out = {.data32 = b->out, .channel_count = g->channels};
	const clap_process_t block = {-1, b->frames, b->tempo > 0 ? &transport : NULL, &in, &out, 1, 1, &in_events, &out_events};
	REQUIRE(p->plugin->process(p->plugin, &block) == CLAP_PROCESS_CONTINUE);
}

static uint32_t latency(Guest *g) { return ((Plugin *)g)->latency; }

static double get(Guest *g, uint32_t id) {
	double value = 0;
	REQUIRE(((Plugin *)g)->params->get_value(((Plugin *)g)->plugin, id, &value));
	return value;
}

static void set(Guest *g, uint32_t id, double value) { process(g, &(Block){.changes = {{0, id, value}}, .change_count = 1}); }

static int64_t read_bytes(const clap_istream_t *s, void *bytes, uint64_t size) { return stream_read(s->ctx, bytes, size); }
static int64_t write_bytes(const clap_ostream_t *s, const void *bytes, uint64_t size) { return stream_write(s->ctx, bytes, size); }
static bool save(Guest *g, Stream *s) { return ((Plugin *)g)->state->save(((Plugin *)g)->plugin, &(clap_ostream_t){s, write_bytes}); }
static bool load(Guest *g, Stream *s) { return ((Plugin *)g)->state->load(((Plugin *)g)->plugin, &(clap_istream_t){s, read_bytes}); }

static void list(Guest *g) {
	Plugin *p = (Plugin *)g;
	for (uint32_t i = 0; i < p->params->count(p->plugin); i++) {
		clap_param_info_t c = {0};
		REQUIRE(p->params->get_info(p->plugin, i, &c));
		printf("%u %s %g %g %g%s%s%s%s\n", c.id, c.name, c.min_value, c.max_value, c.default_value,
		       c.flags & CLAP_PARAM_IS_STEPPED ? " stepped" : "", c.flags & CLAP_PARAM_IS_AUTOMATABLE ? " automatable" : "",
		       c.flags & CLAP_PARAM_IS_READONLY ? " read-only" : "", c.flags & CLAP_PARAM_IS_BYPASS ? " bypass" : "");
	}
}

static bool to_text(Guest *g, uint32_t id, double value, char *text) {
	return ((Plugin *)g)->params->value_to_text(((Plugin *)g)->plugin, id, value, text, TEXT_SIZE);
}

static bool from_text(Guest *g, uint32_t id, const char *text, double *value) {
	return ((Plugin *)g)->params->text_to_value(((Plugin *)g)->plugin, id, text, value);
}

const Format clap_format = {enter, leave, create, destroy, activate, deactivate, reset, process, latency, get, set, save, load, list, to_text, from_text};
