// A small host for the tests, with a driver for each format.
#pragma once

#include <stddef.h>

#include "table.h"

enum {
	LV2_ENABLED = CONTROL_COUNT, // stands for that port where a control's id goes
	MAX_CHANGES = 64,            // in a block
	MAX_BLOCK = 1 << 16,
	SHORT_BLOCK = 64,
	TEXT_SIZE = 128,
};

typedef struct {
	uint32_t frame, id;
	double value;
} Change;

typedef struct {
	float *in[2], *out[2];
	uint32_t frames;
	Change changes[MAX_CHANGES]; // in order of frame
	uint32_t change_count;
	double tempo; // 0 for none
} Block;

// A Stream passes a few bytes at a time, as a host may.
typedef struct {
	char bytes[4096];
	size_t size, read;
} Stream;

size_t stream_read(Stream *s, void *bytes, size_t size);
size_t stream_write(Stream *s, const void *bytes, size_t size);

// Each driver's own record of a plugin begins with this.
typedef struct {
	const Kind *kind;
	uint32_t channels;
	double reported[CONTROL_COUNT]; // the last value that the plugin sent of each control
	int notices;                    // times that it asked the host to read the values again
} Guest;

typedef struct {
	void (*enter)(void *library);
	void (*leave)(void *library);
	Guest *(*create)(void *library, const Kind *kind);
	void (*destroy)(Guest *g);
	bool (*activate)(Guest *g, double sample_rate);
	void (*deactivate)(Guest *g);
	void (*reset)(Guest *g);
	void (*process)(Guest *g, Block *block);
	uint32_t (*latency)(Guest *g);
	double (*get)(Guest *g, uint32_t id);

	// LV2 leaves these to the host.
	void (*set)(Guest *g, uint32_t id, double value); // with no block to carry it
	bool (*save)(Guest *g, Stream *s);
	bool (*load)(Guest *g, Stream *s);
	void (*list)(Guest *g);
	bool (*to_text)(Guest *g, uint32_t id, double value, char *text);
	bool (*from_text)(Guest *g, uint32_t id, const char *text, double *value);
} Format;

extern const Format lv2_format, vst3_format, clap_format;

// A Sound is one channel after another.
typedef struct {
	float *samples;
	size_t count;
} Sound;

typedef struct {
	const Format *format;
	void *library;
	Guest *guest;
	double sample_rate; // 0 while inactive
	Sound sound;
} Host;

#define REQUIRE(condition) ((condition) ? (void)0 : fail(__FILE__, __LINE__, #condition))
_Noreturn void fail(const char *file, int line, const char *condition);
void *find_symbol(void *library, const char *name);

// In stress.c. block_of is the host's sound, round and round.
void stress(Host *h);
Block block_of(const Host *h, size_t number, float out[2][SHORT_BLOCK]);
Guest *start_another(const Host *h, const Kind *kind);
void remove_guest(const Host *h, Guest *g);

// In process.c: what a plugin does to the process around it. Each prints what it finds.
void note_process(void);
void compare_process(Host *h);
void crowd(Host *h);
void play_in_child(Host *h);
void measure_speed(Host *h);
