package analysis

import (
	"math"
	"math/cmplx"
	"slices"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"
	"gonum.org/v1/gonum/stat"

	"github.com/vibfx/vibfx/internal/dsp"
	"github.com/vibfx/vibfx/internal/pitch"
)

// The unknowns of the spectrum model. Each harmonic's complex amplitude follows
// them, as a real and an imaginary part.
const (
	modelRate      = iota // Hz
	modelDeviation        // of the fundamental, in Hz
	modelPhase            // of the vibrato, at the window's centre
	modelPitch            // Hz
	modelHarmonics
)

// spectrumModel is the spectrum modelling method of Rossignol et al. (1999,
// 2.1). Under sinusoidal vibrato each harmonic is a comb of sidebands weighted by
// Bessel functions, and the parameters of that model are fitted to the complex
// spectrum by Gauss-Newton iteration.
//
// The paper tries it only on an exact signal of known pitch, from a start within
// a few per cent. For real sound: the window holds two cycles, since in
// 40 ms a vibrato cannot be told from a glide; the pitch is fitted too; the start
// is a sine fitted to the contour; and a step that adds to the error is halved.
// The confidence is the share of the spectrum explained, of what a steady tone leaves.
func spectrumModel(sound *Sound, at float64, contour []float64) Estimate {
	const (
		harmonics = 6
		// Past this many radians of phase swing, a vibrato that is not quite a sine no longer fits at all.
		widestIndex = 8
		reach       = 12 // bins; the side lobes are 75 dB down there
		steps       = 10
	)
	start := likeliestSine(contour)
	hz := pitch.Hz(stat.Mean(contour, nil) - start.Extent*math.Cos(start.phase)*sinc(start.Rate*float64(len(contour))*pitch.Step))
	deviation := hz * (math.Exp2(start.Extent/1200) - 1)
	count := min(harmonics, int(max(1, min(widestIndex*start.Rate/deviation, harmonics))), int(0.45*float64(sound.SampleRate)/hz))
	if count == 0 || !(0 < start.Extent && start.Extent <= widestSwing/2) {
		return Estimate{}
	}
	samples := make([]float64, len(contour)*sound.SampleRate/int(frameRate)&^1)
	sound.Window(samples, at)
	fit := newBesselFit(samples, float64(sound.SampleRate), dsp.PowerOfTwoFrom(len(samples)), func(f float64) bool {
		h := math.Round(f / hz)
		return 1 <= h && h <= float64(count) && math.Abs(f-h*hz) < h*deviation+4*start.Rate
	})
	fit.reach = reach
	if len(fit.observed) < 2*(modelHarmonics+2*count) {
		return Estimate{}
	}
	x := make([]float64, modelHarmonics+2*count)
	x[modelRate], x[modelPhase], x[modelPitch] = start.Rate, start.phase, hz
	_, steady := fit.step(x, modelHarmonics)
	x[modelDeviation] = deviation
	x, left := fit.step(x, modelHarmonics)
	for range steps {
		was := left
		if x, left = fit.step(x, 0); left > 0.999*was {
			break
		}
	}
	if !(slowestSearched <= x[modelRate] && x[modelRate] <= fastestSearched) {
		return Estimate{}
	}
	return Estimate{x[modelRate], pitch.Cents(1 + math.Abs(x[modelDeviation]/x[modelPitch])), share(1 - left/steady)}
}

// A besselFit is a spectrum to which the model is fitted.
type besselFit struct {
	seconds    float64   // the length of the Hann window
	hz         []float64 // of each bin that counts
	observed   []float64 // real and imaginary parts by turns
	reach      float64   // how far from a line its leakage counts, in bins of the window
	pitchKnown bool
}

// newBesselFit transforms samples on size points, and keeps the bins that count.
func newBesselFit(samples []float64, sampleRate float64, size int, counts func(hz float64) bool) *besselFit {
	f := &besselFit{seconds: float64(len(samples)) / sampleRate, reach: math.Inf(1)}
	for k, z := range fft(dsp.Tapered(samples), size) {
		if hz := float64(k) * sampleRate / float64(size); counts(hz) {
			f.hz, f.observed = append(f.hz, hz), append(f.observed, real(z), imag(z))
		}
	}
	return f
}

