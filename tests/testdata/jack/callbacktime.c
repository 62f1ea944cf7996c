// Preloaded into a JACK client, this times its process callback from outside, and counts
// the calls in which its thread went to sleep. It prints the figures when the client stops.
#define _GNU_SOURCE
#include <dlfcn.h>
#include <jack/jack.h>
#include <stdio.h>
#include <stdlib.h>
#include <sys/resource.h>
#include <time.h>

enum { warm_up = 1000, most_calls = 1 << 20 };

static JackProcessCallback callback;
static jack_client_t *timed_client;
static float milliseconds[most_calls];
static int calls = -warm_up, sleeps;

static double now(void) {
	struct timespec t;
	clock_gettime(CLOCK_MONOTONIC, &t);
	return 1e3 * (double)t.tv_sec + 1e-6 * (double)t.tv_nsec;
}

static int timed(jack_nframes_t frames, void *arg) {
	struct rusage before, after;
	getrusage(RUSAGE_THREAD, &before);
	double begun = now();
	int result = callback(frames, arg);
	double took = now() - begun;
	getrusage(RUSAGE_THREAD, &after);
	if (calls >= 0 && calls < most_calls) {
		milliseconds[calls] = (float)took;
		sleeps += after.ru_nvcsw != before.ru_nvcsw;
	}
	if (calls < most_calls) calls++;
	return result;
}

int jack_set_process_callback(jack_client_t *client, JackProcessCallback process, void *arg) {
	int (*real)(jack_client_t *, JackProcessCallback, void *) = dlsym(RTLD_NEXT, "jack_set_process_callback");
	callback = process;
	timed_client = client;
	return real(client, timed, arg);
}

static int ascending(const void *a, const void *b) {
	float x = *(const float *)a, y = *(const float *)b;
	return (x > y) - (x < y);
}

int jack_deactivate(jack_client_t *client) {
	int (*real)(jack_client_t *) = dlsym(RTLD_NEXT, "jack_deactivate");
	int result = real(client);
	if (client == timed_client && calls > 0) {
		qsort(milliseconds, (size_t)calls, sizeof *milliseconds, ascending);
		printf("callback: %d calls, slept in %d; median %.3f ms, 99.9th percentile %.3f ms, worst %.3f ms\n",
			calls, sleeps, milliseconds[calls / 2], milliseconds[calls - 1 - calls / 1000], milliseconds[calls - 1]);
		fflush(stdout);
	}
	return result;
}
