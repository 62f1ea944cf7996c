#include "instance.h"

#include "pages.h"

enum { METER_HZ = 50 }; // as often as a host redraws

void instance_init(Instance *self, const Kind *kind) {
	*self = (Instance){.kind = kind};
	values_init(&self->values);
}

static bool reopen(Instance *self, uint32_t rate, uint32_t channels) {
	Engine engine;
	Fallback fallback;
	if (!engine_open(&engine, rate, channels, self->kind->latency_ms)) return false;
	if (!fallback_open(&fallback, rate, channels, engine.latency, ENGINE_MAX_FRAMES)) {
		engine_close(&engine);
		return false;
	}
	instance_close(self);
	self->engine = engine;
	self->fallback = fallback;
	for (uint32_t id = 0; id < CONTROL_COUNT; id++) self->applied[id] = controls[id].initial;
	return true;
}

bool instance_open(Instance *self, double sample_rate, uint32_t channels) {
	if (!(sample_rate >= 1 && sample_rate < INT32_MAX)) return false;
	const uint32_t rate = (uint32_t)(sample_rate + 0.5);
	const bool fit = rate == self->fallback.sample_rate && channels == self->engine.channels && !self->engine.trapped;
	if (!fit && !reopen(self, rate, channels)) return false;
	pages_touch_code();
	instance_reset(self);
	return true;
}

void instance_close(Instance *self) {
	engine_close(&self->engine);
	fallback_close(&self->fallback);
}

void instance_set(Instance *self, uint32_t id, double value) { self->unreported |= values_set(&self->values, id, value); }

int instance_next_change(Instance *self) {
	if (!self->unreported) return -1;
	int id = __builtin_ctzll(self->unreported);
	self->unreported &= self->unreported - 1;
	return id;
}

static void measure(Instance *self) {
	self->unmeasured = 0;
	for (uint32_t id = 0; id < CONTROL_COUNT; id++) {
		if (controls[id].role != ROLE_METER) continue;
		double value = control_clamp(&controls[id], engine_measure(&self->engine, controls[id].number));
		if (value == self->values.of[id]) continue;
		self->values.of[id] = value;
		self->unreported |= (ControlSet)1 << id;
	}
}

void instance_reset(Instance *self) {
	engine_reset(&self->engine);
	fallback_reset(&self->fallback);
	measure(self);
}

static void apply_controls(Instance *self) {
	for (uint32_t id = 0; id < CONTROL_COUNT; id++) {
		double value = id == CONTROL_TEMPO && self->host_tempo > 0 ? self->host_tempo : self->values.of[id];
		if (controls[id].role != ROLE_PARAM || value == self->applied[id]) continue;
		self->applied[id] = value;
		engine_set(&self->engine, controls[id].number, value);
	}
}

static void run_chunk(Instance *self, const Buffers *buffers, uint32_t first, uint32_t n) {
	const uint32_t channels = self->engine.channels;
	float *frames = self->engine.frames;
	for (uint32_t c = 0; c < channels; c++) {
		const float *in = buffers->in[c];
		for (uint32_t i = 0; i < n; i++) frames[i * channels + c] = in ? in[first + i] : 0;
	}
	fallback_keep_dry(&self->fallback, frames, n);
	engine_process(&self->engine, n);
	if (self->engine.trapped) {
		fallback_play(&self->fallback, frames, n);
	} else {
		fallback_keep_wet(&self->fallback, frames, n);
	}
	// A host that gives a mono instance two outputs gets the sound on both.
	for (uint32_t c = 0; c < MAX_CHANNELS; c++) {
		const float *from = frames + c % channels;
		float *out = buffers->out[c];
		for (uint32_t i = 0; out && i < n; i++) out[first + i] = from[i * channels];
	}
}

void instance_run(Instance *self, const Buffers *buffers, uint32_t first, uint32_t end) {
	if (first >= end) return;
	apply_controls(self);
	self->unmeasured += end - first;
	while (first < end) {
		uint32_t n = end - first < ENGINE_MAX_FRAMES ? end - first : ENGINE_MAX_FRAMES;
		run_chunk(self, buffers, first, n);
		first += n;
	}
	if (self->unmeasured >= self->fallback.sample_rate / METER_HZ) measure(self);
}
