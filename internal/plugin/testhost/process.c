// What a plugin does to the process around it, as far as Linux tells.

#define _GNU_SOURCE
#include "host.h"

#ifdef __linux__
#include <pthread.h>
#include <signal.h>
#include <stdatomic.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/mman.h>
#include <sys/resource.h>
#include <sys/syscall.h>
#include <sys/wait.h>
#include <time.h>
#include <unistd.h>

enum { FRAMES = 64 };

// These take the place of the only functions that a plugin imports to get or give back memory.
static _Thread_local long memory_calls;
void *__libc_calloc(size_t count, size_t size);
void __libc_free(void *pointer);
#define PUBLIC __attribute__((visibility("default")))
PUBLIC void *calloc(size_t count, size_t size) { return memory_calls++, __libc_calloc(count, size); }
PUBLIC void free(void *pointer) { memory_calls++, __libc_free(pointer); }
PUBLIC int munmap(void *address, size_t size) { return memory_calls++, (int)syscall(SYS_munmap, address, size); }

PUBLIC void *mmap(void *address, size_t size, int protection, int flags, int file, off_t offset) {
	return memory_calls++, (void *)syscall(SYS_mmap, address, size, protection, flags, file, offset);
}

static long status_of(const char *format) {
	FILE *file = fopen("/proc/self/status", "r");
	REQUIRE(file);
	long value = -1;
	for (char line[256]; fgets(line, sizeof line, file) && sscanf(line, format, &value) != 1;) {}
	fclose(file);
	return value;
}

typedef struct {
	void *handlers[NSIG];
	struct rlimit limits[RLIM_NLIMITS];
} Settings;

static Settings at_start;

static Settings settings(void) {
	Settings s = {0};
	for (int i = 1; i < NSIG; i++) {
		struct sigaction action = {0};
		sigaction(i, NULL, &action);
		s.handlers[i] = (void *)action.sa_handler;
	}
	for (int i = 0; i < RLIM_NLIMITS; i++) getrlimit(i, &s.limits[i]);
	return s;
}

void note_process(void) { at_start = settings(); }

void compare_process(Host *h) {
	const Settings now = settings();
	printf("threads %ld, signals and limits %s\n", status_of("Threads: %ld"), memcmp(&now, &at_start, sizeof now) ? "changed" : "kept");
}

// block_of is the host's sound, round and round.
static Block block_of(const Host *h, size_t number, float out[2][FRAMES]) {
	const size_t frames = h->sound.count / h->guest->channels, at = number % (frames / FRAMES) * FRAMES;
	return (Block){.in = {h->sound.samples + at, h->sound.samples + h->sound.count - frames + at}, .out = {out[0], out[1]}, .frames = FRAMES};
}

static Guest *start_another(const Host *h, const Kind *kind) {
	Guest *g = h->format->create(h->library, kind);
	REQUIRE(h->format->activate(g, h->sample_rate));
	return g;
}

static void remove_guest(const Host *h, Guest *g) {
	h->format->deactivate(g);
	h->format->destroy(g);
}

static atomic_bool finished;

static void *audio_thread(void *host) {
	enum { BLOCKS = 100000 };
	const Host *h = host;
	float out[2][FRAMES];
	long sleeps = 0;
	unsigned seed = 1;
	bool running = false; // the dry sound after a trap never sleeps either, but reports no pitch
	memory_calls = 0;
	for (size_t i = 0; i < BLOCKS; i++) {
		Block b = block_of(h, i, out);
		const uint32_t id = rand_r(&seed) % (CONTROL_PRESET + 1);
		b.changes[0] = (Change){i % FRAMES, id, controls[id].min + (controls[id].max - controls[id].min) * rand_r(&seed) / RAND_MAX};
		b.change_count = i % 16 == 0;
		struct rusage before, after;
		getrusage(RUSAGE_THREAD, &before);
		if (i % 20000 == 10000) h->format->reset(h->guest);
		h->format->process(h->guest, &b);
		getrusage(RUSAGE_THREAD, &after);
		sleeps += after.ru_nvcsw != before.ru_nvcsw;
		if (i > BLOCKS - 1000) running |= h->guest->reported[CONTROL_PERFORMER_PITCH] > 0;
	}
	const long calls = memory_calls;
	printf("blocks %d, sleeps %ld, calls for memory %ld, engine %s\n", BLOCKS, sleeps, calls, running ? "running" : "stopped");
	finished = true;
	return NULL;
}

