package dsp

import "golang.org/x/sys/cpu"

// wide is whether to use AVX-512. The processors before VBMI2 slow their clocks for it.
var wide = vector && cpu.X86.HasAVX512F && cpu.X86.HasAVX512DQ && cpu.X86.HasAVX512BW && cpu.X86.HasAVX512VL && cpu.X86.HasAVX512VBMI2 && cpu.X86.HasBMI2

// Each n is positive, and for offsetWide, gateWide and highPassWide a multiple of wideLanes.

//go:noescape
func dotWide(a, b *float32, n int) float32

//go:noescape
func mulWide(dst, a, b *float32, n int)

//go:noescape
func slopeWide(x, counting *float32, n int, start, step float32)

//go:noescape
func correlateWide(dst, x, k *float32, n, taps int)

//go:noescape
func matVecWide(dst, matrix, v *float32, n, rows, stride int)

//go:noescape
func halveWide(dst, x, k *float32, n, taps int)

//go:noescape
func matchWide(sums *Match, w, x, y *float32, n int)

//go:noescape
func resampleWide(dst, x *float32, terms *sincTerms, counting *float32, n, run int, pos, step Position)

//go:noescape
func resonateWide(x *float32, bank *Bank, n int)

//go:noescape
func harmonicsWide(sums *[12]complex64, re, im, cos, sin *float32, n int)

//go:noescape
func spiralWide(re, im *float32, n int, firstRe, firstIm, turnRe, turnIm float32)

//go:noescape
func offsetWide(dst, x, bias *float32, n int, floor float32)

//go:noescape
func gateWide(next, state, gates, sums, bias, fedBack, terms *float32, n int)

//go:noescape
func highPassWide(x *float32, h *HighPass, n int)

//go:noescape
func pairsWide(dst *float32, pairs *uint32, v *float32, n, rows int)

//go:noescape
func seriesWide(dst, cos, sin *float32, terms *complex64, n, count int)
