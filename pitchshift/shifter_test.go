package pitchshift_test

import (
	"fmt"
	"math"
	"math/cmplx"
	"slices"
	"testing"

	"github.com/vibfx/vibfx/pitchshift"
)

const rate = 48000

// pulses returns a second of one formant, rung hz times a second.
func pulses(hz, formantHz float64) []float32 {
	x := make([]float32, rate)
	for i := range x {
		since := math.Mod(float64(i)/rate+0.003, 1/hz)
		x[i] = float32(math.Exp(-900*since) * math.Sin(2*math.Pi*formantHz*since))
	}
	return x
}

func shifted(t *testing.T, x []float32, latency int, shift pitchshift.Shift) []float32 {
	t.Helper()
	s, err := pitchshift.New(rate, 1, latency)
	if err != nil {
		t.Fatal(err)
	}
	y := slices.Clone(x)
	s.Steer(shift)
	s.Process([][]float32{y}, [][]float32{y})
	return y
}

func amplitude(x []float32, hz float64) float64 {
	var sum complex128
	x = x[rate/4:]
	for i, v := range x {
		sum += cmplx.Rect(float64(v)*(1-math.Cos(2*math.Pi*float64(i)/float64(len(x)))), 2*math.Pi*hz*float64(i)/rate)
	}
	return 2 * cmplx.Abs(sum) / float64(len(x))
}

// spectrum returns the centre of the power on the harmonics of a pitch, and their share of all the power.
func spectrum(x []float32, hz float64) (centreHz, share float64) {
	var power, total float64
	for f := hz; f < 5000; f += hz {
		p := math.Pow(amplitude(x, f), 2) / 2
		centreHz, power = centreHz+f*p, power+p
	}
	for _, v := range x[rate/4:] {
		total += float64(v*v) / (0.75 * rate)
	}
	return centreHz / power, power / total
}

func TestPitchMovesAndFormantsGoWhereAsked(t *testing.T) {
	x := pulses(100, 1500)
	before, _ := spectrum(x, 100)
	for _, latency := range []int{16, 2000} {
		for _, c := range [][2]float64{{200, 0}, {-200, 0}, {200, 200}, {-200, -100}} {
			y := shifted(t, x, latency, pitchshift.Shift{PitchHz: 100, Cents: c[0], FormantCents: c[1]})
			after, share := spectrum(y, 100*math.Exp2(c[0]/1200))
			if moved := 1200 * math.Log2(after/before); math.Abs(moved-c[1]) > 20 || share < 0.97 {
				t.Errorf("latency %d, shift %v: the formant moved %.0f cents, and %.3f of the power is on the new harmonics", latency, c, moved, share)
			}
		}
	}
}

// A grain centred on its pulse leaves the pulse's peak alone; one across it would smear it.
func TestGrainsCentreOnTheEnergyPeak(t *testing.T) {
	x := pulses(100, 1500)
	for start := 0; start < 480; start += 60 {
		y := shifted(t, x[start:], 2000, pitchshift.Shift{PitchHz: 100, Cents: 58})
		if got, want := slices.Max(y[rate/2:]), slices.Max(x); got < 0.97*want {
			t.Errorf("starting %d frames in, the peak is %.2f of %.2f", start, got, want)
		}
	}
}

func TestNoShiftIsADelay(t *testing.T) {
	x := pulses(100, 1500)
	for _, shift := range []pitchshift.Shift{{}, {PitchHz: 100}, {Cents: 50}, {PitchHz: 100, Cents: math.NaN()}, {PitchHz: 1, Cents: 50}} {
		if y := shifted(t, x, 96, shift); !slices.Equal(y[96:], x[:len(x)-96]) {
			t.Errorf("%+v changed the sound", shift)
		}
	}
}

// A tone of 200 Hz goes up a major third.
func ExampleShifter() {
	const sampleRate = 48000
	tone := make([]float32, sampleRate)
	for i := range tone {
		tone[i] = float32(math.Sin(2 * math.Pi * 200 * float64(i) / sampleRate))
	}

	shifter, err := pitchshift.New(sampleRate, 1, 480)
	if err != nil {
		panic(err)
	}
	shifter.Steer(pitchshift.Shift{PitchHz: 200, Cents: 386.3})
	shifter.Process([][]float32{tone}, [][]float32{tone})

	cycles := 0
	for i := sampleRate / 2; i < sampleRate; i++ {
		if tone[i-1] < 0 && tone[i] >= 0 {
			cycles++
		}
	}
	fmt.Println(2*cycles, "Hz")
	// Output: 250 Hz
}
