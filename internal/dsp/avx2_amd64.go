package dsp

// avx2 is whether the compound operations have kernels of their own where there is no AVX-512.
var avx2 = vector

// Each n is positive, and for matchAVX2, harmonicsAVX2, offsetAVX2, gateAVX2 and highPassAVX2 a multiple of lanes.

//go:noescape
func slopeAVX2(x, counting *float32, n int, start, step float32)

//go:noescape
func halveAVX2(dst, x, k *float32, n, taps int)

//go:noescape
func matchAVX2(sums *Match, w, x, y *float32, n int)

//go:noescape
func highPassAVX2(x *float32, h *HighPass, n int)

//go:noescape
func harmonicsAVX2(sums *[4]complex64, re, im, cos, sin *float32, n int)

//go:noescape
func spiralAVX2(re, im *float32, n int, firstRe, firstIm, turnRe, turnIm float32)

//go:noescape
func seriesAVX2(dst, cos, sin *float32, terms *complex64, n, count int)

//go:noescape
func pairsAVX2(dst *float32, pairs *uint32, v *float32, n, rows int)

//go:noescape
func offsetAVX2(dst, x, bias *float32, n int, floor float32)

//go:noescape
func gateAVX2(next, state, gates, sums, bias, fedBack, terms *float32, n int)
