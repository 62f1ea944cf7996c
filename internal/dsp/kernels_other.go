//go:build !amd64 && !arm64 && !wasip1

package dsp

const vector = false

func dotVec(_, _ *float32, _ int) float32                                 { panic("unreachable") }
func mulVec(_, _, _ *float32, _ int)                                      { panic("unreachable") }
func correlateVec(_, _, _ *float32, _, _, _ int)                          { panic("unreachable") }
func turnVec(_, _, _, _ *float32, _ int, _, _ float32) (float32, float32) { panic("unreachable") }
func resampleVec(_, _ *float32, _ *sincTable, _ int, _, _ Position)       { panic("unreachable") }
func crossfadeVec(_, _, _ *float32, _ int, _, _ float32)                  { panic("unreachable") }
func dot3Vec(_, _ *float32, _ int) (_, _, _ float32)                      { panic("unreachable") }
func tanhVec(_, _ *float32, _ int)                                        { panic("unreachable") }
func resonateVec(_, _ *float32, _ int)                                    { panic("unreachable") }
