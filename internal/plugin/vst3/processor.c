// The processor: its set-up on the UI thread while inactive, and the audio call.

#include "vst3.h"

UNKNOWN(processor)
UNKNOWN(requirements)

static v3_result V3_API set_bus_arrangements(void *p, v3_speaker_arrangement *in, int32_t ins, v3_speaker_arrangement *out,
                                             int32_t outs) {
	Plugin *self = PLUGIN_OF(processor, p);
	if (self->active || ins != 1 || outs != 1) return V3_FALSE;
	// Some hosts have only stereo tracks, so each plugin takes either width.
	const int channels = __builtin_popcountll(*in);
	if (channels < 1 || channels > MAX_CHANNELS || channels != __builtin_popcountll(*out)) return V3_FALSE;
	self->channels = (uint32_t)channels;
	return V3_OK;
}

static v3_result V3_API get_bus_arrangement(void *p, int32_t direction, int32_t index, v3_speaker_arrangement *speakers) {
	if (index != 0) return V3_INVALID_ARG;
	*speakers = PLUGIN_OF(processor, p)->channels == 1 ? V3_SPEAKER_M : V3_SPEAKER_L | V3_SPEAKER_R;
	return V3_OK;
}

static v3_result V3_API can_process_sample_size(void *p, int32_t size) { return size == V3_SAMPLE_32 ? V3_TRUE : V3_FALSE; }

// The engine is opened here as well as on activation, for hosts that ask for the latency between the two.
static v3_result V3_API setup_processing(void *p, struct v3_process_setup *setup) {
	Plugin *self = PLUGIN_OF(processor, p);
	if (setup->symbolic_sample_size != V3_SAMPLE_32) return V3_FALSE;
	if (self->active) return setup->sample_rate == self->sample_rate ? V3_OK : V3_FALSE;
	self->sample_rate = setup->sample_rate;
	return plugin_open(self) ? V3_OK : V3_FALSE;
}

static uint32_t V3_API get_latency_samples(void *p) { return PLUGIN_OF(processor, p)->latency; }

// Sound outlasts its input by the latency and the shifter's lag, which is far less than a tenth of a second.
static uint32_t V3_API get_tail_samples(void *p) {
	const Plugin *self = PLUGIN_OF(processor, p);
	return self->latency + self->core.fallback.sample_rate / 10;
}

// This is VST3's reset, and may come on the audio thread.
static v3_result V3_API set_processing(void *p, v3_bool on) {
	Plugin *self = PLUGIN_OF(processor, p);
	if (on && self->active) instance_reset(&self->core);
	self->sloping = 0;
	return V3_OK;
}

// A Curve walks along one parameter's points in a block, in a line from each to
// the next. A host ends each block of a slope with a point on its last frame, and
// the line goes on from that. Otherwise the value steps at the first point, since
// many hosts send a jump without the point before it that VST3 asks for.
typedef struct {
	struct v3_param_value_queue **queue;
	int32_t count, passed;
	bool has_from;
	int32_t from_time, to_time;
	double from, to;
} Curve;

enum { RAMP_FRAMES = 32 }; // between the steps of a line, which the engine smooths

// curve_load reads the point ahead, and tells whether there is one.
static bool curve_load(Curve *c) {
	if (c->passed < c->count && (*c->queue)->get_point(c->queue, c->passed, &c->to_time, &c->to) == V3_OK) return true;
	c->queue = NULL;
	return false;
}

// curve_advance sets the control for a frame, and returns the frame at which it next changes.
static int32_t curve_advance(Curve *c, Instance *core, uint32_t id, int32_t now) {
	const Control *control = &controls[id];
	while (c->queue && c->to_time <= now) {
		instance_set(core, id, to_plain(control, c->to));
		c->has_from = true, c->from_time = c->to_time, c->from = c->to, c->passed++;
		curve_load(c);
	}
	if (!c->queue) return INT32_MAX;
	if (!c->has_from || control->choices || c->from == c->to) return c->to_time;
	const double share = ((double)now - c->from_time) / ((double)c->to_time - c->from_time);
	instance_set(core, id, to_plain(control, c->from + share * (c->to - c->from)));
	return c->to_time - now > RAMP_FRAMES ? now + RAMP_FRAMES : c->to_time;
}

