// One instance of the engine's WebAssembly module: its memory, its globals and
// where a trap goes. Instances share nothing but code.
#pragma once

#include <setjmp.h>
#include <stdbool.h>
#include <stdint.h>

typedef uint8_t u8;
typedef uint16_t u16;
typedef uint32_t u32;
typedef uint64_t u64;
typedef int8_t s8;
typedef int16_t s16;
typedef int32_t s32;
typedef int64_t s64;
typedef float f32;
typedef double f64;
typedef struct Wasm Wasm;

#include "module.h"

enum {
	WASM_PAGE_BYTES = 1 << 16,
	WASM_MEMORY_BYTES = 1 << 25, // a power of two, so that a mask keeps an address inside; most is never touched
};

struct Wasm {
	WasmGlobals globals;
	u32 pages, max_pages;
	const struct Kernels *kernels;
	jmp_buf trap;
	_Alignas(64) u8 memory[WASM_MEMORY_BYTES + WASM_PAGE_BYTES];
};

// WASM_TRAPPED must be tested before each call of an export. It is false at
// first, and comes back true if the call traps. Plain setjmp may make a system call.
#ifdef _WIN32
#define WASM_TRAPPED(w) setjmp((w)->trap)
#else
#define WASM_TRAPPED(w) _setjmp((w)->trap)
#endif

static inline void *wasm_pointer(Wasm *w, u32 address) { return w->memory + (address & (WASM_MEMORY_BYTES - 1)); }

// wasm_new returns an instance that is yet to run wasm_initialize, or NULL.
Wasm *wasm_new(void);
void wasm_free(Wasm *w);

// wasm_seal maps every page in use, so that none faults later, and forbids more.
void wasm_seal(Wasm *w);

// For the translated code.
_Noreturn void wasm_trap(Wasm *w);
u32 wasm_grow(Wasm *w, u32 pages);
u32 wasm_call_indirect(Wasm *w, u32 resume, u32 slot);
extern const u8 wasm_image[];
