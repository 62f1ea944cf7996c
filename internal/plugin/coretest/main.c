// Coretest checks from the inside what no host can bring about: a trap in the
// engine, and the kernels that this processor would not use. It also feeds the
// parsers damaged input. It prints each failure, and exits with 1 if there was one.

#include <math.h>
#include <stdio.h>
#include <string.h>

#include "instance.h"
#include "kernels.h"
#include "wasm.h"

enum { RATE = 48000, FRAMES = 3 * RATE };

static int failures;
#define EXPECT(condition, ...) ((condition) ? (void)0 : (void)(failures++, printf(__VA_ARGS__), puts("")))

static float dry[MAX_CHANNELS][FRAMES], wet[MAX_CHANNELS][FRAMES];
static const Buffers buffers = {{dry[0], dry[1]}, {wet[0], wet[1]}};

// sing holds a note of five harmonics, with a vibrato of 6 Hz and 60 cents.
static void sing(double hz) {
	double phase = 0;
	for (int i = 0; i < FRAMES; i++) {
		phase += 2 * M_PI * hz * exp2(0.05 * sin(2 * M_PI * 6 * i / RATE)) / RATE;
		double x = 0;
		for (int k = 1; k <= 5; k++) x += 0.2 * sin(k * phase) / k;
		dry[0][i] = (float)x, dry[1][i] = (float)(-0.5 * x);
	}
}

static double level(const float *x, int frames) {
	double energy = 0;
	for (int i = 0; i < frames; i++) energy += x[i] * x[i];
	return 10 * log10(energy / frames);
}

// sharpest is the largest second difference, which a click stands out in.
static double sharpest(const float *x, int frames) {
	double most = 0;
	for (int i = 0; i < frames; i++) most = fmax(most, fabs(x[i + 1] - 2 * x[i] + x[i - 1]));
	return most;
}

static void start(Instance *self, const Kind *kind) {
	instance_init(self, kind);
	EXPECT(instance_open(self, RATE, kind->channels), "%s did not open", kind->name);
}

// Wiping the engine's variables and heap makes it follow a nil pointer.
static void wreck(Instance *self) {
	Wasm *w = self->engine.wasm;
	memset(w->memory + WASM_IMAGE_BYTES, 0, w->pages * WASM_PAGE_BYTES - WASM_IMAGE_BYTES);
}

static double worst_step, worst_click;

static void test_trap(const Kind *kind, double hz, int at, double gain) {
	Instance self;
	start(&self, kind);
	instance_set(&self, CONTROL_GAIN, gain);
	instance_run(&self, &buffers, 0, at);
	EXPECT(!self.engine.trapped, "%s trapped by itself", kind->name);
	wreck(&self);
	instance_run(&self, &buffers, at, FRAMES);
	EXPECT(self.engine.trapped && self.values.of[CONTROL_PERFORMER_PITCH] == 0, "%s did not trap", kind->name);

	const int settled = at + RATE / 2, window = (int)(ceil(0.01 * hz) * RATE / hz); // whole periods
	for (uint32_t c = 0; c < kind->channels; c++) {
		const float *x = wet[c] + at;
		EXPECT(memcmp(wet[c] + settled, dry[c] + settled - self.engine.latency, sizeof(float) * (FRAMES - settled)) == 0,
		       "%s at %g Hz: not the dry sound", kind->name, hz);
		double step = 0, click = sharpest(x - 2, RATE / 200) / sharpest(x - RATE / 4, RATE / 4 - 2);
		for (int i = -window; i < RATE / 2; i += window / 2) step = fmax(step, fabs(level(x + i, window) - level(x + i - window, window)));
		EXPECT(step < 1.5 && click < 3, "%s at %g Hz, frame %d: the level steps by %.2f dB, and the join is %.1f times as sharp as the sound",
		       kind->name, hz, at, step, click);
		worst_step = fmax(worst_step, step), worst_click = fmax(worst_click, click);
	}

	instance_reset(&self);
	instance_run(&self, &buffers, 0, RATE);
	EXPECT(memcmp(wet[0] + self.engine.latency, dry[0], sizeof(float) * (RATE - self.engine.latency)) == 0, "%s: not dry after a reset", kind->name);
	EXPECT(instance_open(&self, RATE, kind->channels) && !self.engine.trapped, "%s did not recover", kind->name);
	instance_close(&self);
}

static void test_baseline_kernels(const Kind *kind) {
	static float best[FRAMES];
	for (int baseline = 0; baseline < 2; baseline++) {
		Instance self;
		start(&self, kind);
		if (baseline) self.engine.wasm->kernels = &kernels_baseline;
		instance_run(&self, &buffers, 0, FRAMES);
		instance_close(&self);
		for (int i = 0; i < FRAMES; i++) best[i] = wet[0][i] - best[i] * baseline;
	}
	const double error = level(best, FRAMES) - level(dry[0], FRAMES);
	EXPECT(error < -40, "%s: the two sets of kernels differ by %.0f dB", kind->name, error);
}

typedef struct {
	uint8_t bytes[1024];
	uint32_t size, at;
} Memory;

static int64_t put(void *stream, void *bytes, uint32_t size) {
	Memory *m = stream;
	memcpy(m->bytes + m->size, bytes, size);
	m->size += size;
	return size;
}

static int64_t take(void *stream, void *bytes, uint32_t size) {
	Memory *m = stream;
	if (size > m->size - m->at) size = m->size - m->at;
	memcpy(bytes, m->bytes + m->at, size);
	m->at += size;
	return size;
}

static void test_damaged_state(void) {
	Values v;
	Memory good = {0};
	values_init(&v);
	values_save(&v, put, &good);
	values_set(&v, CONTROL_RATE, 7);
	for (uint32_t bit = 0; bit < 8 * good.size; bit++) {
		Memory flipped = good, cut = good;
		flipped.bytes[bit / 8] ^= 1 << bit % 8;
		cut.size = bit / 8;
		EXPECT(!values_load(&v, take, &flipped) && !values_load(&v, take, &cut) && v.of[CONTROL_RATE] == 7, "damage at bit %u was let in", bit);
	}
}

static void test_text(void) {
	static const char alphabet[] = "0123456789999..,,--+ %eHzms/t\xff";
	uint32_t seed = 1;
	for (int i = 0; i < 1000000; i++) {
		const Control *c = &controls[i % CONTROL_COUNT];
		char text[400] = "", again[32];
		for (int j = 0; j < (i % 1000 ? i % 7 : 399); j++) {
			seed = seed * 1664525 + 1013904223;
			text[j] = alphabet[(seed >> 16) % (i % 1000 ? sizeof alphabet - 1 : 10)];
		}
		double value, back;
		if (!control_parse(c, text, &value)) continue;
		control_format(c, value, true, again, sizeof again);
		EXPECT(value >= c->min && value <= c->max && control_parse(c, again, &back) && fabs(back - value) <= (c->max - c->min) / 190,
		       "%s: \"%s\" gave %g and \"%s\"", c->name, text, value, again);
	}
}

int main(void) {
	for (double hz = 65; hz < 1000; hz *= 1.7) {
		sing(hz);
		for (const Kind *kind = kinds; kind < kinds + KIND_COUNT; kind++) {
			for (int i = 0; i < 4; i++) test_trap(kind, hz, 2 * RATE + 2111 * i, i == 3 ? -9 : 0);
			test_baseline_kernels(kind);
		}
	}
	printf("At a trap the level stepped by %.2f dB at most, and the join was %.2f times as sharp as the sound.\n", worst_step, worst_click);
	test_damaged_state();
	test_text();
	return failures > 0;
}