// The preset goes first, so that a value sent with it wins.
static int32_t curves_advance(Curve *curves, Instance *core, int32_t now) {
	int32_t next = curve_advance(&curves[CONTROL_PRESET], core, CONTROL_PRESET, now);
	for (uint32_t id = 0; id < CONTROL_COUNT; id++) {
		int32_t time = curve_advance(&curves[id], core, id, now);
		if (time < next) next = time;
	}
	return next;
}

static void curves_open(Curve *curves, const Plugin *self, struct v3_param_changes **changes) {
	for (int32_t i = 0, n = changes ? (*changes)->get_param_count(changes) : 0; i < n; i++) {
		struct v3_param_value_queue **queue = (*changes)->get_param_data(changes, i);
		const v3_param_id id = queue ? (*queue)->get_param_id(queue) : CONTROL_COUNT;
		if (id >= CONTROL_COUNT) continue;
		curves[id] = (Curve){
		    .queue = queue, .count = (*queue)->get_point_count(queue),
		    .has_from = self->sloping >> id & 1, .from_time = -1, .from = to_normalised(&controls[id], self->core.values.of[id]),
		};
		curve_load(&curves[id]);
	}
}

// curves_close takes the points that are left, and notes the curves that reached the block's end.
static void curves_close(Curve *curves, Plugin *self, int32_t frames) {
	curves_advance(curves, &self->core, INT32_MAX);
	if (frames <= 0) return;
	self->sloping = 0;
	for (uint32_t id = 0; id < CONTROL_COUNT; id++) {
		if (curves[id].passed > 0 && curves[id].from_time >= frames - 1) self->sloping |= (ControlSet)1 << id;
	}
}

static void report_changes(Instance *core, struct v3_param_changes **changes, int32_t time) {
	for (int next; changes && (next = instance_next_change(core)) >= 0;) {
		v3_param_id id = (v3_param_id)next;
		int32_t index = 0;
		struct v3_param_value_queue **queue = (*changes)->add_param_data(changes, &id, &index);
		if (queue) (*queue)->add_point(queue, time, to_normalised(&controls[id], core->values.of[id]), &index);
	}
}

static float *channel_of(const struct v3_audio_bus_buffers *buses, int32_t count, int32_t channel) {
	return count > 0 && buses && buses->channel_buffers_32 && channel < buses->num_channels ? buses->channel_buffers_32[channel] : NULL;
}

// A block of no frames only passes on parameters, and may come while inactive.
static v3_result V3_API process(void *p, struct v3_process_data *block) {
	Plugin *self = PLUGIN_OF(processor, p);
	Instance *core = &self->core;
	const int32_t frames = block->nframes;
	if (frames > 0 && !self->active) return V3_NOT_INITIALIZED;
	if (frames > 0 && block->symbolic_sample_size != V3_SAMPLE_32) return V3_INVALID_ARG;

	Buffers buffers = {0};
	for (int32_t c = 0; frames > 0 && c < MAX_CHANNELS; c++) {
		buffers.in[c] = channel_of(block->inputs, block->num_input_buses, c);
		buffers.out[c] = channel_of(block->outputs, block->num_output_buses, c);
	}
	if (block->num_output_buses > 0 && block->outputs) block->outputs->channel_silence_bitset = 0;
	core->host_tempo = block->ctx && block->ctx->state & V3_PROCESS_CTX_TEMPO_VALID ? block->ctx->bpm : 0;

	Curve curves[CONTROL_COUNT] = {0};
	curves_open(curves, self, block->input_params);
	for (int32_t done = 0, next; done < frames; done = next) {
		next = curves_advance(curves, core, done);
		if (next > frames) next = frames;
		instance_run(core, &buffers, (uint32_t)done, (uint32_t)next);
	}
	curves_close(curves, self, frames);
	report_changes(core, block->output_params, frames > 0 ? frames - 1 : 0);
	return V3_OK;
}

const struct v3_audio_processor processor_methods = {
    UNKNOWN_METHODS(processor),
    .set_bus_arrangements = set_bus_arrangements,
    .get_bus_arrangement = get_bus_arrangement,
    .can_process_sample_size = can_process_sample_size,
    .get_latency_samples = get_latency_samples,
    .setup_processing = setup_processing,
    .set_processing = set_processing,
    .process = process,
    .get_tail_samples = get_tail_samples,
};

static uint32_t V3_API get_requirements(void *p) { return V3_PROCESS_CTX_NEED_TEMPO; }

const struct v3_process_context_requirements requirements_methods = {
    UNKNOWN_METHODS(requirements),
    .get_process_context_requirements = get_requirements,
};
