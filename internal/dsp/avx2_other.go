//go:build !amd64

package dsp

const avx2 = false

func slopeAVX2(_, _ *float32, _ int, _, _ float32)              { panic("unreachable") }
func halveAVX2(_, _, _ *float32, _, _ int)                      { panic("unreachable") }
func matchAVX2(_ *Match, _, _, _ *float32, _ int)               { panic("unreachable") }
func highPassAVX2(_ *float32, _ *HighPass, _ int)               { panic("unreachable") }
func harmonicsAVX2(_ *[4]complex64, _, _, _, _ *float32, _ int) { panic("unreachable") }
func spiralAVX2(_, _ *float32, _ int, _, _, _, _ float32)       { panic("unreachable") }
func seriesAVX2(_, _, _ *float32, _ *complex64, _, _ int)       { panic("unreachable") }
func pairsAVX2(_ *float32, _ *uint32, _ *float32, _, _ int)     { panic("unreachable") }
func offsetAVX2(_, _, _ *float32, _ int, _ float32)             { panic("unreachable") }
func gateAVX2(_, _, _, _, _, _, _ *float32, _ int)              { panic("unreachable") }
