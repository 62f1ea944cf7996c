package dsp

import "testing"

// eachWidth runs a test on each set of kernels that the processor has.
func eachWidth(t *testing.T, test func(*testing.T)) {
	if wide {
		t.Run("AVX-512", test)
		defer func() { wide = true }()
	}
	wide = false
	t.Run("without it", test)
}
