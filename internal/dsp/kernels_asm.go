//go:build amd64 || arm64

package dsp

// Each n is positive and, but for resampleVec's and resonateVec's, a multiple of lanes.

//go:noescape
func dotVec(a, b *float32, n int) float32

//go:noescape
func mulVec(dst, a, b *float32, n int)

//go:noescape
func correlateVec(dst, x, k *float32, n, taps, stride int)

//go:noescape
func turnVec(re, im, cos, sin *float32, n int, addRe, addIm float32) (sumRe, sumIm float32)

//go:noescape
func resampleVec(dst, x *float32, table *sincTable, n int, pos, step Position)

//go:noescape
func crossfadeVec(a, b, counting *float32, n int, first, step float32)

//go:noescape
func dot3Vec(a, b *float32, n int) (first, second, third float32)

//go:noescape
func tanhVec(x, terms *float32, n int)

//go:noescape
func resonateVec(x, bank *float32, n int)
