// The CLAP wrapper. Each function's comment gives the thread on which the CLAP
// headers let a host call it. The main thread and the audio thread share only
// the controls' values, which are atomic, and what changes only while inactive.

#include <clap/entry.h>
#include <clap/ext/audio-ports.h>
#include <clap/ext/latency.h>
#include <clap/ext/params.h>
#include <clap/ext/state.h>
#include <clap/plugin-factory.h>
#include <stdlib.h>
#include <string.h>

#include "instance.h"

typedef struct {
	clap_plugin_t plugin;
	const clap_host_t *host;
	const clap_host_params_t *host_params;
	const clap_host_latency_t *host_latency;
	uint32_t latency; // as last told to the host
	Instance core;
} Plugin;

static Plugin *plugin_of(const clap_plugin_t *plugin) { return plugin->plugin_data; }
static Instance *core_of(const clap_plugin_t *plugin) { return &plugin_of(plugin)->core; }

// Events: the audio thread, or for a flush the main thread while inactive.

static void take_tempo(Instance *core, const clap_event_transport_t *transport) {
	core->host_tempo = transport && transport->flags & CLAP_TRANSPORT_HAS_TEMPO ? transport->tempo : 0;
}

static void take_event(Instance *core, const clap_event_header_t *event) {
	if (event->space_id != CLAP_CORE_EVENT_SPACE_ID) return;
	if (event->type == CLAP_EVENT_TRANSPORT) take_tempo(core, (const clap_event_transport_t *)event);
	if (event->type != CLAP_EVENT_PARAM_VALUE) return;
	const clap_event_param_value_t *change = (const clap_event_param_value_t *)event;
	const bool stepped = change->param_id < CONTROL_COUNT && controls[change->param_id].choices;
	instance_set(core, change->param_id, stepped ? __builtin_trunc(change->value) : change->value);
}

static bool is_preset(const clap_event_header_t *event) {
	return event->space_id == CLAP_CORE_EVENT_SPACE_ID && event->type == CLAP_EVENT_PARAM_VALUE &&
	       ((const clap_event_param_value_t *)event)->param_id == CONTROL_PRESET;
}

// take_events takes those of the same time from one on, and returns the index
// of the next. A preset goes first, so that a value sent with it wins.
static uint32_t take_events(Instance *core, const clap_input_events_t *in, uint32_t first, uint32_t count) {
	uint32_t end = first;
	for (const uint32_t time = in->get(in, first)->time; end < count && in->get(in, end)->time == time; end++) {
		if (is_preset(in->get(in, end))) take_event(core, in->get(in, end));
	}
	for (uint32_t i = first; i < end; i++) {
		if (!is_preset(in->get(in, i))) take_event(core, in->get(in, i));
	}
	return end;
}

static void report_changes(Instance *core, const clap_output_events_t *out, uint32_t time) {
	for (int id; out && (id = instance_next_change(core)) >= 0;) {
		clap_event_param_value_t change = {
		    .header = {sizeof change, time, CLAP_CORE_EVENT_SPACE_ID, CLAP_EVENT_PARAM_VALUE, CLAP_EVENT_DONT_RECORD},
		    .param_id = id, .note_id = -1, .port_index = -1, .channel = -1, .key = -1, .value = core->values.of[id],
		};
		out->try_push(out, &change.header);
	}
}

static void flush(const clap_plugin_t *plugin, const clap_input_events_t *in, const clap_output_events_t *out) {
	for (uint32_t i = 0, n = in ? in->size(in) : 0; i < n;) i = take_events(core_of(plugin), in, i, n);
	report_changes(core_of(plugin), out, 0);
}

// Processing: the audio thread, while active.

static float *channel_of(const clap_audio_buffer_t *ports, uint32_t count, uint32_t channel) {
	return count > 0 && ports->data32 && channel < ports->channel_count ? ports->data32[channel] : NULL;
}