// step makes one Gauss-Newton step in the unknowns from x[first] on, and returns
// the new unknowns and their squared error.
func (f *besselFit) step(x []float64, first int) ([]float64, float64) {
	const halvings = 6
	miss, slopes := f.evaluate(x, true)
	before := floats.Dot(miss, miss)
	// A row for each unknown pins those that the spectrum does not decide.
	rows, free := len(miss), len(x)-first
	system := mat.NewDense(rows+free, free, nil)
	for j := range free {
		column := slopes[first+j]
		if f.pitchKnown && first+j == modelPitch {
			clear(column)
		}
		system.SetCol(j, append(column, make([]float64, free)...))
		if system.Set(rows+j, j, 1e-9*floats.Norm(column, 2)); system.At(rows+j, j) == 0 {
			system.Set(rows+j, j, 1)
		}
	}
	var change mat.VecDense
	if change.SolveVec(system, mat.NewVecDense(rows+free, append(miss, make([]float64, free)...))) != nil {
		return x, before
	}
	for i := range halvings {
		next := slices.Clone(x)
		floats.AddScaled(next[first:], math.Exp2(-float64(i)), change.RawVector().Data)
		if next[modelRate] < 1 || math.Abs(next[modelDeviation]) > x[modelPitch]/4 {
			continue
		}
		miss, _ = f.evaluate(next, false)
		if after := floats.Dot(miss, miss); after < before {
			return next, after
		}
	}
	return x, before
}

// evaluate returns the observed spectrum less the model's, and if asked the
// model's derivative by each unknown.
func (f *besselFit) evaluate(x []float64, derive bool) (miss []float64, slopes [][]float64) {
	miss = slices.Clone(f.observed)
	if derive {
		for range x {
			slopes = append(slopes, make([]float64, len(miss)))
		}
	}
	rate := x[modelRate]
	for at := modelHarmonics; at < len(x); at += 2 {
		h := float64(at-modelHarmonics)/2 + 1
		amplitude, index := complex(x[at], x[at+1]), h*x[modelDeviation]/rate
		sidebands := int(math.Abs(index)+3*math.Cbrt(math.Abs(index))) + 6
		for n := -sidebands; n <= sidebands; n++ {
			order := float64(n)
			bessel, besselSlope := math.Jn(n, index), (math.Jn(n-1, index)-math.Jn(n+1, index))/2
			turn := cmplx.Rect(1, order*x[modelPhase])
			line := amplitude * turn
			for k, hz := range f.hz {
				for _, side := range [...]float64{1, -1} { // the line, and its image below 0 Hz
					off := (hz - side*(h*x[modelPitch]+order*rate)) * f.seconds
					if math.Abs(off) > f.reach {
						continue
					}
					add := func(to []float64, z complex128, by float64) {
						to[2*k] += by * real(z)
						to[2*k+1] += by * side * imag(z)
					}
					w := hannTransform(off)
					add(miss, line, -bessel*w)
					if !derive {
						continue
					}
					const nudge = 1e-4
					byHz := -side * f.seconds * bessel * (hannTransform(off+nudge) - hannTransform(off-nudge)) / (2 * nudge)
					add(slopes[modelRate], line, order*byHz-besselSlope*w*index/rate)
					add(slopes[modelDeviation], line, besselSlope*w*h/rate)
					add(slopes[modelPhase], line*1i, order*bessel*w)
					add(slopes[modelPitch], line, h*byHz)
					add(slopes[at], turn, bessel*w)
					add(slopes[at+1], turn*1i, bessel*w)
				}
			}
		}
	}
	return miss, slopes
}

// hannTransform is the transform of a centred Hann window, 1 at its peak, so many bins from it.
func hannTransform(bins float64) float64 {
	if d := 1 - bins*bins; math.Abs(d) > 1e-9 {
		return sinc(bins) / d
	}
	return 0.5
}

func sinc(x float64) float64 {
	if x == 0 {
		return 1
	}
	return math.Sin(math.Pi*x) / (math.Pi * x)
}
