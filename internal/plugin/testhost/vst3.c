#include <stdio.h>
#include <stdlib.h>

#include "../vst3/interfaces.h"
#include "host.h"

#define CALL(object, method, ...) ((*(object))->method(object, ##__VA_ARGS__))

// The host's own objects: each begins with its methods.
typedef struct {
	const struct v3_param_value_queue *methods;
	v3_param_id id;
	int32_t count, frames[MAX_CHANGES];
	double values[MAX_CHANGES];
} Queue;

typedef struct {
	const struct v3_param_changes *methods;
	int32_t count;
	Queue queues[CONTROL_COUNT + 1];
} Changes;

typedef struct {
	const struct v3_bstream *methods;
	Stream *stream;
} ByteStream;

typedef struct {
	const struct v3_component_handler *methods;
	Guest *guest;
	uint32_t references;
} Handler;

typedef struct {
	Guest guest;
	struct v3_component **component;
	struct v3_audio_processor **processor;
	struct v3_edit_controller **controller;
	Handler handler;
	Changes in, out;
} Plugin;

static v3_param_id V3_API queue_id(void *q) { return ((Queue *)q)->id; }
static int32_t V3_API count_points(void *q) { return ((Queue *)q)->count; }

static v3_result V3_API get_point(void *q, int32_t i, int32_t *frame, double *value) {
	REQUIRE(i >= 0 && i < count_points(q));
	*frame = ((Queue *)q)->frames[i], *value = ((Queue *)q)->values[i];
	return V3_OK;
}

static v3_result V3_API add_point(void *queue, int32_t frame, double value, int32_t *index) {
	Queue *q = queue;
	*index = q->count++;
	q->frames[*index] = frame, q->values[*index] = value;
	return V3_OK;
}

static int32_t V3_API count_queues(void *c) { return ((Changes *)c)->count; }
static struct v3_param_value_queue **V3_API get_queue(void *c, int32_t i) { return (void *)&((Changes *)c)->queues[i]; }

static struct v3_param_value_queue **V3_API add_queue(void *changes, v3_param_id *id, int32_t *index) {
	static const struct v3_param_value_queue methods = {
	    .get_param_id = queue_id, .get_point_count = count_points, .get_point = get_point, .add_point = add_point};
	Changes *c = changes;
	for (*index = 0; *index < c->count && c->queues[*index].id != *id;) ++*index;
	if (*index == c->count) c->queues[c->count++] = (Queue){.methods = &methods, .id = *id};
	return get_queue(c, *index);
}

static uint32_t V3_API ref(void *h) { return ++((Handler *)h)->references; }
static uint32_t V3_API unref(void *h) { return --((Handler *)h)->references; }

static v3_result V3_API restart(void *h, int32_t flags) {
	REQUIRE(flags == V3_RESTART_PARAM_VALUES_CHANGED);
	((Handler *)h)->guest->notices++;
	return V3_OK;
}

static v3_result V3_API read_bytes(void *s, void *bytes, int32_t size, int32_t *done) {
	*done = (int32_t)stream_read(((ByteStream *)s)->stream, bytes, size);
	return V3_OK;
}

static v3_result V3_API write_bytes(void *s, void *bytes, int32_t size, int32_t *done) {
	*done = (int32_t)stream_write(((ByteStream *)s)->stream, bytes, size);
	return V3_OK;
}

static const struct v3_bstream stream_methods = {.read = read_bytes, .write = write_bytes};
#define STREAM(s) ((void *)&(ByteStream){&stream_methods, s})

static void call_entry(void *library, const char *name) {
	bool (*entry)(void *) = find_symbol(library, name);
	REQUIRE(entry && entry(library));
}

static void enter(void *library) { call_entry(library, V3_COM_COMPAT ? "InitDll" : "ModuleEntry"); }
static void leave(void *library) { call_entry(library, V3_COM_COMPAT ? "ExitDll" : "ModuleExit"); }

