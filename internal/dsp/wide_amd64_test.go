package dsp

import "testing"

// eachWidth runs a test on each set of kernels that the processor has.
func eachWidth(t *testing.T, test func(*testing.T)) {
	defer func(hadWide, hadAVX2 bool) { wide, avx2 = hadWide, hadAVX2 }(wide, avx2)
	if wide {
		t.Run("AVX-512", test)
	}
	if wide = false; avx2 {
		t.Run("AVX2", test)
	}
	avx2 = false
	t.Run("as on other processors", test)
}
