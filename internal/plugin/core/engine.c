#include "engine.h"

#include "wasm.h"

// GUARD leaves the calling function if the engine has trapped, or when it does later in that function.
#define GUARD(e, result)                   \
	if ((e)->trapped) return result;       \
	if (WASM_TRAPPED((e)->wasm)) {         \
		(e)->trapped = true;               \
		return result;                     \
	}

static bool start(Engine *e, uint32_t sample_rate, uint32_t latency_ms) {
	GUARD(e, false)
	wasm_initialize(e->wasm);
	uint32_t frames = wasm_open(e->wasm, sample_rate, e->channels, latency_ms, ENGINE_MAX_FRAMES);
	if (!frames) return false;
	e->frames = wasm_pointer(e->wasm, frames);
	e->latency = wasm_latency(e->wasm);
	wasm_seal(e->wasm);
	return true;
}

bool engine_open(Engine *e, uint32_t sample_rate, uint32_t channels, uint32_t latency_ms) {
	*e = (Engine){.wasm = wasm_new(), .channels = channels};
	if (e->wasm && start(e, sample_rate, latency_ms)) return true;
	engine_close(e);
	return false;
}

void engine_close(Engine *e) {
	wasm_free(e->wasm);
	*e = (Engine){0};
}

void engine_reset(Engine *e) {
	GUARD(e, )
	wasm_reset(e->wasm);
}

void engine_set(Engine *e, uint32_t param, double value) {
	GUARD(e, )
	wasm_set(e->wasm, param, value);
}

void engine_process(Engine *e, uint32_t frames) {
	GUARD(e, )
	wasm_process(e->wasm, frames * e->channels);
}

double engine_measure(Engine *e, uint32_t meter) {
	GUARD(e, 0)
	return wasm_measure(e->wasm, meter);
}