static clap_process_status process(const clap_plugin_t *plugin, const clap_process_t *block) {
	Instance *core = core_of(plugin);
	if (!core->engine.wasm) return CLAP_PROCESS_ERROR;
	Buffers buffers;
	for (uint32_t c = 0; c < MAX_CHANNELS; c++) {
		buffers.in[c] = channel_of(block->audio_inputs, block->audio_inputs_count, c);
		buffers.out[c] = channel_of(block->audio_outputs, block->audio_outputs_count, c);
	}
	if (block->audio_outputs_count > 0) block->audio_outputs->constant_mask = 0;
	take_tempo(core, block->transport);

	const clap_input_events_t *in = block->in_events;
	const uint32_t frames = block->frames_count;
	uint32_t done = 0;
	for (uint32_t i = 0, n = in ? in->size(in) : 0; i < n;) {
		const uint32_t due = in->get(in, i)->time, time = due < done ? done : due < frames ? due : frames;
		instance_run(core, &buffers, done, time);
		done = time;
		i = take_events(core, in, i, n);
	}
	instance_run(core, &buffers, done, frames);
	report_changes(core, block->out_events, frames > 0 ? frames - 1 : 0);
	return CLAP_PROCESS_CONTINUE;
}

static bool start_processing(const clap_plugin_t *plugin) { return true; }
static void nothing_to_do(const clap_plugin_t *plugin) {}

static void reset(const clap_plugin_t *plugin) {
	if (core_of(plugin)->engine.wasm) instance_reset(core_of(plugin));
}

// Parameters, ports, latency and state: the main thread.

static uint32_t count_params(const clap_plugin_t *plugin) { return CONTROL_COUNT; }

static bool describe_param(const clap_plugin_t *plugin, uint32_t id, clap_param_info_t *info) {
	if (id >= CONTROL_COUNT) return false;
	const Control *c = &controls[id];
	*info = (clap_param_info_t){.id = id, .min_value = c->min, .max_value = c->max, .default_value = c->initial};
	if (c->role == ROLE_PARAM) info->flags |= CLAP_PARAM_IS_AUTOMATABLE;
	if (c->role == ROLE_METER) info->flags |= CLAP_PARAM_IS_READONLY;
	if (c->choices) info->flags |= CLAP_PARAM_IS_STEPPED;
	if (id == CONTROL_BYPASS) info->flags |= CLAP_PARAM_IS_BYPASS;
	copy_text(info->name, sizeof info->name, c->name);
	return true;
}

static bool get_value(const clap_plugin_t *plugin, clap_id id, double *value) {
	if (id < CONTROL_COUNT) *value = core_of(plugin)->values.of[id];
	return id < CONTROL_COUNT;
}

static bool value_to_text(const clap_plugin_t *plugin, clap_id id, double value, char *text, uint32_t size) {
	if (id >= CONTROL_COUNT || size == 0) return false;
	control_format(&controls[id], controls[id].choices ? __builtin_trunc(value) : value, true, text, size);
	return true;
}

static bool text_to_value(const clap_plugin_t *plugin, clap_id id, const char *text, double *value) {
	return id < CONTROL_COUNT && control_parse(&controls[id], text, value);
}

static uint32_t count_ports(const clap_plugin_t *plugin, bool input) { return 1; }

static bool describe_port(const clap_plugin_t *plugin, uint32_t index, bool input, clap_audio_port_info_t *info) {
	if (index != 0) return false;
	const uint32_t channels = core_of(plugin)->kind->channels;
	*info = (clap_audio_port_info_t){
	    .id = 0, .flags = CLAP_AUDIO_PORT_IS_MAIN, .channel_count = channels,
	    .port_type = channels == 1 ? CLAP_PORT_MONO : CLAP_PORT_STEREO, .in_place_pair = 0,
	};
	copy_text(info->name, sizeof info->name, input ? "In" : "Out");
	return true;
}

static uint32_t get_latency(const clap_plugin_t *plugin) { return plugin_of(plugin)->latency; }

static int64_t write_stream(void *stream, void *bytes, uint32_t size) {
	return ((const clap_ostream_t *)stream)->write(stream, bytes, size);
}

static int64_t read_stream(void *stream, void *bytes, uint32_t size) {
	return ((const clap_istream_t *)stream)->read(stream, bytes, size);
}

static bool save(const clap_plugin_t *plugin, const clap_ostream_t *stream) {
	return values_save(&core_of(plugin)->values, write_stream, (void *)stream);
}

static bool load(const clap_plugin_t *plugin, const clap_istream_t *stream) {
	Plugin *self = plugin_of(plugin);
	if (!values_load(&self->core.values, read_stream, (void *)stream)) return false;
	if (self->host_params) self->host_params->rescan(self->host, CLAP_PARAM_RESCAN_VALUES);
	return true;
}

