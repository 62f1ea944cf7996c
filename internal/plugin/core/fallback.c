#include "fallback.h"

#include <string.h>

#include "pages.h"

static const double MATCH_SECONDS = 0.012;  // of output to match
static const double SEARCH_SECONDS = 0.02;  // of lags to try: a period of the lowest note
static const double FAR_PENALTY = 0.1;      // off the correlation for a lag that far away, so that the nearest period wins
static const double GLIDE_SECONDS = 0.4;    // 4 ms in this time bends the pitch by 26 cents at most
static const double STEP_SECONDS = 0.001;   // time constant
static const double SLOPE_KEPT = 0.8;       // each frame: brief, or in noise it would run far
static const double LOUDEST = 1e6;          // beyond this the engine takes a sample for 0
static const double MOST_GAIN = 8;          // gain and tremolo at their highest
enum { TAP_HZ = 8000, LAG_HZ = 48000 };     // how finely to search, so that it fits in one short block
enum { LEAST_LAG = 2 };                     // frames that the interpolator reads ahead

static uint32_t frames_in(const Fallback *f, double seconds) { return (uint32_t)(seconds * f->sample_rate); }

static size_t bytes_of(const Fallback *f, const History *h) { return sizeof(float) * h->frames * f->channels; }

static bool open_history(const Fallback *f, History *h, uint32_t frames) {
	h->frames = frames;
	h->samples = pages_new(bytes_of(f, h));
	if (h->samples) pages_touch(h->samples, bytes_of(f, h));
	return h->samples;
}

bool fallback_open(Fallback *f, uint32_t sample_rate, uint32_t channels, uint32_t latency, uint32_t max_frames) {
	*f = (Fallback){.channels = channels, .latency = latency, .sample_rate = sample_rate};
	uint32_t match = frames_in(f, MATCH_SECONDS) + 1, search = frames_in(f, SEARCH_SECONDS) + 2 * LEAST_LAG;
	if (open_history(f, &f->dry, latency + search + match + max_frames) && open_history(f, &f->wet, match + max_frames)) return true;
	fallback_close(f);
	return false;
}

void fallback_close(Fallback *f) {
	pages_free(f->dry.samples, bytes_of(f, &f->dry));
	pages_free(f->wet.samples, bytes_of(f, &f->wet));
	*f = (Fallback){0};
}

void fallback_reset(Fallback *f) {
	memset(f->dry.samples, 0, bytes_of(f, &f->dry));
	memset(f->wet.samples, 0, bytes_of(f, &f->wet));
	f->started = false;
}

static void keep(const Fallback *f, History *h, const float *frames, uint32_t n) {
	uint32_t at = h->now, first = n < h->frames - at ? n : h->frames - at;
	memcpy(h->samples + at * f->channels, frames, sizeof(float) * first * f->channels);
	memcpy(h->samples, frames + first * f->channels, sizeof(float) * (n - first) * f->channels);
}

static void advance(Fallback *f, uint32_t n) {
	f->dry.now = (f->dry.now + n) % f->dry.frames;
	f->wet.now = (f->wet.now + n) % f->wet.frames;
}

void fallback_keep_dry(Fallback *f, const float *frames, uint32_t n) { keep(f, &f->dry, frames, n); }

void fallback_keep_wet(Fallback *f, const float *frames, uint32_t n) {
	keep(f, &f->wet, frames, n);
	advance(f, n);
}

// past returns the sample of some frames ago.
static float past(const Fallback *f, const History *h, uint32_t channel, uint32_t ago) {
	float x = h->samples[(h->now - ago + (ago > h->now ? h->frames : 0)) * f->channels + channel];
	return __builtin_fabsf(x) <= LOUDEST ? x : 0;
}

// match returns how well the dry sound at a lag correlates with the last output, and the ratio of their levels.
static double match(const Fallback *f, uint32_t lag, double *gain) {
	const double silence = 1e-18;
	double product = 0, dry_energy = silence, wet_energy = silence;
	const uint32_t length = frames_in(f, MATCH_SECONDS), stride = (f->sample_rate + TAP_HZ - 1) / TAP_HZ;
	for (uint32_t ago = 1; ago <= length; ago += stride) {
		// The two differ in pitch, and drift apart; it is at the join that they must agree.
		const double weight = 1 / (1 + 8.0 * ago / length);
		for (uint32_t c = 0; c < f->channels; c++) {
			double dry = weight * past(f, &f->dry, c, ago + lag), wet = weight * past(f, &f->wet, c, ago);
			product += dry * wet;
			dry_energy += dry * dry;
			wet_energy += wet * wet;
		}
	}
	*gain = __builtin_sqrt(wet_energy / dry_energy);
	return product / __builtin_sqrt(dry_energy * wet_energy);
}

static void start(Fallback *f) {
	const uint32_t span = frames_in(f, SEARCH_SECONDS), stride = (f->sample_rate + LAG_HZ - 1) / LAG_HZ;
	const uint32_t least = f->latency > span / 2 + LEAST_LAG ? f->latency - span / 2 : LEAST_LAG;
	uint32_t best = f->latency;
	double best_score = match(f, best, &f->gain);
	for (uint32_t lag = least; lag <= least + span; lag += stride) {
		double gain, score = match(f, lag, &gain) - FAR_PENALTY * __builtin_fabs((double)lag - f->latency) / span;
		if (score > best_score) best = lag, best_score = score, f->gain = gain;
	}
	if (f->gain > MOST_GAIN) f->gain = MOST_GAIN;
	for (uint32_t c = 0; c < f->channels; c++) {
		f->step[c] = past(f, &f->wet, c, 1) - f->gain * past(f, &f->dry, c, 1 + best);
		f->slope[c] = f->step[c] - (past(f, &f->wet, c, 2) - f->gain * past(f, &f->dry, c, 2 + best));
	}
	f->extra_lag = (double)best - f->latency;
	f->glide_left = frames_in(f, GLIDE_SECONDS);
	f->started = true;
}

// dry_at reads between samples, along a Catmull-Rom spline.
static double dry_at(const Fallback *f, uint32_t channel, double lag) {
	uint32_t whole = (uint32_t)lag;
	double u = lag - whole, a = past(f, &f->dry, channel, whole - 1), b = past(f, &f->dry, channel, whole),
	       c = past(f, &f->dry, channel, whole + 1), d = past(f, &f->dry, channel, whole + 2);
	return b + 0.5 * u * (c - a + u * (2 * a - 5 * b + 4 * c - d + u * (3 * (b - c) + d - a)));
}

void fallback_play(Fallback *f, float *frames, uint32_t n) {
	if (!f->started) start(f);
	for (; n > 0; n--, advance(f, 1)) {
		if (f->glide_left == 0) {
			for (uint32_t c = 0; c < f->channels; c++) *frames++ = past(f, &f->dry, c, f->latency);
			continue;
		}
		double u = (double)f->glide_left-- / frames_in(f, GLIDE_SECONDS), left = u * u * (3 - 2 * u);
		for (uint32_t c = 0; c < f->channels; c++) {
			f->slope[c] *= SLOPE_KEPT;
			f->step[c] += f->slope[c] - f->step[c] / (STEP_SECONDS * f->sample_rate);
			*frames++ = (float)((1 + left * (f->gain - 1)) * dry_at(f, c, f->latency + left * f->extra_lag) + f->step[c]);
		}
	}
}
