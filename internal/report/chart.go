package report

import (
	"html/template"
	"image/color"
	"math"
	"strconv"
	"strings"

	"gonum.org/v1/plot"
	"gonum.org/v1/plot/font"
	"gonum.org/v1/plot/plotter"
	"gonum.org/v1/plot/vg"
	"gonum.org/v1/plot/vg/draw"
	"gonum.org/v1/plot/vg/vgsvg"
)

// A figure is a picture on the page. Users' text goes in its caption, where the
// template escapes it, and never in the picture.
type figure struct {
	Caption string
	SVG     template.HTML
}

// The size of a chart, in points. Three fit across the page.
const chartWidth, chartHeight = 290, 215

// palette is that of Okabe and Ito, which colour-blind readers can tell apart.
var palette = [...]color.NRGBA{
	{0x00, 0x72, 0xB2, 0xFF}, {0xD5, 0x5E, 0x00, 0xFF}, {0x00, 0x9E, 0x73, 0xFF}, {0xCC, 0x79, 0xA7, 0xFF},
	{0xE6, 0x9F, 0x00, 0xFF}, {0x56, 0xB4, 0xE9, 0xFF}, {0x33, 0x33, 0x33, 0xFF},
}

var (
	axisGrey  = color.Gray{0x90}
	gridGrey  = color.Gray{0xE6}
	labelFont = font.Font{Typeface: "Liberation", Variant: "Sans", Size: 9}
)

func colour(i int) color.NRGBA { return palette[i%len(palette)] }

// svg returns a drawing as an element for the page.
func svg(width, height vg.Length, paint func(draw.Canvas)) template.HTML {
	canvas := vgsvg.New(width, height)
	paint(draw.Crop(draw.New(canvas), 2, -6, 2, -4))
	var text strings.Builder
	_, _ = canvas.WriteTo(&text) // A Builder cannot fail.
	_, element, _ := strings.Cut(text.String(), "<svg")
	return template.HTML("<svg" + element) //nolint:gosec // It holds numbers and our own labels.
}

// A chart is a plot with two axes, in the page's style.
type chart struct{ *plot.Plot }

func newChart(xLabel, yLabel string) chart {
	p := plot.New()
	p.X.Label.Text, p.Y.Label.Text = xLabel, yLabel
	for _, axis := range []*plot.Axis{&p.X, &p.Y} {
		axis.Label.TextStyle.Font, axis.Tick.Label.Font = labelFont, labelFont
		axis.Color, axis.Tick.Color = axisGrey, axisGrey
		axis.Tick.Length, axis.Label.Padding, axis.Padding = 4, 3, 2
		axis.Tick.Marker = plot.TickerFunc(roundTicks)
	}
	grid := plotter.NewGrid()
	grid.Vertical.Color, grid.Horizontal.Color = gridGrey, gridGrey
	p.Add(grid)
	return chart{p}
}

// roundTicks labels three to seven multiples of 1, 2 or 5 times a power of ten.
func roundTicks(low, high float64) []plot.Tick {
	decimals := -int(math.Floor(math.Log10((high - low) / 7)))
	step := math.Pow10(-decimals)
	for _, factor := range []float64{2, 2.5, 2} {
		if (high-low)/step > 7 {
			step *= factor
		}
	}
	var ticks []plot.Tick
	for i := math.Ceil(low/step - 1e-9); i <= high/step+1e-9; i++ {
		ticks = append(ticks, plot.Tick{Value: i * step, Label: strconv.FormatFloat(rounded(i*step, max(decimals, 0)), 'f', -1, 64)})
	}
	return ticks
}

// wholeTicks is roundTicks for an axis of counts.
func wholeTicks(low, high float64) []plot.Tick {
	var ticks []plot.Tick
	for _, t := range roundTicks(low, high) {
		if math.Abs(t.Value-math.Round(t.Value)) < 1e-6 {
			ticks = append(ticks, t)
		}
	}
	return ticks
}

func (c chart) line(points plotter.XYs, ink color.Color) {
	c.Add(&plotter.Line{XYs: points, LineStyle: draw.LineStyle{Color: ink, Width: 1}})
}

func (c chart) dots(points plotter.XYs, ink color.Color) {
	c.Add(&plotter.Scatter{XYs: points, GlyphStyle: draw.GlyphStyle{Color: ink, Radius: 2.6, Shape: draw.CircleGlyph{}}})
}

// bars draws one for each height, side by side from x = from on.
func (c chart) bars(from, width float64, heights []float64) {
	h := &plotter.Histogram{Width: width, FillColor: colour(0), LineStyle: draw.LineStyle{Color: color.White, Width: 0.8}}
	for i, height := range heights {
		h.Bins = append(h.Bins, plotter.HistogramBin{Min: from + float64(i)*width, Max: from + float64(i+1)*width, Weight: height})
	}
	c.Add(h)
}

// widen makes an axis cover at least low to high.
func widen(axis *plot.Axis, low, high float64) {
	axis.Min, axis.Max = min(axis.Min, low), max(axis.Max, high)
}

func (c chart) figure(caption string) figure {
	return figure{caption, svg(chartWidth, chartHeight, c.Draw)}
}

// against pairs two series.
func against(x, y []float64) plotter.XYs {
	points := make(plotter.XYs, len(x))
	for i := range points {
		points[i] = plotter.XY{X: x[i], Y: y[i]}
	}
	return points
}