// stress plays on a thread of its own, while this one adds and removes plugins, and saves and loads state.
void stress(Host *h) {
	pthread_t thread;
	REQUIRE(pthread_create(&thread, NULL, audio_thread, h) == 0);
	for (int i = 0; !finished; i++) {
		const long before = memory_calls;
		remove_guest(h, start_another(h, &kinds[i % KIND_COUNT]));
		REQUIRE(memory_calls - before > 4); // so the plugin's are counted
		Stream state = {0};
		if (h->format->save) REQUIRE(h->format->save(h->guest, &state) && h->format->load(h->guest, &state));
	}
	pthread_join(thread, NULL);
}

// crowd plays 64 plugins in turn, which must agree, and prints the kilobytes that each takes and leaves behind.
void crowd(Host *h) {
	enum { GUESTS = 64, BLOCKS = 1000 };
	const long before = status_of("VmRSS: %ld");
	Guest *guests[GUESTS];
	for (int g = 0; g < GUESTS; g++) guests[g] = start_another(h, h->guest->kind);
	for (size_t i = 0; i < BLOCKS; i++) {
		float out[GUESTS][2][FRAMES] = {0};
		for (int g = 0; g < GUESTS; g++) {
			Block b = block_of(h, i, out[g]);
			h->format->process(guests[g], &b);
			REQUIRE(memcmp(out[g], out[0], sizeof *out) == 0);
		}
	}
	printf("%ld\n", (status_of("VmRSS: %ld") - before) / GUESTS);
	for (int g = 0; g < GUESTS; g++) remove_guest(h, guests[g]);
	printf("%ld\n", (status_of("VmRSS: %ld") - before) / GUESTS);
}

void play_in_child(Host *h) {
	fflush(stdout);
	const pid_t child = fork();
	if (child == 0) {
		alarm(60);
		Guest *g = start_another(h, h->guest->kind);
		for (size_t i = 0; i < 1000; i++) {
			Block b = block_of(h, i, (float[2][FRAMES]){0});
			h->format->process(i % 2 ? g : h->guest, &b);
		}
		_exit(0);
	}
	int status = -1;
	waitpid(child, &status, 0);
	printf("child %d\n", status);
}

static double thread_seconds(void) {
	struct timespec t;
	clock_gettime(CLOCK_THREAD_CPUTIME_ID, &t);
	return t.tv_sec + 1e-9 * t.tv_nsec;
}

// measure_speed prints how many times real time the plugin runs at, and the worst
// block's share of its time. Each block counts with its least processor time
// over some passes, which takes out interruptions and keeps the plugin's own work.
void measure_speed(Host *h) {
	enum { PASSES = 5 };
	const size_t blocks = h->sound.count / h->guest->channels / FRAMES;
	double *least = calloc(blocks, sizeof *least), total = 0, worst = 0;
	REQUIRE(least);
	for (int pass = 0; pass < PASSES; pass++) {
		h->format->reset(h->guest);
		for (size_t i = 0; i < blocks; i++) {
			Block b = block_of(h, i, (float[2][FRAMES]){0});
			const double start = thread_seconds();
			h->format->process(h->guest, &b);
			const double took = thread_seconds() - start;
			if (pass == 0 || took < least[i]) least[i] = took;
		}
	}
	for (size_t i = 0; i < blocks; i++) total += least[i], worst = least[i] > worst ? least[i] : worst;
	printf("%g\n%g\n", blocks * FRAMES / h->sample_rate / total, worst * h->sample_rate / FRAMES);
	free(least);
}
#endif
