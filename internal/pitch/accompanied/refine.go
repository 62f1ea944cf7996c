package accompanied

import (
	"math"
	"math/cmplx"

	"github.com/vibfx/vibfx/internal/pitch"
)

const (
	blockFrames = blockSize / frameHop
	cell        = 16 // samples that are summed before windowing
	blockCells  = blockSize / cell
	partials    = 10
	leapCents   = 110 // a larger step in the path is a leap, not a slide
	passes      = 2
	windowS     = 0.05 // at least; longer for notes under 80 Hz
	smoothings  = 3
)

// A frame is what lies along the path at one pitch.Step.
type frame struct {
	cents    float64
	salience float64
	harmonic float64 // mean square of the harmonics
	total    float64 // of all the sound
	contrast float64 // dB by which the harmonics stand above the sound beside them
}

// refine measures the pitch near path. It shifts each harmonic down to 0 Hz
// along the path, so that a moving pitch stands still and a long window does
// not blur it; the turning of the phase that remains is the path's error.
func refine(block []float32, path []frame) []frame {
	frames := make([]frame, blockFrames)
	for i := range frames {
		a, b := path[i/2], path[min((i+1)/2, len(path)-1)]
		if frames[i] = a; math.Abs(b.cents-a.cents) < leapCents {
			frames[i].cents = (a.cents + b.cents) / 2
		}
	}
	cells := make([]shifted, blockCells)
	for range passes {
		smooth(frames)
		shiftDown(cells, block, frames)
		for i := range frames {
			frames[i].measure(cells, i*frameHop/cell)
		}
	}
	return frames
}

// smooth takes the grid's steps out of the pitch, and leaves leaps alone.
func smooth(frames []frame) {
	for range smoothings {
		before := frames[0].cents
		for i := 1; i < len(frames)-1; i++ {
			here, after := frames[i].cents, frames[i+1].cents
			if math.Abs(here-before) < leapCents && math.Abs(after-here) < leapCents {
				frames[i].cents = (before + 2*here + after) / 4
			}
			before = here
		}
	}
}

// shifted is one cell of sound: each harmonic at 0 Hz, and the energy.
type shifted struct {
	partial [partials]complex128
	energy  float64
}

func shiftDown(cells []shifted, block []float32, frames []frame) {
	phase := complex(1, 0)
	for c := range cells {
		at := (float64(c) + 0.5) * cell / frameHop
		i := int(at)
		a, b := frames[i].cents, frames[min(i+1, len(frames)-1)].cents
		turn := cmplx.Rect(1, -2*math.Pi*pitch.Hz(a+(b-a)*(at-float64(i)))/rate)
		var sum shifted
		for _, x := range block[c*cell:][:cell] {
			z := complex(float64(x), 0)
			sum.energy += real(z) * real(z)
			for h := range sum.partial {
				z *= phase
				sum.partial[h] += z
			}
			phase *= turn
		}
		cells[c] = sum
	}
}

// measure corrects the frame from the cells around centre, by the method of
// reassignment: the window's derivative gives each harmonic's frequency.
func (f *frame) measure(cells []shifted, centre int) {
	hz := pitch.Hz(f.cents)
	half := int(max(windowS, 4/hz) * rate / cell / 2)
	var value, slope, above, below [partials]complex128
	var energy float64
	step := cmplx.Rect(1, math.Pi/float64(half))
	angle := cmplx.Rect(1, math.Pi*(0.5/float64(half)-1))
	for c := centre - half; c < centre+half; c++ {
		w, dw := (1+real(angle))/2, -imag(angle)/2
		beside := complex(w, 0) * angle * angle // two bins away, where the window has its first zero
		angle *= step
		if c < 0 || c >= len(cells) {
			continue
		}
		energy += w * cells[c].energy
		for h, z := range &cells[c].partial {
			value[h] += complex(w*real(z), w*imag(z))
			slope[h] += complex(dw*real(z), dw*imag(z))
			above[h] += z * cmplx.Conj(beside)
			below[h] += z * beside
		}
	}
	samples := float64(half * cell) // the window's sum
	f.harmonic, f.total = 0, energy/samples
	var errs, weights [partials]float64
	var on, off float64
	for h := range partials {
		n, p := float64(h+1), power(value[h])
		if n*hz > topHz || p == 0 {
			break
		}
		ratio := slope[h] * cmplx.Conj(value[h]) / complex(p, 0)
		errs[h] = -imag(ratio) * rate / (2 * samples) / n / hz * 1200 / math.Ln2
		weights[h] = n * math.Sqrt(p)
		f.harmonic += 2 * p / (samples * samples)
		on, off = on+math.Sqrt(p), off+math.Sqrt((power(above[h])+power(below[h]))/2)
	}
	f.contrast = 20 * math.Log10((on+1e-20)/(off+1e-20))
	// Harmonics that an instrument covers disagree with the rest, and lose their say.
	var shift float64
	for _, tolerance := range [...]float64{40, 20, 10} {
		var sum, weight float64
		for h, e := range errs {
			z := (e - shift) / tolerance
			w := weights[h] / ((1 + z*z) * (1 + z*z))
			sum, weight = sum+w*e, weight+w
		}
		if weight > 0 {
			shift = sum / weight
		}
	}
	f.cents += min(max(shift, -50), 50)
}
