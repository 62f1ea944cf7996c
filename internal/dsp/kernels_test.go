package dsp

import (
	"math"
	"math/cmplx"
	"math/rand/v2"
	"slices"
	"testing"
)

func noise(r *rand.Rand, n int) []float32 {
	x := make([]float32, n)
	for i := range x {
		x[i] = 2*r.Float32() - 1
	}
	return x
}

func assertClose(t *testing.T, what string, n int, got, want []float32, tolerance float64) {
	t.Helper()
	for i := range want {
		if !(math.Abs(float64(got[i]-want[i])) <= tolerance) {
			t.Fatalf("%s of %d, element %d: got %v, want %v", what, n, i, got[i], want[i])
		}
	}
}

func TestKernelsMatchTheirScalarTwins(t *testing.T) { eachWidth(t, testKernels) }

// Every length up to 140 covers each unrolled loop and each tail.
func testKernels(t *testing.T) {
	r := rand.New(rand.NewPCG(1, 2))
	for n := range 140 {
		a, b := noise(r, n+1)[1:], noise(r, n)
		assertClose(t, "Dot", n, []float32{Dot(a, b)}, []float32{dotGo(a, b)}, 2e-5)

		longer := noise(r, n+2)
		three := Dot3(a, longer)
		assertClose(t, "Dot3", n, three[:], []float32{dotGo(a, longer), dotGo(a, longer[1:]), dotGo(a, longer[2:])}, 2e-5)

		got, want := make([]float32, n+1), make([]float32, n+1)
		Mul(got[:n], a, b)
		mulGo(want[:n], a, b)
		assertClose(t, "Mul", n, got, want, 0)

		k := noise(r, 1+r.IntN(40))
		x := noise(r, n+len(k)-1)
		Correlate(got[:n], x, k)
		correlateGo(want[:n], x, k)
		assertClose(t, "Correlate", n, got, want, 1e-5)

		matrix := noise(r, len(k)*(n+5))
		MatVec(got[:n], matrix, k, n+5)
		matVecGo(want[:n], matrix, k, n+5)
		assertClose(t, "MatVec", n, got, want, 1e-5)

		for i, v := range a {
			got[i], want[i] = 7*v, float32(math.Tanh(7*float64(v)))
		}
		Tanh(got[:n])
		assertClose(t, "Tanh", n, got, want, 1e-4)

		var bank Bank
		for i := range BankSize {
			pole := cmplx.Rect(0.9, r.Float64())
			bank.First[i], bank.Second[i], bank.Gain[i], bank.Step[i] = float32(2*real(pole)), -0.81, r.Float32()/10, r.Float32()/1000
		}
		twin := bank
		copy(got, a)
		copy(want, a)
		bank.Resonate(got[:n/3])
		bank.Resonate(got[n/3 : n])
		twin.resonateGo(want[:n])
		assertClose(t, "Resonate", n, got, want, 1e-5)

		re, im, cos, sin := slices.Clone(a), slices.Clone(b), noise(r, n), noise(r, n)
		sum, wantSum := Turn(re, im, cos, sin, 0.3-0.7i), turnGo(a, b, cos, sin, 0.3-0.7i)
		assertClose(t, "Turn", n, slices.Concat(re, im), slices.Concat(a, b), 1e-6)
		assertClose(t, "Turn's sum", n, []float32{real(sum), imag(sum)}, []float32{real(wantSum), imag(wantSum)}, 5e-5)

		from, to := noise(r, Padded(n)), noise(r, Padded(n))
		faded := slices.Clone(from)
		Crossfade(faded[:n], to, 7, n+9)
		crossfadeGo(from[:n], to, 7, 1/float32(n+9))
		assertClose(t, "Crossfade", n, faded, from[:n], 1e-6)

		x = noise(r, 2*n+4*SincTaps)
		pos, step := PositionOf(SincTaps+r.Float64()), PositionOf(0.5+r.Float64())
		NewSinc().Read(got[:n], x, pos, step)
		resampleGo(want[:n], x, NewSinc().table, pos-(SincTaps/2-1)*OneSample, step)
		tolerance := 2e-6
		if wide { // its polynomials and the table are two approximations of a kernel whose own errors are 70 dB down
			tolerance = 3e-4
		}
		assertClose(t, "Sinc.Read", n, got, want[:n], tolerance)
	}
}

