package analysis

import (
	"math"

	"github.com/vibfx/vibfx/internal/pitch"
)

// drawMidline replaces the part s of a contour with Rossignol's midline through
// a chain: halfway between the line through its peaks and that through its
// troughs. Outside the outer turning points it runs straight to the contour.
func drawMidline(contour []float64, chain []Turn, s Span) {
	from, to := s.Frames(len(contour))
	for i := range chain {
		at := int(math.Round(chain[i].Time / pitch.Step))
		if at >= to {
			break
		}
		if at >= from {
			contour[at] = middleAt(chain, i)
			bridge(contour, from, at)
			from = at
		}
	}
	bridge(contour, from, to-1)
}

// middleAt is the midline at chain[i]. Weighting three turning points 1:2:1
// keeps it level while the extent grows.
func middleAt(chain []Turn, i int) float64 {
	i = min(max(i, 1), len(chain)-2)
	return (chain[i-1].Cents + 2*chain[i].Cents + chain[i+1].Cents) / 4
}