static Guest *create(void *library, const Kind *kind) {
	static const struct v3_param_changes changes = {.get_param_count = count_queues, .get_param_data = get_queue, .add_param_data = add_queue};
	static const struct v3_component_handler handler = {.ref = ref, .unref = unref, .restart_component = restart};
	struct v3_plugin_factory **(*get_factory)(void) = find_symbol(library, "GetPluginFactory");
	Plugin *p = calloc(1, sizeof *p);
	REQUIRE(p && get_factory);
	p->guest = (Guest){.kind = kind, .channels = kind->channels};
	p->in.methods = p->out.methods = &changes;
	p->handler = (Handler){&handler, &p->guest, 0};

	struct v3_plugin_factory **factory = get_factory();
	struct v3_class_info info = {0};
	struct v3_bus_info bus = {0};
	REQUIRE(CALL(factory, num_classes) == KIND_COUNT && CALL(factory, get_class_info, kind - kinds, &info) == V3_OK);
	REQUIRE(strcmp(info.name, kind->name) == 0);
	REQUIRE(CALL(factory, create_instance, info.class_id, v3_component_iid, (void **)&p->component) == V3_OK);
	REQUIRE(CALL(p->component, initialize, NULL) == V3_OK);
	REQUIRE(CALL(p->component, query_interface, v3_audio_processor_iid, (void **)&p->processor) == V3_OK);
	REQUIRE(CALL(p->component, query_interface, v3_edit_controller_iid, (void **)&p->controller) == V3_OK);
	REQUIRE(CALL(p->controller, set_component_handler, (void *)&p->handler) == V3_OK);
	REQUIRE(CALL(p->component, get_bus_info, V3_AUDIO, V3_INPUT, 0, &bus) == V3_OK && bus.channel_count == (int32_t)kind->channels);
	CALL(factory, unref);
	return &p->guest;
}

static void destroy(Guest *g) {
	Plugin *p = (Plugin *)g;
	REQUIRE(CALL(p->component, terminate) == V3_OK && p->handler.references == 0);
	REQUIRE(CALL(p->controller, unref) == 2 && CALL(p->processor, unref) == 1 && CALL(p->component, unref) == 0);
	free(p);
}

static bool activate(Guest *g, double sample_rate) {
	Plugin *p = (Plugin *)g;
	v3_speaker_arrangement speakers = g->channels == 1 ? V3_SPEAKER_M : (1u << g->channels) - 1;
	struct v3_process_setup setup = {V3_REALTIME, V3_SAMPLE_32, MAX_BLOCK, sample_rate};
	return CALL(p->processor, set_bus_arrangements, &speakers, 1, &speakers, 1) == V3_OK &&
	       CALL(p->processor, setup_processing, &setup) == V3_OK && CALL(p->component, set_active, true) == V3_OK &&
	       CALL(p->processor, set_processing, true) == V3_OK;
}

static void deactivate(Guest *g) {
	CALL(((Plugin *)g)->processor, set_processing, false);
	CALL(((Plugin *)g)->component, set_active, false);
}

static void reset(Guest *g) {
	CALL(((Plugin *)g)->processor, set_processing, false);
	CALL(((Plugin *)g)->processor, set_processing, true);
}

static double normalised(Guest *g, uint32_t id, double value) { return CALL(((Plugin *)g)->controller, plain_parameter_to_normalised, id, value); }
static double plain(Guest *g, uint32_t id, double value) { return CALL(((Plugin *)g)->controller, normalised_parameter_to_plain, id, value); }

