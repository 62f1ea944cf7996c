#include "kernels.h"

#ifdef __AVX2__
#define KERNELS kernels_avx2
#define LANES 8
#else
#define KERNELS kernels_baseline
#define LANES 4
#endif

typedef float Vector __attribute__((vector_size(4 * LANES), aligned(4), may_alias));
typedef int32_t Mask __attribute__((vector_size(4 * LANES)));
typedef float Four __attribute__((vector_size(16)));

#define V(pointer) (*(Vector *)(pointer))

static inline float sum(Vector v) {
	Four s = {v[0], v[1], v[2], v[3]};
#if LANES == 8
	s += (Four){v[4], v[5], v[6], v[7]};
#endif
	s += (Four){s[2], s[3], s[2], s[3]};
	return s[0] + s[1];
}

// Sums are split four ways where that is allowed, since each addition waits for the last.
static float dot(const float *a, const float *b, size_t n) {
	Vector s0 = {0}, s1 = {0}, s2 = {0}, s3 = {0};
	size_t i = 0;
	for (; i + 4 * LANES <= n; i += 4 * LANES) {
		s0 += V(a + i) * V(b + i);
		s1 += V(a + i + LANES) * V(b + i + LANES);
		s2 += V(a + i + 2 * LANES) * V(b + i + 2 * LANES);
		s3 += V(a + i + 3 * LANES) * V(b + i + 3 * LANES);
	}
	for (; i < n; i += LANES) s0 += V(a + i) * V(b + i);
	return sum(s0 + s1 + (s2 + s3));
}

static void dot3(float *sums, const float *a, const float *b, size_t n) {
	Vector s0 = {0}, s1 = {0}, s2 = {0};
	for (size_t i = 0; i < n; i += LANES) {
		s0 += V(a + i) * V(b + i);
		s1 += V(a + i) * V(b + i + 1);
		s2 += V(a + i) * V(b + i + 2);
	}
	sums[0] = sum(s0);
	sums[1] = sum(s1);
	sums[2] = sum(s2);
}

static void mul(float *dst, const float *a, const float *b, size_t n) {
	for (size_t i = 0; i < n; i += LANES) V(dst + i) = V(a + i) * V(b + i);
}

// correlate_vectors does a constant number of vectors of dst, which then stay in registers.
static inline __attribute__((always_inline)) void correlate_vectors(float *dst, const float *x, const float *k, size_t taps,
                                                                    size_t stride, int vectors) {
	Vector s[8] = {0};
	for (size_t j = 0; j < taps; j++, x += stride) {
#pragma GCC unroll 8
		for (int v = 0; v < vectors; v++) s[v] += k[j] * V(x + v * LANES);
	}
#pragma GCC unroll 8
	for (int v = 0; v < vectors; v++) V(dst + v * LANES) = s[v];
}

static void correlate(float *dst, const float *x, const float *k, size_t n, size_t taps, size_t stride) {
	size_t i = 0;
	for (; i + 8 * LANES <= n; i += 8 * LANES) correlate_vectors(dst + i, x + i, k, taps, stride, 8);
	for (; i + 4 * LANES <= n; i += 4 * LANES) correlate_vectors(dst + i, x + i, k, taps, stride, 4);
	for (; i + 2 * LANES <= n; i += 2 * LANES) correlate_vectors(dst + i, x + i, k, taps, stride, 2);
	for (; i < n; i += LANES) correlate_vectors(dst + i, x + i, k, taps, stride, 1);
}

static inline Vector choose(Mask where, float there, Vector elsewhere) {
	return (Vector)((where & (Mask)(there + (Vector){0})) | (~where & (Mask)elsewhere));
}

static void tanh_pade(float *x, const float *c, size_t n) {
	for (size_t i = 0; i < n; i += LANES) {
		Vector v = V(x + i);
		v = choose(v < c[0], c[0], choose(v > c[1], c[1], v));
		Vector s = v * v;
		V(x + i) = v * (((s + c[2]) * s + c[3]) * s + c[4]) / (((c[5] * s + c[6]) * s + c[7]) * s + c[4]);
	}
}

static void resonate(float *x, float *bank, size_t n) {
	enum { VECTORS = 16 / LANES };
	typedef struct {
		Vector first[VECTORS], second[VECTORS], gain[VECTORS], step[VECTORS], last[VECTORS], before[VECTORS];
	} Bank;
	Bank b;
	__builtin_memcpy(&b, bank, sizeof b);
	for (size_t i = 0; i < n; i++) {
		Vector out = {0};
#pragma GCC unroll 4
		for (int k = 0; k < VECTORS; k++) {
			Vector y = x[i] + b.second[k] * b.before[k] + b.first[k] * b.last[k];
			b.gain[k] += b.step[k];
			out += b.gain[k] * (y - b.before[k]);
			b.before[k] = b.last[k];
			b.last[k] = y;
		}
		x[i] += sum(out);
	}
	__builtin_memcpy(bank, &b, sizeof b);
}

static void turn(float *sums, float *re, float *im, const float *cos, const float *sin, size_t n, float add_re, float add_im) {
	Vector sum_re = {0}, sum_im = {0};
	for (size_t i = 0; i < n; i += LANES) {
		Vector x = V(re + i) + add_re, y = V(im + i) + add_im, c = V(cos + i), s = V(sin + i);
		sum_re += V(re + i) = x * c - y * s;
		sum_im += V(im + i) = x * s + y * c;
	}
	sums[0] = sum(sum_re);
	sums[1] = sum(sum_im);
}

static void crossfade(float *a, const float *b, const float *counting, size_t n, float first, float step) {
	for (size_t i = 0; i < n; i += LANES) {
		Vector u = (first + V(counting + i)) * step;
		V(a + i) += u * u * (3 - 2 * u) * (V(b + i) - V(a + i));
	}
}

// The table is internal/dsp's sincTable: rows of a kernel and its slope.
static void resample(float *dst, const float *x, const float *table, size_t n, int64_t pos, int64_t step) {
	enum { TAPS = 16, REST_BITS = 25 };
	for (size_t i = 0; i < n; i++, pos += step) {
		const float *row = table + ((uint32_t)pos >> REST_BITS) * 2 * TAPS, *from = x + (pos >> 32);
		float rest = (float)(int32_t)(pos & ((1 << REST_BITS) - 1));
		Vector s = {0};
#pragma GCC unroll 4
		for (int j = 0; j < TAPS; j += LANES) s += (V(row + j) + rest * V(row + TAPS + j)) * V(from + j);
		dst[i] = sum(s);
	}
}

const Kernels KERNELS = {dot, dot3, mul, correlate, tanh_pade, resonate, turn, crossfade, resample};
