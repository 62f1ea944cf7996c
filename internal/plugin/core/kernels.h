// The vector kernels. internal/dsp/kernels.go states what each computes. Each n
// is positive and, but for resample's and resonate's, a multiple of 8.
#pragma once

#include <stddef.h>
#include <stdint.h>

typedef struct Kernels {
	float (*dot)(const float *a, const float *b, size_t n);
	void (*dot3)(float *sums, const float *a, const float *b, size_t n);
	void (*mul)(float *dst, const float *a, const float *b, size_t n);
	void (*correlate)(float *dst, const float *x, const float *k, size_t n, size_t taps, size_t stride);
	void (*tanh)(float *x, const float *terms, size_t n);
	void (*resonate)(float *x, float *bank, size_t n);
	void (*turn)(float *sums, float *re, float *im, const float *cos, const float *sin, size_t n, float add_re, float add_im);
	void (*crossfade)(float *a, const float *b, const float *counting, size_t n, float first, float step);
	void (*resample)(float *dst, const float *x, const float *table, size_t n, int64_t pos, int64_t step);
} Kernels;

// kernels.c is compiled once for any processor (SSE2 or NEON), and on x86-64 again for AVX2 with FMA.
extern const Kernels kernels_baseline, kernels_avx2;