static void process(Guest *g, Block *b) {
	Plugin *p = (Plugin *)g;
	p->in.count = p->out.count = 0;
	for (Change *c = b->changes; c < b->changes + b->change_count; c++) {
		int32_t index;
		add_point(add_queue(&p->in, &c->id, &index), c->frame, normalised(g, c->id, c->value), &index);
	}
	struct v3_audio_bus_buffers in = {.num_channels = g->channels, .channel_buffers_32 = b->in};
	struct v3_audio_bus_buffers out = {.num_channels = g->channels, .channel_buffers_32 = b->out};
	struct v3_process_context context = {.state = b->tempo > 0 ? V3_PROCESS_CTX_TEMPO_VALID : 0, .bpm = b->tempo};
	struct v3_process_data block = {.nframes = b->frames, .input_params = (void *)&p->in, .output_params = (void *)&p->out};
	if (b->frames > 0) {
		block.num_input_buses = block.num_output_buses = 1;
		block.inputs = &in, block.outputs = &out, block.ctx = &context;
	}
	REQUIRE(CALL(p->processor, process, &block) == V3_OK);
	for (const Queue *q = p->out.queues; q < p->out.queues + p->out.count; q++) g->reported[q->id] = plain(g, q->id, q->values[q->count - 1]);
}

static uint32_t latency(Guest *g) { return CALL(((Plugin *)g)->processor, get_latency_samples); }
static double get(Guest *g, uint32_t id) { return plain(g, id, CALL(((Plugin *)g)->controller, get_parameter_normalised, id)); }

static void set(Guest *g, uint32_t id, double value) {
	CALL(((Plugin *)g)->controller, set_parameter_normalised, id, normalised(g, id, value));
	process(g, &(Block){.changes = {{0, id, value}}, .change_count = 1});
}

static bool save(Guest *g, Stream *s) { return CALL(((Plugin *)g)->component, get_state, STREAM(s)) == V3_OK; }

static bool load(Guest *g, Stream *s) {
	const v3_result result = CALL(((Plugin *)g)->component, set_state, STREAM(s));
	s->read = 0;
	REQUIRE(CALL(((Plugin *)g)->controller, set_component_state, STREAM(s)) == result);
	return result == V3_OK;
}

static char *narrow(char *text, const int16_t *wide) {
	for (int i = 0; (text[i] = (char)wide[i]);) i++;
	return text;
}

static struct v3_param_info describe(Guest *g, int32_t i) {
	struct v3_param_info c = {0};
	REQUIRE(CALL(((Plugin *)g)->controller, get_parameter_info, i, &c) == V3_OK);
	return c;
}

static void list(Guest *g) {
	for (int32_t i = 0; i < CALL(((Plugin *)g)->controller, get_parameter_count); i++) {
		const struct v3_param_info c = describe(g, i);
		printf("%u %s %g %g %g%s%s%s%s\n", c.param_id, narrow((char[TEXT_SIZE]){0}, c.title), plain(g, i, 0), plain(g, i, 1),
		       plain(g, i, c.default_normalised_value), c.step_count ? " stepped" : "", c.flags & V3_PARAM_CAN_AUTOMATE ? " automatable" : "",
		       c.flags & V3_PARAM_READ_ONLY ? " read-only" : "", c.flags & V3_PARAM_IS_BYPASS ? " bypass" : "");
	}
}

// In VST3 the host adds the unit.
static bool to_text(Guest *g, uint32_t id, double value, char *text) {
	v3_str_128 wide = {0};
	if (CALL(((Plugin *)g)->controller, get_parameter_string_for_value, id, normalised(g, id, value), wide) != V3_OK) return false;
	const struct v3_param_info c = describe(g, id);
	narrow(text, wide);
	if (*c.units) narrow(text + strlen(strcat(text, " ")), c.units);
	return true;
}

static bool from_text(Guest *g, uint32_t id, const char *text, double *value) {
	v3_str_128 wide = {0};
	for (int i = 0; text[i]; i++) wide[i] = text[i];
	if (CALL(((Plugin *)g)->controller, get_parameter_value_for_string, id, wide, value) != V3_OK) return false;
	*value = plain(g, id, *value);
	return true;
}

const Format vst3_format = {enter, leave, create, destroy, activate, deactivate, reset, process, latency, get, set, save, load, list, to_text, from_text};
