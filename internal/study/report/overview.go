package report

import (
	"math"

	"github.com/vibfx/vibfx/internal/pitch"
	"github.com/vibfx/vibfx/internal/study/analysis"
)

// A measure reads one figure from section i of a file. It is NaN where there is none.
type measure func(f *File, i int) float64

func rateOf(f *File, i int) float64   { return f.Sections[i].Rate }
func extentOf(f *File, i int) float64 { return f.Sections[i].Extent }
func keyOf(f *File, i int) float64    { return pitch.Key(f.Sections[i].Cents) }

// scatter plots every section, in the colour of its file.
func (s Set) scatter(xLabel, yLabel string, x, y measure) *chart {
	c := newChart(xLabel, yLabel)
	for n, f := range s.Files {
		var points []point
		for i := range f.Sections {
			if v := y(f, i); !math.IsNaN(v) {
				points = append(points, point{x(f, i), v})
			}
		}
		c.dots(points, colour(n))
	}
	return c
}

// distribution shows rate and extent, together and apart.
func (s Set) distribution(summary analysis.Summary) []figure {
	c := s.scatter("rate, Hz", "extent, cents", rateOf, extentOf)
	caption := "Rate against extent, a dot for each section."
	const fewestForEllipse = 3
	if summary.Sections >= fewestForEllipse {
		c.line(ellipse(summary), axisGrey)
		caption += " The ellipse holds 95 % of the fitted normal distribution."
	}
	c.x.widen(4, 8)
	c.y.low = 0
	c.y.widen(0, 20)
	return []figure{
		c.figure(caption),
		histogramChart("rate, Hz", summary.Rates).figure("Sections by rate."),
		histogramChart("extent, cents", summary.Extents).figure("Sections by extent."),
	}
}

// ellipse is the outline that holds 95 % of the summary's normal distribution.
func ellipse(s analysis.Summary) []point {
	const points = 72
	radius := math.Sqrt(-2 * math.Log(1-0.95))
	// A circle, through the covariance's Cholesky factor.
	c := s.Covariance
	across := math.Sqrt(c[0][0])
	lean := c[0][1] / max(across, 1e-9)
	up := math.Sqrt(max(0, c[1][1]-lean*lean))
	outline := make([]point, points+1)
	for i := range outline {
		sin, cos := math.Sincos(2 * math.Pi * float64(i) / points)
		outline[i] = point{s.Rate + radius*across*cos, s.Extent + radius*(lean*cos+up*sin)}
	}
	return outline
}

func histogramChart(label string, h analysis.Histogram) *chart {
	c := newChart(label, "sections")
	c.bars(h.From, h.Width, each(h.Counts, func(n int) float64 { return float64(n) }))
	c.y.ticks = wholeTicks
	return c
}

// byPitch compares the sections of all files, each at its pitch, as Zhang's figure 8 does.
func (s Set) byPitch() []figure {
	view := func(label, caption string, low, high float64, y measure) figure {
		c := s.scatter("pitch", label, keyOf, y)
		c.x.widen(c.x.low-2, c.x.high+2)
		c.y.widen(low, high)
		c.x.ticks = func(low, high float64) []tick {
			return each(wholeTicks(low, high), func(t tick) tick {
				return tick{t.value, pitch.NoteName(pitch.KeyCents(t.value))}
			})
		}
		return c.figure(caption)
	}
	return []figure{
		view("rate, Hz", "Rate.", 4, 8, rateOf),
		view("extent, cents", "Extent.", 0, 20, extentOf),
		view("AM index", "AM index of the fundamental.", 0, 0.2, func(f *File, i int) float64 { return f.pictures.fundamentals[i].amIndex }),
		view("FM index, %", "FM index of the fundamental.", 0, 1, func(f *File, i int) float64 { return f.pictures.fundamentals[i].fmPercent }),
	}
}
