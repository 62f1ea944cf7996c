package analysis

import (
	"math"
	"math/cmplx"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"

	"github.com/vibfx/vibfx/internal/pitch"
)

// shapeHarmonics reach 40 Hz at the fastest rates; trackers pass little above.
const shapeHarmonics = 5

// A shape is the mean cycle of an oscillation.
type shape struct {
	harmonics [shapeHarmonics + 1]complex128 // by number; the fundamental is 1
	// scatter is the RMS of what the cycles do not share, against the fundamental's amplitude.
	scatter float64
}

var sineShape = shape{harmonics: [shapeHarmonics + 1]complex128{1: 1}}

// meanShape averages the cycles of x, each brought to one length, depth and
// midline by its turning points.
func meanShape(x []float64, turns []Turn) shape {
	if len(turns) < 5 {
		return sineShape
	}
	// Like the midline, the time of each turning point is weighted 1:2:1, so that the phase runs
	// evenly through a cycle that rises faster than it falls.
	time := func(i int) float64 { return (turns[i-1].Time + 2*turns[i].Time + turns[i+1].Time) / 4 / pitch.Step }
	const unknowns = 2 * shapeHarmonics
	normal, target, row := mat.NewSymDense(unknowns, nil), mat.NewVecDense(unknowns, nil), mat.NewVecDense(unknowns, nil)
	var energy, weight float64
	for i := 1; i < len(turns)-2; i++ {
		from, to := time(i), time(i+1)
		depths := [2]float64{cycleAround(turns, i).Extent, cycleAround(turns, i+1).Extent}
		for k := max(0, int(math.Ceil(from))); float64(k) < to && k < len(x); k++ {
			u := (float64(k) - from) / (to - from)
			depth := depths[0] + u*(depths[1]-depths[0])
			v := x[k] - (middleAt(turns, i) + u*(middleAt(turns, i+1)-middleAt(turns, i)))
			turn := cmplx.Rect(1, math.Pi*(float64(i)+u))
			z := complex(depth, 0)
			for h := range shapeHarmonics {
				z *= turn
				row.SetVec(2*h, real(z))
				row.SetVec(2*h+1, -imag(z))
			}
			normal.SymRankOne(normal, 1, row)
			target.AddScaledVec(target, v, row)
			energy, weight = energy+v*v, weight+depth*depth
		}
	}
	var factors mat.Cholesky
	var fit mat.VecDense
	if !factors.Factorize(normal) || factors.SolveVecTo(&fit, target) != nil {
		return sineShape
	}
	size, phase := cmplx.Polar(complex(fit.AtVec(0), fit.AtVec(1)))
	s := shape{scatter: math.Sqrt(max(0, energy-mat.Dot(&fit, target))/weight) / size}
	for h := range shapeHarmonics {
		s.harmonics[h+1] = complex(fit.AtVec(2*h), fit.AtVec(2*h+1)) * cmplx.Rect(1/size, -float64(h+1)*phase)
	}
	return s
}

// extent is the shape's, against its fundamental's, with each harmonic scaled by a gain.
func (s shape) extent(gain func(harmonic int) float64) float64 {
	var cycle [96]float64
	for h := 1; h <= shapeHarmonics; h++ {
		z := s.harmonics[h] * complex(gain(h), 0)
		turn := cmplx.Rect(1, 2*math.Pi*float64(h)/float64(len(cycle)))
		for i := range cycle {
			cycle[i] += real(z)
			z *= turn
		}
	}
	return (floats.Max(cycle[:]) - floats.Min(cycle[:])) / 2
}

// extents gives the extent of an oscillation of this shape and rate against its
// fundamental's: as it is, and as the smoothing leaves it.
func (s shape) extents(rate float64) (whole, smooth float64) {
	kept := func(h int) float64 { return smoother.ZeroPhaseGain(float64(h) * rate / frameRate) }
	smooth = s.extent(kept)
	whole = s.extent(func(h int) float64 {
		// What the smoothing takes from a harmonic is given back as far as the
		// harmonic stands out from the scatter. The rest is jitter.
		return kept(h) + (1-kept(h))*s.clearance(cmplx.Abs(s.harmonics[h]))
	})
	// The corner of a triangle lies in harmonics that no tracker passes. It is
	// known by its third harmonic, a ninth of the fundamental and cresting with it.
	const triangleThird, triangleExtent = 1.0 / 9, math.Pi * math.Pi / 8
	third := real(s.harmonics[3])
	cornered := share((third/triangleThird-0.35)/0.25) * s.clearance(third)
	return whole + cornered*max(0, triangleExtent-whole), smooth
}

// clearance goes from 0 to 1 as a harmonic of this size rises out of the scatter.
func (s shape) clearance(size float64) float64 { return share(size/s.scatter - 0.75) }