// The life of a plugin: the main thread.

static bool init(const clap_plugin_t *plugin) {
	Plugin *self = plugin_of(plugin);
	self->host_params = self->host->get_extension(self->host, CLAP_EXT_PARAMS);
	self->host_latency = self->host->get_extension(self->host, CLAP_EXT_LATENCY);
	return true;
}

// The latency follows the sample rate. It may change here, since the plugin is not yet active.
static bool activate(const clap_plugin_t *plugin, double sample_rate, uint32_t min_frames, uint32_t max_frames) {
	Plugin *self = plugin_of(plugin);
	if (!instance_open(&self->core, sample_rate, self->core.kind->channels)) return false;
	if (self->latency != self->core.engine.latency) {
		self->latency = self->core.engine.latency;
		if (self->host_latency) self->host_latency->changed(self->host);
	}
	return true;
}

static void deactivate(const clap_plugin_t *plugin) { instance_close(core_of(plugin)); }

static void destroy(const clap_plugin_t *plugin) {
	instance_close(core_of(plugin));
	free(plugin_of(plugin));
}

// The rest: any thread.

static const void *get_extension(const clap_plugin_t *plugin, const char *id) {
	static const clap_plugin_params_t params = {count_params, describe_param, get_value, value_to_text, text_to_value, flush};
	static const clap_plugin_audio_ports_t ports = {count_ports, describe_port};
	static const clap_plugin_latency_t latency = {get_latency};
	static const clap_plugin_state_t state = {save, load};
	if (strcmp(id, CLAP_EXT_PARAMS) == 0) return &params;
	if (strcmp(id, CLAP_EXT_AUDIO_PORTS) == 0) return &ports;
	if (strcmp(id, CLAP_EXT_LATENCY) == 0) return &latency;
	if (strcmp(id, CLAP_EXT_STATE) == 0) return &state;
	return NULL;
}

static const char *features[MAX_CHANNELS][4] = {
    {CLAP_PLUGIN_FEATURE_AUDIO_EFFECT, CLAP_PLUGIN_FEATURE_PITCH_SHIFTER, CLAP_PLUGIN_FEATURE_MONO},
    {CLAP_PLUGIN_FEATURE_AUDIO_EFFECT, CLAP_PLUGIN_FEATURE_PITCH_SHIFTER, CLAP_PLUGIN_FEATURE_STEREO},
};

#define DESCRIPTOR(uri, id, name, description, channels, ...) \
	{CLAP_VERSION_INIT, id, name, VENDOR, "", "", "", RELEASE, description, features[channels - 1]},
static const clap_plugin_descriptor_t descriptors[KIND_COUNT] = {EACH_KIND(DESCRIPTOR)};

static uint32_t count_plugins(const clap_plugin_factory_t *factory) { return KIND_COUNT; }

static const clap_plugin_descriptor_t *describe_plugin(const clap_plugin_factory_t *factory, uint32_t index) {
	return index < KIND_COUNT ? &descriptors[index] : NULL;
}

static const clap_plugin_t *create(const clap_plugin_factory_t *factory, const clap_host_t *host, const char *id) {
	uint32_t index = 0;
	while (index < KIND_COUNT && strcmp(id, kinds[index].clap_id) != 0) index++;
	if (index == KIND_COUNT || !clap_version_is_compatible(host->clap_version)) return NULL;
	Plugin *self = calloc(1, sizeof *self);
	if (!self) return NULL;
	self->plugin = (clap_plugin_t){
	    .desc = &descriptors[index], .plugin_data = self, .init = init, .destroy = destroy,
	    .activate = activate, .deactivate = deactivate, .start_processing = start_processing, .stop_processing = nothing_to_do,
	    .reset = reset, .process = process, .get_extension = get_extension, .on_main_thread = nothing_to_do,
	};
	self->host = host;
	instance_init(&self->core, &kinds[index]);
	return &self->plugin;
}

static bool init_library(const char *path) { return true; }
static void deinit_library(void) {}

static const void *get_factory(const char *id) {
	static const clap_plugin_factory_t factory = {count_plugins, describe_plugin, create};
	return strcmp(id, CLAP_PLUGIN_FACTORY_ID) == 0 ? &factory : NULL;
}

CLAP_EXPORT const clap_plugin_entry_t clap_entry = {CLAP_VERSION_INIT, init_library, deinit_library, get_factory};
