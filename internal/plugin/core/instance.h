// One running plugin, whatever its format: the engine, its controls, and the
// dry sound to fall back on.
#pragma once

#include "engine.h"
#include "fallback.h"
#include "values.h"

typedef struct {
	const Kind *kind;
	Values values; // for any thread

	// The rest is the audio thread's, or the main thread's while that is stopped.
	Engine engine;
	Fallback fallback;
	double applied[CONTROL_COUNT]; // what the engine was last given
	double host_tempo;             // overrides the tempo control; 0 if the host gives none
	ControlSet unreported;         // controls that changed, but not at the host's word
	uint32_t unmeasured;           // frames since the meters were read
} Instance;

// The host's buffers for a block. Any input may be the same as any output. A
// channel that is NULL is silent, or is not written.
typedef struct {
	const float *in[MAX_CHANNELS];
	float *out[MAX_CHANNELS];
} Buffers;

void instance_init(Instance *self, const Kind *kind);

// instance_open makes the instance ready to run, and as if it had heard
// nothing. It may allocate. If it fails, the instance is as it was.
bool instance_open(Instance *self, double sample_rate, uint32_t channels);
void instance_close(Instance *self);

// The rest are for the audio thread. None waits, allocates or calls the system.

// instance_set is values_set, and notes what else changed.
void instance_set(Instance *self, uint32_t id, double value);

// instance_next_change returns a control to report to the host, or -1.
int instance_next_change(Instance *self);

// These need an open instance. instance_run processes the frames from first up to end.
void instance_reset(Instance *self);
void instance_run(Instance *self, const Buffers *buffers, uint32_t first, uint32_t end);
