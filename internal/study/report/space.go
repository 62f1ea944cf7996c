package report

import (
	"image/color"
	"math"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/plot/vg"
	"gonum.org/v1/plot/vg/draw"

	"github.com/vibfx/vibfx/internal/offline/pitchplot"
)

// A space is a chart with three axes, seen from above and to one side: the
// first runs across, the second into the page and the third up.
type space [3]axis

// axisOver covers some values, and at least the span least.
func axisOver(label string, values []float64, least float64) axis {
	low, high := floats.Min(values), floats.Max(values)
	pad := max(0, least-(high-low)) / 2
	return axis{label, low - pad, high + pad, roundTicks}
}

// A spaceView draws in a space. Its points are shares of each axis.
type spaceView struct {
	space
	draw.Canvas
}

type spacePoint [3]float64

// point converts values to shares of the axes.
func (s space) point(x, y, z float64) spacePoint {
	p := spacePoint{x, y, z}
	for i, a := range s {
		p[i] = a.share(p[i])
	}
	return p
}

// on moves a point along one axis to a face of the box.
func (p spacePoint) on(axis int, face float64) spacePoint {
	p[axis] = face
	return p
}

func (v spaceView) project(p spacePoint) vg.Point {
	size := v.Size()
	return vg.Point{
		X: v.Min.X + size.X*vg.Length(0.14+0.52*p[0]+0.2*p[1]),
		Y: v.Min.Y + size.Y*vg.Length(0.22-0.07*p[0]+0.27*p[1]+0.48*p[2]),
	}
}

func (v spaceView) stroke(ink color.Color, width vg.Length, points ...spacePoint) {
	v.StrokeLines(draw.LineStyle{Color: ink, Width: width}, each(points, v.project))
}

// figure draws the box's three far faces and its axes, and then the content.
func (s space) figure(caption string, content func(spaceView)) figure {
	return figure{caption, svg(chartWidth, chartHeight, func(c draw.Canvas) {
		v := spaceView{s, c}
		v.drawAxis(0, spacePoint{}, vg.Point{X: -2, Y: -9}, 2.3)
		v.drawAxis(1, spacePoint{1, 0, 0}, vg.Point{X: 14, Y: -4}, 2.4)
		v.drawAxis(2, spacePoint{}, vg.Point{X: -14}, 2.4)
		content(v)
	})}
}

// drawAxis draws an axis from a corner, with its grid. Its numbers stand off by
// aside, and its label so many times as far.
func (v spaceView) drawAxis(axis int, corner spacePoint, aside vg.Point, labelAside vg.Length) {
	far := spacePoint{0, 1, 0} // the corner where the three faces meet
	a := v.space[axis]
	style := pitchplot.TextStyle(7.5)
	style.XAlign, style.YAlign = draw.XCenter, draw.YCenter
	for _, t := range a.ticks(a.low, a.high) {
		share := a.share(t.value)
		meet := far.on(axis, share)
		for _, other := range []int{(axis + 1) % 3, (axis + 2) % 3} {
			v.stroke(gridGrey, 0.5, meet, meet.on(other, 1-far[other]))
		}
		v.FillText(style, v.project(corner.on(axis, share)).Add(aside), t.label)
	}
	v.stroke(gridGrey, 0.8, far.on(axis, 0), far.on(axis, 1))
	v.stroke(axisGrey, 0.8, corner, corner.on(axis, 1))
	along := v.project(corner.on(axis, 1)).Sub(v.project(corner))
	style.Font.Size, style.Rotation = 9, math.Atan2(float64(along.Y), float64(along.X))
	v.FillText(style, v.project(corner.on(axis, 0.5)).Add(aside.Scale(labelAside)), a.label)
}
