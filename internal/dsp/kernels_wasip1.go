package dsp

import "unsafe"

// This build is the plugin's engine. Go emits no vector instructions for
// WebAssembly, so the kernels are imported from internal/plugin/core/kernels.c.
// An import takes no int and returns one value at most.
const vector = true

func dotVec(a, b *float32, n int) float32 { return dotC(a, b, int32(n)) }

//go:wasmimport vibfx dot
//go:noescape
func dotC(a, b *float32, n int32) float32

func dot3Vec(a, b *float32, n int) (first, second, third float32) {
	var sums [3]float32
	dot3C(&sums, a, b, int32(n))
	return sums[0], sums[1], sums[2]
}

//go:wasmimport vibfx dot3
//go:noescape
func dot3C(sums *[3]float32, a, b *float32, n int32)

func mulVec(dst, a, b *float32, n int) { mulC(dst, a, b, int32(n)) }

//go:wasmimport vibfx mul
//go:noescape
func mulC(dst, a, b *float32, n int32)

func correlateVec(dst, x, k *float32, n, taps, stride int) {
	correlateC(dst, x, k, int32(n), int32(taps), int32(stride))
}

//go:wasmimport vibfx correlate
//go:noescape
func correlateC(dst, x, k *float32, n, taps, stride int32)

func tanhVec(x, terms *float32, n int) { tanhC(x, terms, int32(n)) }

//go:wasmimport vibfx tanh
//go:noescape
func tanhC(x, terms *float32, n int32)

func resonateVec(x, bank *float32, n int) { resonateC(x, bank, int32(n)) }

//go:wasmimport vibfx resonate
//go:noescape
func resonateC(x, bank *float32, n int32)

func turnVec(re, im, cos, sin *float32, n int, addRe, addIm float32) (sumRe, sumIm float32) {
	var sums [2]float32
	turnC(&sums, re, im, cos, sin, int32(n), addRe, addIm)
	return sums[0], sums[1]
}

//go:wasmimport vibfx turn
//go:noescape
func turnC(sums *[2]float32, re, im, cos, sin *float32, n int32, addRe, addIm float32)

func crossfadeVec(a, b, counting *float32, n int, first, step float32) {
	crossfadeC(a, b, counting, int32(n), first, step)
}

//go:wasmimport vibfx crossfade
//go:noescape
func crossfadeC(a, b, counting *float32, n int32, first, step float32)

func resampleVec(dst, x *float32, table *sincTable, n int, pos, step Position) {
	resampleC(dst, x, unsafe.Pointer(table), int32(n), int64(pos), int64(step))
}

//go:wasmimport vibfx resample
//go:noescape
func resampleC(dst, x *float32, table unsafe.Pointer, n int32, pos, step int64)
