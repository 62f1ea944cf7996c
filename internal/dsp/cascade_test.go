package dsp

import (
	"math"
	"math/cmplx"
	"testing"
)

func TestCascadeGains(t *testing.T) {
	low, high := Chebyshev2(PassBelow, 16, 0.05, 30), Chebyshev2(PassAbove, 6, 0.01, 30)
	for i, c := range []struct {
		filter            Cascade
		frequency, wantDB float64 // one way
	}{
		{Butterworth(PassBelow, 4, 0.07), 0.07, -3.01},
		{Butterworth(PassAbove, 2, 0.07), 0.07, -3.01},
		{Butterworth(PassBelow, 4, 0.07), 0.01, 0},
		{low, 0.05, -30},
		{low, 0.04, 0},
		{high, 0.01, -30},
		{high, 0.025, 0},
	} {
		x := make([]float64, 8000)
		for k := range x {
			x[k] = math.Cos(2 * math.Pi * c.frequency * float64(k-4000))
		}
		// The real part, since the phase must not move.
		measured := real(Transform(Tapered(c.filter.ZeroPhase(x, 100)[2000:6000]), c.frequency))
		for _, gain := range []float64{measured, c.filter.ZeroPhaseGain(c.frequency)} {
			if dB := 10 * math.Log10(gain); !(math.Abs(dB-c.wantDB) < 0.05) {
				t.Errorf("case %d: %.2f dB, want %.2f", i, dB, c.wantDB)
			}
		}
	}
}

func TestExtremaLieBetweenSamplesAndSkipRipples(t *testing.T) {
	x := make([]float64, 60)
	for i := range x {
		x[i] = real(cmplx.Rect(1, 2*math.Pi*(float64(i)-10.3)/40))
	}
	x[20] += 0.2
	found := Extrema(x, 0.3)
	if len(found) != 3 {
		t.Fatalf("found %v", found)
	}
	for i, e := range found {
		if math.Abs(e.At-10.3-20*float64(i)) > 0.01 || math.Abs(math.Abs(e.Value)-1) > 1e-3 || e.Peak != (i != 1) {
			t.Errorf("extremum %d is %+v", i, e)
		}
	}
}
