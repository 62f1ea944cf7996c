// The WebAssembly instructions that take more than a C operator, for the code
// that wasmtoc writes.
#pragma once

#include "wasm.h"

#define INLINE static inline __attribute__((always_inline))

// AT is the value of a type at an address and an offset of less than a page.
#define AT(type, address, offset) (*(unaligned_##type *)(w->memory + ((address) & (WASM_MEMORY_BYTES - 1)) + (offset)))
#define UNALIGNED(type) typedef type __attribute__((aligned(1), may_alias)) unaligned_##type
UNALIGNED(u8);
UNALIGNED(u16);
UNALIGNED(u32);
UNALIGNED(u64);
UNALIGNED(s8);
UNALIGNED(s16);
UNALIGNED(s32);
UNALIGNED(f32);
UNALIGNED(f64);

INLINE u8 *memory_range(Wasm *w, u32 address, u32 bytes) {
	if ((u64)address + bytes > WASM_MEMORY_BYTES) wasm_trap(w);
	return w->memory + address;
}

INLINE void memory_copy(Wasm *w, u32 to, u32 from, u32 bytes) {
	__builtin_memmove(memory_range(w, to, bytes), memory_range(w, from, bytes), bytes);
}

INLINE void memory_fill(Wasm *w, u32 to, u32 value, u32 bytes) {
	__builtin_memset(memory_range(w, to, bytes), (int)value, bytes);
}

#define REINTERPRET(name, from, to)            \
	INLINE to name(from x) {                   \
		to result;                             \
		__builtin_memcpy(&result, &x, sizeof x); \
		return result;                         \
	}
REINTERPRET(bits_of_f32, f32, u32)
REINTERPRET(bits_of_f64, f64, u64)
REINTERPRET(f32_of_bits, u32, f32)
REINTERPRET(f64_of_bits, u64, f64)

INLINE u32 clz32(u32 x) { return x ? __builtin_clz(x) : 32; }
INLINE u64 clz64(u64 x) { return x ? __builtin_clzll(x) : 64; }
INLINE u32 ctz32(u32 x) { return x ? __builtin_ctz(x) : 32; }
INLINE u64 ctz64(u64 x) { return x ? __builtin_ctzll(x) : 64; }
INLINE u32 rotl32(u32 x, u32 n) { return x << (n & 31) | x >> (-n & 31); }
INLINE u64 rotl64(u64 x, u64 n) { return x << (n & 63) | x >> (-n & 63); }

// The processor would raise a signal on a divisor of 0, and on the lowest number over -1.
INLINE u64 divisor(Wasm *w, u64 b) {
	if (!b) wasm_trap(w);
	return b;
}

INLINE u64 div_u(Wasm *w, u64 a, u64 b) { return a / divisor(w, b); }
INLINE u64 rem_u(Wasm *w, u64 a, u64 b) { return a % divisor(w, b); }
INLINE u64 div_s(Wasm *w, s64 a, s64 b) { return b == -1 ? -(u64)a : (u64)(a / (s64)divisor(w, b)); }
INLINE u64 rem_s(Wasm *w, s64 a, s64 b) { return b == -1 ? 0 : (u64)(a % (s64)divisor(w, b)); }

// A NaN wins, and -0 is less than 0.
INLINE f64 minimum(f64 a, f64 b) {
	return a < b ? a : b < a ? b : a == b ? f64_of_bits(bits_of_f64(a) | bits_of_f64(b)) : a + b;
}

INLINE f64 maximum(f64 a, f64 b) { return -minimum(-a, -b); }

// These saturate, and give 0 for a NaN.
INLINE s32 to_s32(f64 x) { return __builtin_fabs(x) < 0x1p31 ? (s32)x : x > 0 ? INT32_MAX : x < 0 ? INT32_MIN : 0; }
INLINE s64 to_s64(f64 x) { return __builtin_fabs(x) < 0x1p63 ? (s64)x : x > 0 ? INT64_MAX : x < 0 ? INT64_MIN : 0; }
INLINE u32 to_u32(f64 x) { return x >= 0x1p32 ? UINT32_MAX : x > 0 ? (u32)x : 0; }
INLINE u64 to_u64(f64 x) { return x >= 0x1p64 ? UINT64_MAX : x > 0 ? (u64)x : 0; }
