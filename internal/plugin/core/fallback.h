// The dry sound that takes over when the engine traps.
//
// The engine's output lags the dry sound by a varying few milliseconds, and
// there is no more of it to crossfade from. So the dry sound comes in at the lag
// and level at which it best matches the last output, as in waveform-similarity
// overlap-add (Verhelst and Roelands, 1993), and glides to the latency and full level.
#pragma once

#include <stdbool.h>
#include <stdint.h>

enum { MAX_CHANNELS = 2 };

// A History holds the latest frames, interleaved, in a ring.
typedef struct {
	float *samples;
	uint32_t frames, now; // now is the place of the next frame to leave
} History;

typedef struct {
	History dry, wet;
	uint32_t channels, latency, sample_rate;

	bool started;
	uint32_t glide_left;    // frames
	double extra_lag, gain; // at the start of the glide

	// What the match leaves at the join, in value and in slope. Both die away.
	double step[MAX_CHANNELS], slope[MAX_CHANNELS];
} Fallback;

// fallback_open fails, with nothing to close, if memory is short.
bool fallback_open(Fallback *f, uint32_t sample_rate, uint32_t channels, uint32_t latency, uint32_t max_frames);
void fallback_close(Fallback *f);

// The rest are for the audio thread. Each block goes to fallback_keep_dry, and
// then the engine's output to fallback_keep_wet, or else comes from fallback_play.
void fallback_reset(Fallback *f);
void fallback_keep_dry(Fallback *f, const float *frames, uint32_t n);
void fallback_keep_wet(Fallback *f, const float *frames, uint32_t n);
void fallback_play(Fallback *f, float *frames, uint32_t n);
