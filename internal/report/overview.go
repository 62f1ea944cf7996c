package report

import (
	"math"

	"gonum.org/v1/plot"
	"gonum.org/v1/plot/plotter"

	"github.com/vibfx/vibfx/internal/analysis"
	"github.com/vibfx/vibfx/internal/pitch"
)

// A measure reads one figure from section i of a file. It is NaN where there is none.
type measure func(f *File, i int) float64

func rateOf(f *File, i int) float64   { return f.Sections[i].Rate }
func extentOf(f *File, i int) float64 { return f.Sections[i].Extent }
func keyOf(f *File, i int) float64    { return pitch.Key(f.Sections[i].Cents) }

// scatter plots every section, in the colour of its file.
func (s Set) scatter(xLabel, yLabel string, x, y measure) chart {
	c := newChart(xLabel, yLabel)
	for n, f := range s.Files {
		var points plotter.XYs
		for i := range f.Sections {
			if v := y(f, i); !math.IsNaN(v) {
				points = append(points, plotter.XY{X: x(f, i), Y: v})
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
	widen(&c.X, 4, 8)
	c.Y.Min = 0
	widen(&c.Y, 0, 20)
	return []figure{
		c.figure(caption),
		histogramChart("rate, Hz", summary.Rates).figure("Sections by rate."),
		histogramChart("extent, cents", summary.Extents).figure("Sections by extent."),
	}
}

// ellipse is the outline that holds 95 % of the summary's normal distribution.
func ellipse(s analysis.Summary) plotter.XYs {
	const points = 72
	radius := math.Sqrt(-2 * math.Log(1-0.95))
	// A circle, through the covariance's Cholesky factor.
	c := s.Covariance
	across := math.Sqrt(c[0][0])
	lean := c[0][1] / max(across, 1e-9)
	up := math.Sqrt(max(0, c[1][1]-lean*lean))
	outline := make(plotter.XYs, points+1)
	for i := range outline {
		sin, cos := math.Sincos(2 * math.Pi * float64(i) / points)
		outline[i] = plotter.XY{X: s.Rate + radius*across*cos, Y: s.Extent + radius*(lean*cos+up*sin)}
	}
	return outline
}

func histogramChart(label string, h analysis.Histogram) chart {
	c := newChart(label, "sections")
	c.bars(h.From, h.Width, each(h.Counts, func(n int) float64 { return float64(n) }))
	c.Y.Tick.Marker = plot.TickerFunc(wholeTicks)
	return c
}

// byPitch compares the sections of all files, each at its pitch, as Zhang's figure 8 does.
func (s Set) byPitch() []figure {
	view := func(label, caption string, low, high float64, y measure) figure {
		c := s.scatter("pitch", label, keyOf, y)
		widen(&c.X, c.X.Min-2, c.X.Max+2)
		widen(&c.Y, low, high)
		c.X.Tick.Marker = plot.TickerFunc(func(low, high float64) []plot.Tick {
			return each(wholeTicks(low, high), func(t plot.Tick) plot.Tick {
				return plot.Tick{Value: t.Value, Label: pitch.NoteName(pitch.KeyCents(t.Value))}
			})
		})
		return c.figure(caption)
	}
	return []figure{
		view("rate, Hz", "Rate.", 4, 8, rateOf),
		view("extent, cents", "Extent.", 0, 20, extentOf),
		view("AM index", "AM index of the fundamental.", 0, 0.2, func(f *File, i int) float64 { return f.pictures.fundamentals[i].amIndex }),
		view("FM index, %", "FM index of the fundamental.", 0, 1, func(f *File, i int) float64 { return f.pictures.fundamentals[i].fmPercent }),
	}
}
