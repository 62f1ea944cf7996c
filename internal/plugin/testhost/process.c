// What a plugin does to the process around it, as far as Linux tells.

#define _GNU_SOURCE
#include "host.h"

#ifdef __linux__
#include <signal.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/resource.h>
#include <sys/wait.h>
#include <time.h>
#include <unistd.h>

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

// crowd plays 64 plugins in turn, which must agree, and prints the kilobytes that each takes and leaves behind.
void crowd(Host *h) {
	enum { GUESTS = 64, BLOCKS = 1000 };
	const long before = status_of("VmRSS: %ld");
	Guest *guests[GUESTS];
	for (int g = 0; g < GUESTS; g++) guests[g] = start_another(h, h->guest->kind);
	for (size_t i = 0; i < BLOCKS; i++) {
		float out[GUESTS][2][SHORT_BLOCK] = {0};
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
			Block b = block_of(h, i, (float[2][SHORT_BLOCK]){0});
			h->format->process(i % 2 ? g : h->guest, &b);
		}
		_exit(0);
	}
	int status = -1;
	waitpid(child, &status, 0);
	printf("child %d\n", status);
}

static double seconds_on(clockid_t clock) {
	struct timespec t;
	clock_gettime(clock, &t);
	return t.tv_sec + 1e-9 * t.tv_nsec;
}

// measure_speed prints how many times real time the plugin runs at, by the processor time
// of the best of some passes. Then it prints the worst block's share of its time. Each block
// counts with its least time, which takes out interruptions and keeps the plugin's own work.
void measure_speed(Host *h) {
	enum { PASSES = 7 };
	const size_t blocks = h->sound.count / h->guest->channels / SHORT_BLOCK;
	double *least = calloc(blocks, sizeof *least), best = 0, worst = 0;
	float out[2][SHORT_BLOCK];
	REQUIRE(least);
	for (int pass = 0; pass < PASSES; pass++) {
		bool running = false; // the dry sound after a trap is fast, but reports no pitch
		h->format->reset(h->guest);
		const double start = seconds_on(CLOCK_THREAD_CPUTIME_ID);
		for (size_t i = 0; i < blocks; i++) {
			Block b = block_of(h, i, out);
			const double before = seconds_on(CLOCK_MONOTONIC);
			h->format->process(h->guest, &b);
			const double took = seconds_on(CLOCK_MONOTONIC) - before;
			if (pass == 0 || took < least[i]) least[i] = took;
			running |= i > 0 && h->guest->reported[CONTROL_PERFORMER_PITCH] > 0;
		}
		REQUIRE(running);
		const double took = seconds_on(CLOCK_THREAD_CPUTIME_ID) - start;
		if (pass == 0 || took < best) best = took;
	}
	for (size_t i = 0; i < blocks; i++) worst = least[i] > worst ? least[i] : worst;
	printf("%g\n%g\n", blocks * SHORT_BLOCK / h->sample_rate / best, worst * h->sample_rate / SHORT_BLOCK);
	free(least);
}
#endif
