//go:build !amd64

package dsp

const wide = false

func dotWide(_, _ *float32, _ int) float32         { panic("unreachable") }
func mulWide(_, _, _ *float32, _ int)              { panic("unreachable") }
func slopeWide(_, _ *float32, _ int, _, _ float32) { panic("unreachable") }
func correlateWide(_, _, _ *float32, _, _ int)     { panic("unreachable") }
func matVecWide(_, _, _ *float32, _, _, _ int)     { panic("unreachable") }
func halveWide(_, _, _ *float32, _, _ int)         { panic("unreachable") }
func matchWide(_ *Match, _, _, _ *float32, _ int)  { panic("unreachable") }
func resampleWide(_, _ *float32, _ *sincTerms, _ *float32, _, _ int, _, _ Position) {
	panic("unreachable")
}
func resonateWide(_ *float32, _ *Bank, _ int)                    { panic("unreachable") }
func harmonicsWide(_ *[12]complex64, _, _, _, _ *float32, _ int) { panic("unreachable") }
func spiralWide(_, _ *float32, _ int, _, _, _, _ float32)        { panic("unreachable") }
func offsetWide(_, _, _ *float32, _ int, _ float32)              { panic("unreachable") }
func gateWide(_, _, _, _, _, _, _ *float32, _ int)               { panic("unreachable") }
func highPassWide(_ *float32, _ *HighPass, _ int)                { panic("unreachable") }
func pairsWide(_ *float32, _ *uint32, _ *float32, _, _ int)      { panic("unreachable") }
func seriesWide(_, _, _ *float32, _ *complex64, _, _ int)        { panic("unreachable") }
