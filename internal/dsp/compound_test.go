package dsp

import (
	"math"
	"math/cmplx"
	"math/rand/v2"
	"slices"
	"testing"
)

// eachLength calls check with every length that covers the kernels' loops and tails.
func eachLength(t *testing.T, check func(t *testing.T, r *rand.Rand, n int)) {
	eachWidth(t, func(t *testing.T) {
		r := rand.New(rand.NewPCG(3, 4))
		for n := 1; n < 180; n++ {
			check(t, r, n)
		}
	})
}

func TestSlope(t *testing.T) {
	eachLength(t, func(t *testing.T, r *rand.Rand, n int) {
		got := noise(r, n+1)
		want := slices.Clone(got)
		for i := range n {
			want[i] *= 0.5 + float32(i+7)*0.01
		}
		Slope(got[:n], 0.5, 0.01, 7)
		assertClose(t, "Slope", n, got, want, 1e-6)
	})
}

func TestDecimate(t *testing.T) {
	eachLength(t, func(t *testing.T, r *rand.Rand, n int) {
		for _, factor := range []int{1, 2, 3, 8} {
			k := noise(r, factor*(1+r.IntN(10)))
			x, got, want := noise(r, Padded(n*factor)+len(k)), make([]float32, n+1), make([]float32, n+1)
			for i := range n {
				want[i] = dotGo(k, x[(i+1)*factor-1:])
			}
			Decimate(got[:n], x, k, make([]float32, Padded(n*factor)), factor)
			assertClose(t, "Decimate", n, got, want, 1e-5)
		}
	})
}

func TestMatch(t *testing.T) {
	eachLength(t, func(t *testing.T, r *rand.Rand, n int) {
		n = Padded(n)
		w, x, y := noise(r, n), noise(r, n), noise(r, n+2)
		var got, want Match
		for i := range n {
			want.Power += w[i] * x[i] * x[i]
			for lag := range 3 {
				want.Products[lag] += w[i] * x[i] * y[i+lag]
				want.Energies[lag] += w[i] * y[i+lag] * y[i+lag]
			}
		}
		got.Measure(w, x, y, make([]float32, n+2))
		all := func(m Match) []float32 { return slices.Concat(m.Products[:], m.Energies[:], []float32{m.Power}) }
		assertClose(t, "Match", n, all(got), all(want), 2e-5)
	})
}

func TestSpiralHarmonicsAndSeries(t *testing.T) {
	eachLength(t, func(t *testing.T, r *rand.Rand, n int) {
		first, turn, wide := cmplx.Rect(1, r.Float64()), cmplx.Rect(1, r.Float64()), Padded(n)
		cos, sin, wantCos, wantSin := make([]float32, wide+1), make([]float32, wide+1), make([]float32, wide+1), make([]float32, wide+1)
		x, sums, want := noise(r, wide), make([]complex64, 1+n%31), make([]complex128, 1+n%31)
		clear(x[n:])
		for i, z := 0, first; i < n; i, z = i+1, z*turn {
			wantCos[i], wantSin[i] = float32(real(z)), float32(imag(z))
			for k, power := 0, z; k < len(want); k, power = k+1, power*z {
				want[k] += complex(float64(x[i]), 0) * power
			}
		}
		Spiral(cos[:n], sin, first, turn)
		assertClose(t, "Spiral", n, slices.Concat(cos, sin), slices.Concat(wantCos, wantSin), 2e-5)

		Harmonics(sums, x, noise(r, wide), wantCos, wantSin)
		for k := range want {
			if !(cmplx.Abs(complex128(sums[k])-want[k]) < 2e-4) {
				t.Fatalf("harmonic %d of %d samples: got %v, want %v", k+1, n, sums[k], want[k])
			}
		}

		wantSeries := make([]float32, n)
		for i, z := 0, first; i < n; i, z = i+1, z*turn {
			for k, power := 0, z; k < len(sums); k, power = k+1, power*z {
				wantSeries[i] += float32(real(complex128(sums[k]) * power))
			}
		}
		Series(x, noise(r, wide), wantCos, wantSin, sums)
		assertClose(t, "Series", n, x, wantSeries, 1e-4*float64(Peak(wantSeries)))
	})
}

func TestOffsetAndGate(t *testing.T) {
	eachLength(t, func(t *testing.T, r *rand.Rand, n int) {
		state, sums, bias, fedBack := noise(r, n), noise(r, 3*n), noise(r, 3*n), noise(r, 3*n)
		got, want := make([]float32, 4*n), make([]float32, 4*n)
		for i := range n {
			want[i], want[n+i] = sums[i]+bias[i], max(0, sums[i]+bias[i])
		}
		Offset(got[:n], sums, bias, false)
		Offset(got[n:2*n], sums, bias, true)
		assertClose(t, "Offset", n, got, want, 0)

		gate := func(i int, open float32) float32 {
			want[n+i] = float32(math.Tanh(float64(sums[i] + bias[i] + open*fedBack[i])))
			return want[n+i]
		}
		for i := range n {
			kept, proposal := (1+gate(n+i, 1))/2, gate(2*n+i, (1+gate(i, 1))/2)
			want[i] = kept*state[i] + (1-kept)*proposal
		}
		Gate(got[:n], state, got[n:], sums, bias, fedBack)
		assertClose(t, "Gate", n, got, want, 1e-4)
	})
}

func TestHighPass(t *testing.T) {
	eachLength(t, func(t *testing.T, r *rand.Rand, n int) {
		got, want := noise(r, 2*n), make([]float32, 2*n)
		in, out := 0.0, 0.0
		for i, v := range got {
			in, out = float64(v), float64(v)-in+math.Exp(-2*math.Pi*0.01)*out
			want[i] = float32(out)
		}
		h := NewHighPass(0.01)
		h.Filter(got[:n])
		h.Filter(got[n:])
		assertClose(t, "HighPass", n, got, want, 1e-5)
	})
}

func TestMatrixKeepsThreeDigits(t *testing.T) {
	eachLength(t, func(t *testing.T, r *rand.Rand, n int) {
		width, rows := 16*(1+n%13), 2*(1+n%7)
		weights, v := noise(r, width*rows), noise(r, rows)
		weights[r.IntN(len(weights))] = 0
		m, got, want := NewMatrix(weights, width), make([]float32, width+1), make([]float32, width+1)
		kept := make([]float32, len(weights))
		for row := range rows {
			pick := make([]float32, rows)
			pick[row] = 1
			m.Times(kept[row*width:], pick)
		}
		assertClose(t, "a matrix", n, kept, weights, 1.0/256)
		m.Times(got, v)
		matVecGo(want[:width], kept, v, width)
		assertClose(t, "its product", n, got, want, 1e-5)
	})
}