func TestSincReadsBetweenSamples(t *testing.T) {
	for _, cycles := range []float64{0.01, 0.1, 0.25, 0.35} {
		x := make([]float32, 400)
		for i := range x {
			x[i] = float32(math.Sin(2 * math.Pi * cycles * float64(i)))
		}
		for _, step := range []float64{1, 0.943, 1.059} {
			got, want := make([]float32, 200), make([]float32, 200)
			NewSinc().Read(got, x, PositionOf(20.37), PositionOf(step))
			for i := range want {
				want[i] = float32(math.Sin(2 * math.Pi * cycles * (20.37 + step*float64(i))))
			}
			assertClose(t, "a sine", len(got), got, want, 1e-3) // -60 dB
		}
	}
}

func TestSincReadsTheSameHoweverItIsCut(t *testing.T) {
	eachWidth(t, func(t *testing.T) {
		r := rand.New(rand.NewPCG(3, 4))
		x := noise(r, 400)
		for range 500 {
			pos, step, cut := PositionOf(SincTaps+r.Float64()), PositionOf(0.4+2*r.Float64()), r.IntN(100)
			if r.IntN(4) == 0 { // on a sample, and just short of one
				pos, step = SincTaps*OneSample, OneSample-Position(1+r.IntN(3))
			}
			whole, parts := make([]float32, 100, 128), make([]float32, 100, 128)
			NewSinc().Read(whole, x, pos, step)
			NewSinc().Read(parts[:cut], x, pos, step)
			NewSinc().Read(parts[cut:], x, pos+Position(cut)*step, step)
			assertClose(t, "a read in two parts", cut, parts, whole, 0)
		}
	})
}

func TestTapeKeepsItsLatestElements(t *testing.T) {
	tape, next := NewTape[int64](10, 7), int64(0)
	for i := range 200 {
		for j, part := 0, tape.Grow(i%8); j < len(part); j, next = j+1, next+1 {
			part[j] = next
		}
		for j, got := range tape.From(tape.End() - 10) {
			if want := max(0, next-10+int64(j)); got != want {
				t.Fatalf("after %d elements, got %d, want %d", next, got, want)
			}
		}
	}
}

func TestExp2AndLog2(t *testing.T) {
	for x := -40.0; x < 40; x += 0.0137 {
		if got, want := Exp2(x), math.Exp2(x); math.Abs(got/want-1) > 1e-9 {
			t.Fatalf("Exp2(%v) = %v, want %v", x, got, want)
		}
		if got := Log2(math.Exp2(x)); math.Abs(got-x) > 1e-8 {
			t.Fatalf("Log2 gives %v, want %v", got, x)
		}
	}
	if Exp2(0) != 1 {
		t.Error("Exp2(0) is not exactly 1")
	}
}

func TestPhasor(t *testing.T) {
	for turns := -40.0; turns < 40; turns += 0.0137 {
		if got, want := Phasor(turns), cmplx.Rect(1, 2*math.Pi*turns); cmplx.Abs(got-want) > 1e-10 {
			t.Fatalf("Phasor(%v) = %v, want %v", turns, got, want)
		}
	}
}

func TestAngle(t *testing.T) {
	for turns := -0.4999; turns < 0.5; turns += 0.00137 {
		z := cmplx.Rect(math.Pow(10, 40*turns), 2*math.Pi*turns)
		if got := Angle(real(z), imag(z)); !(math.Abs(got-turns) < 1e-6) {
			t.Fatalf("Angle(%v) = %v, want %v", z, got, turns)
		}
	}
}

func TestSanitize(t *testing.T) {
	x := []float32{0.5, float32(math.NaN()), float32(math.Inf(-1)), 1e30, -32768, 1e-42}
	Sanitize(x, x)
	if want := []float32{0.5, 0, 0, 0, -32768, 1e-42}; !slices.Equal(x, want) {
		t.Errorf("got %v, want %v", x, want)
	}
}
