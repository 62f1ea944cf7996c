// What the translated module needs around it: memory, traps and its imports.

#include "wasm.h"

#include <string.h>

#include "kernels.h"
#include "pages.h"

#ifdef __x86_64__
#include <cpuid.h>

static const Kernels *best_kernels(void) {
	enum { VECTOR_REGISTERS = 6 }; // that the system saves them
	const unsigned wanted = bit_FMA | bit_OSXSAVE | bit_AVX;
	unsigned a, b, c, d;
	if (!__get_cpuid(1, &a, &b, &c, &d) || (c & wanted) != wanted) return &kernels_baseline;
	__asm__("xgetbv" : "=a"(a), "=d"(d) : "c"(0));
	if ((a & VECTOR_REGISTERS) != VECTOR_REGISTERS) return &kernels_baseline;
	return __get_cpuid_count(7, 0, &a, &b, &c, &d) && b & bit_AVX2 ? &kernels_avx2 : &kernels_baseline;
}
#else
static const Kernels *best_kernels(void) { return &kernels_baseline; }
#endif

Wasm *wasm_new(void) {
	Wasm *w = pages_new(sizeof *w);
	if (!w) return NULL;
	w->globals = (WasmGlobals)WASM_GLOBALS;
	w->pages = WASM_FIRST_PAGES;
	w->max_pages = WASM_MEMORY_BYTES / WASM_PAGE_BYTES;
	w->kernels = best_kernels();
	memcpy(w->memory, wasm_image, WASM_IMAGE_BYTES);
	return w;
}

void wasm_free(Wasm *w) { pages_free(w, sizeof *w); }

void wasm_seal(Wasm *w) {
	w->max_pages = w->pages;
	pages_touch(w, offsetof(Wasm, memory) + (size_t)w->pages * WASM_PAGE_BYTES);
}

u32 wasm_grow(Wasm *w, u32 pages) {
	if (pages > w->max_pages - w->pages) return UINT32_MAX;
	w->pages += pages;
	return w->pages - pages;
}

void wasm_trap(Wasm *w) {
#ifdef _WIN32
	longjmp(w->trap, 1);
#else
	_longjmp(w->trap, 1);
#endif
}

// The system interface (WASI) that Go's runtime calls as it starts. It gets no
// arguments, no environment and no files, and a clock that stands still.

static u32 no_strings(Wasm *w, u32 count, u32 bytes) {
	memset(wasm_pointer(w, count), 0, sizeof(u32));
	memset(wasm_pointer(w, bytes), 0, sizeof(u32));
	return 0;
}

u32 import_args_sizes_get(Wasm *w, u32 count, u32 bytes) { return no_strings(w, count, bytes); }
u32 import_environ_sizes_get(Wasm *w, u32 count, u32 bytes) { return no_strings(w, count, bytes); }
u32 import_random_get(Wasm *w, u32 buffer, u32 bytes) { return 0; }

u32 import_clock_time_get(Wasm *w, u32 clock, u64 precision, u32 time) {
	const u64 nanoseconds = 1; // the runtime refuses 0
	memcpy(wasm_pointer(w, time), &nanoseconds, sizeof nanoseconds);
	return 0;
}

u32 import_args_get(Wasm *w, u32 list, u32 text) { wasm_trap(w); }
u32 import_environ_get(Wasm *w, u32 list, u32 text) { wasm_trap(w); }
u32 import_fd_write(Wasm *w, u32 file, u32 parts, u32 count, u32 written) { wasm_trap(w); }
u32 import_fd_close(Wasm *w, u32 file) { wasm_trap(w); }
u32 import_poll_oneoff(Wasm *w, u32 in, u32 out, u32 count, u32 events) { wasm_trap(w); }
void import_proc_exit(Wasm *w, u32 status) { wasm_trap(w); }

// The kernels of internal/dsp/kernels_wasip1.go, whose callers have checked the lengths.

#define P(address) wasm_pointer(w, address)

f32 import_dot(Wasm *w, u32 a, u32 b, u32 n) { return w->kernels->dot(P(a), P(b), n); }
void import_dot3(Wasm *w, u32 sums, u32 a, u32 b, u32 n) { w->kernels->dot3(P(sums), P(a), P(b), n); }
void import_mul(Wasm *w, u32 dst, u32 a, u32 b, u32 n) { w->kernels->mul(P(dst), P(a), P(b), n); }
void import_tanh(Wasm *w, u32 x, u32 terms, u32 n) { w->kernels->tanh(P(x), P(terms), n); }
void import_resonate(Wasm *w, u32 x, u32 bank, u32 n) { w->kernels->resonate(P(x), P(bank), n); }

void import_correlate(Wasm *w, u32 dst, u32 x, u32 k, u32 n, u32 taps, u32 stride) {
	w->kernels->correlate(P(dst), P(x), P(k), n, taps, stride);
}

void import_turn(Wasm *w, u32 sums, u32 re, u32 im, u32 cos, u32 sin, u32 n, f32 add_re, f32 add_im) {
	w->kernels->turn(P(sums), P(re), P(im), P(cos), P(sin), n, add_re, add_im);
}

void import_crossfade(Wasm *w, u32 a, u32 b, u32 counting, u32 n, f32 first, f32 step) {
	w->kernels->crossfade(P(a), P(b), P(counting), n, first, step);
}

void import_resample(Wasm *w, u32 dst, u32 x, u32 table, u32 n, u64 pos, u64 step) {
	w->kernels->resample(P(dst), P(x), P(table), n, (s64)pos, (s64)step);
}
