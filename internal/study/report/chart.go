package report

import (
	"html/template"
	"image/color"
	"math"
	"strconv"
	"strings"

	"gonum.org/v1/plot/vg"
	"gonum.org/v1/plot/vg/draw"
	"gonum.org/v1/plot/vg/vgsvg"

	"github.com/vibfx/vibfx/internal/offline/pitchplot"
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
	axisGrey = color.Gray{0x90}
	gridGrey = color.Gray{0xE6}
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

// A chart is a plot with two axes, in the page's style. Like pitchplot, it draws
// on gonum/plot's canvas and does without that module's root package.
type chart struct {
	x, y   axis
	layers []func(c draw.Canvas)
}

// An axis covers the values that were drawn against it, or that it was widened to.
type axis struct {
	label     string
	low, high float64
	ticks     func(low, high float64) []tick
}

// A tick is a labelled line of the grid.
type tick struct {
	value float64
	label string
}

type point struct{ x, y float64 }

func newChart(xLabel, yLabel string) *chart {
	return &chart{x: axis{xLabel, math.Inf(1), math.Inf(-1), roundTicks}, y: axis{yLabel, math.Inf(1), math.Inf(-1), roundTicks}}
}

// widen makes the axis cover at least low to high.
func (a *axis) widen(low, high float64) { a.low, a.high = min(a.low, low), max(a.high, high) }

// share is how far along the axis a value lies.
func (a axis) share(v float64) float64 { return (v - a.low) / (a.high - a.low) }

// roundTicks labels three to seven multiples of 1, 2 or 5 times a power of ten.
func roundTicks(low, high float64) []tick {
	decimals := -int(math.Floor(math.Log10((high - low) / 7)))
	step := math.Pow10(-decimals)
	for _, factor := range []float64{2, 2.5, 2} {
		if (high-low)/step > 7 {
			step *= factor
		}
	}
	var ticks []tick
	for i := math.Ceil(low/step - 1e-9); i <= high/step+1e-9; i++ {
		ticks = append(ticks, tick{i * step, strconv.FormatFloat(rounded(i*step, max(decimals, 0)), 'f', -1, 64)})
	}
	return ticks
}

// wholeTicks is roundTicks for an axis of counts.
func wholeTicks(low, high float64) []tick {
	var ticks []tick
	for _, t := range roundTicks(low, high) {
		if math.Abs(t.value-math.Round(t.value)) < 1e-6 {
			ticks = append(ticks, t)
		}
	}
	return ticks
}

// add draws through some points, once the axes are settled.
func (c *chart) add(points []point, paint func(canvas draw.Canvas, at []vg.Point)) {
	for _, p := range points {
		c.x.widen(p.x, p.x)
		c.y.widen(p.y, p.y)
	}
	c.layers = append(c.layers, func(canvas draw.Canvas) {
		paint(canvas, each(points, func(p point) vg.Point {
			return vg.Point{X: canvas.X(c.x.share(p.x)), Y: canvas.Y(c.y.share(p.y))}
		}))
	})
}

func (c *chart) line(points []point, ink color.Color) {
	c.add(points, func(canvas draw.Canvas, at []vg.Point) {
		canvas.StrokeLines(draw.LineStyle{Color: ink, Width: 1}, canvas.ClipLinesXY(at)...)
	})
}

func (c *chart) dots(points []point, ink color.Color) {
	c.add(points, func(canvas draw.Canvas, at []vg.Point) {
		for _, p := range at {
			canvas.DrawGlyphNoClip(draw.GlyphStyle{Color: ink, Radius: 2.6, Shape: draw.CircleGlyph{}}, p)
		}
	})
}

// bars draws one for each height, side by side from x = from on.
func (c *chart) bars(from, width float64, heights []float64) {
	const gap = 0.04 // of the width, on each side
	for i, height := range heights {
		corners := []point{{from + (float64(i)+gap)*width, 0}, {from + (float64(i+1)-gap)*width, height}}
		c.add(corners, func(canvas draw.Canvas, at []vg.Point) {
			canvas.SetColor(colour(0))
			canvas.Fill(vg.Rectangle{Min: at[0], Max: at[1]}.Path())
		})
	}
	c.x.widen(from, from+float64(len(heights))*width)
}

func (c *chart) figure(caption string) figure {
	for _, a := range []*axis{&c.x, &c.y} {
		if a.low > a.high { // nothing was drawn
			a.low, a.high = 0, 1
		} else if a.low == a.high {
			a.widen(a.low-1, a.high+1)
		}
	}
	return figure{caption, svg(chartWidth, chartHeight, c.draw)}
}

func (c *chart) draw(page draw.Canvas) {
	const lineHeight, gap = 13, 5
	across, up := c.x.ticks(c.x.low, c.x.high), c.y.ticks(c.y.low, c.y.high)
	style, widest := pitchplot.TextStyle(9), vg.Length(0)
	for _, t := range up {
		widest = max(widest, style.Width(t.label))
	}
	area := draw.Crop(page, lineHeight+widest+2*gap, -gap, 2*lineHeight+gap, -gap)
	grid, edge := draw.LineStyle{Color: gridGrey, Width: 0.5}, draw.LineStyle{Color: axisGrey, Width: 0.5}

	style.XAlign, style.YAlign = draw.XRight, draw.YCenter
	for _, t := range up {
		y := area.Y(c.y.share(t.value))
		page.StrokeLine2(grid, area.Min.X, y, area.Max.X, y)
		page.FillText(style, vg.Point{X: area.Min.X - gap, Y: y}, t.label)
	}
	style.XAlign, style.YAlign = draw.XCenter, draw.YTop
	for _, t := range across {
		x := area.X(c.x.share(t.value))
		page.StrokeLine2(grid, x, area.Min.Y, x, area.Max.Y)
		page.FillText(style, vg.Point{X: x, Y: area.Min.Y - gap}, t.label)
	}
	page.FillText(style, vg.Point{X: area.Center().X, Y: page.Min.Y + lineHeight}, c.x.label)
	style.Rotation = math.Pi / 2
	page.FillText(style, vg.Point{X: page.Min.X, Y: area.Center().Y}, c.y.label)
	page.StrokeLines(edge, []vg.Point{{X: area.Min.X, Y: area.Max.Y}, area.Min, {X: area.Max.X, Y: area.Min.Y}})
	for _, layer := range c.layers {
		layer(area)
	}
}

// against pairs two series.
func against(x, y []float64) []point {
	points := make([]point, len(x))
	for i := range points {
		points[i] = point{x[i], y[i]}
	}
	return points
}
