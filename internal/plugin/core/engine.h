// The engine, effect.Processor, behind calls that survive a trap in it. After a
// trap they do nothing until it is opened again. One thread at a time may call.
#pragma once

#include <stdbool.h>
#include <stdint.h>

enum { ENGINE_MAX_FRAMES = 256 };

typedef struct {
	struct Wasm *wasm;
	float *frames; // interleaved, for engine_process
	uint32_t channels, latency;
	bool trapped;
} Engine;

// engine_open fails, with nothing to close, if memory is short or the engine refuses the sample rate.
bool engine_open(Engine *e, uint32_t sample_rate, uint32_t channels, uint32_t latency_ms);
void engine_close(Engine *e);

// These are for the audio thread.
void engine_reset(Engine *e);
void engine_set(Engine *e, uint32_t param, double value);
void engine_process(Engine *e, uint32_t frames);
double engine_measure(Engine *e, uint32_t meter); // 0 after a trap
