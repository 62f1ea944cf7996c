// Whether the audio call sleeps, faults or asks for memory while the host is busy with other plugins.

#define _GNU_SOURCE
#include <stdatomic.h>
#include <stdio.h>
#include <stdlib.h>

#include "host.h"

// What Linux has counted for the calling thread.
typedef struct {
	long long sleeps, faults;
} Counts;

static _Thread_local long memory_calls;
static void *audio_thread(void *host);

#ifdef _WIN32
#include <windows.h>

// Windows has no such counts, but under Wine a program can ask Linux: this is getrusage(RUSAGE_THREAD).
static Counts counts(void) {
	enum { GETRUSAGE = 98, THREAD = 1, MINOR_FAULTS = 8, MAJOR_FAULTS = 9, SLEEPS = 16, WORDS = 18 };
	long long usage[WORDS] = {0}, result = GETRUSAGE;
	__asm__ volatile("syscall" : "+a"(result) : "D"((long long)THREAD), "S"(usage) : "rcx", "r11", "memory");
	REQUIRE(result == 0);
	return (Counts){usage[SLEEPS], usage[MINOR_FAULTS] + usage[MAJOR_FAULTS]};
}

enum { MEMORY_IS_COUNTED = false };
typedef HANDLE Thread;
static DWORD WINAPI run_thread(void *host) { return audio_thread(host) != NULL; }
static bool start_thread(Thread *t, Host *h) { return (*t = CreateThread(NULL, 0, run_thread, h, 0, NULL)); }
static void join_thread(Thread t) { WaitForSingleObject(t, INFINITE); }
static void doze(void) { Sleep(20); }
#else
#include <pthread.h>
#include <sys/mman.h>
#include <sys/resource.h>
#include <sys/syscall.h>
#include <unistd.h>

static Counts counts(void) {
	struct rusage usage;
	REQUIRE(getrusage(RUSAGE_THREAD, &usage) == 0);
	return (Counts){usage.ru_nvcsw, usage.ru_minflt + usage.ru_majflt};
}

enum { MEMORY_IS_COUNTED = true };
typedef pthread_t Thread;
static bool start_thread(Thread *t, Host *h) { return pthread_create(t, NULL, audio_thread, h) == 0; }
static void join_thread(Thread t) { pthread_join(t, NULL); }
static void doze(void) { usleep(20000); }

// These take the place of the only functions that a plugin imports to get or give back memory.
void *__libc_calloc(size_t count, size_t size);
void __libc_free(void *pointer);
#define PUBLIC __attribute__((visibility("default")))
PUBLIC void *calloc(size_t count, size_t size) { return memory_calls++, __libc_calloc(count, size); }
PUBLIC void free(void *pointer) { memory_calls++, __libc_free(pointer); }
PUBLIC int munmap(void *address, size_t size) { return memory_calls++, (int)syscall(SYS_munmap, address, size); }

PUBLIC void *mmap(void *address, size_t size, int protection, int flags, int file, off_t offset) {
	return memory_calls++, (void *)syscall(SYS_mmap, address, size, protection, flags, file, offset);
}
#endif

Block block_of(const Host *h, size_t number, float out[2][SHORT_BLOCK]) {
	const size_t frames = h->sound.count / h->guest->channels, at = number % (frames / SHORT_BLOCK) * SHORT_BLOCK;
	return (Block){.in = {h->sound.samples + at, h->sound.samples + h->sound.count - frames + at}, .out = {out[0], out[1]}, .frames = SHORT_BLOCK};
}

Guest *start_another(const Host *h, const Kind *kind) {
	Guest *g = h->format->create(h->library, kind);
	REQUIRE(h->format->activate(g, h->sample_rate));
	return g;
}

void remove_guest(const Host *h, Guest *g) {
	h->format->deactivate(g);
	h->format->destroy(g);
}

// A host maps its audio thread's stack before it plays. A plugin must make do with this much.
static __attribute__((noinline)) void touch_stack(void) {
	volatile char room[64 << 10];
	for (size_t i = sizeof room; i > 0; i -= 1024) room[i - 1] = 0;
}

static atomic_bool finished;

static void *audio_thread(void *host) {
	enum { BLOCKS = 100000, STEPS = 1 << 16 };
	const Host *h = host;
	float out[2][SHORT_BLOCK];
	long sleeps = 0, faults = 0;
	uint32_t seed = 1;
	bool running = false; // the dry sound after a trap never sleeps either, but reports no pitch
	touch_stack();
	const Counts awake = counts();
	// Sleeps must be counted. On a busy machine Wine may spend a doze in yielding, so it gets many.
	for (int i = 0; counts().sleeps == awake.sleeps; i++, doze()) REQUIRE(i < 1000);
	memory_calls = 0;
	for (size_t i = 0; i < BLOCKS; i++) {
		Block b = block_of(h, i, out);
		seed = seed * 1664525 + 1013904223;
		const uint32_t id = seed % STEPS / 16 % (CONTROL_PRESET + 1);
		b.changes[0] = (Change){i / 16 % SHORT_BLOCK, id, controls[id].min + (controls[id].max - controls[id].min) * (seed / STEPS) / STEPS};
		b.change_count = i % 16 == 0;
		const Counts before = counts();
		if (i % 20000 == 10000) h->format->reset(h->guest);
		h->format->process(h->guest, &b);
		const Counts after = counts();
		sleeps += after.sleeps != before.sleeps, faults += after.faults != before.faults;
		if (i > BLOCKS - 5000) running |= h->guest->reported[CONTROL_PERFORMER_PITCH] > 0;
	}
	const long calls = memory_calls;
	printf("blocks %d, sleeps %ld, engine %s\n%ld\n", BLOCKS, sleeps, running ? "running" : "stopped", faults);
	REQUIRE(calls == 0);
	finished = true;
	return NULL;
}

// stress plays on a thread of its own, while this one adds and removes plugins, and saves
// and loads state. It prints what was counted, and then how many blocks had a page fault.
void stress(Host *h) {
	Thread thread;
	REQUIRE(start_thread(&thread, h));
	for (int i = 0; !finished; i++) {
		const long before = memory_calls;
		remove_guest(h, start_another(h, &kinds[i % KIND_COUNT]));
		REQUIRE(!MEMORY_IS_COUNTED || memory_calls - before > 4); // so the plugin's are counted
		Stream state = {0};
		if (h->format->save) REQUIRE(h->format->save(h->guest, &state) && h->format->load(h->guest, &state));
	}
	join_thread(thread);
}
