// Package pitchplot draws pitch against time, as PNG or SVG.
//
// It draws on gonum/plot's canvases but does not import that module's root
// package, which parses twelve fonts whenever the program starts.
package pitchplot

import (
	"bufio"
	"fmt"
	"image"
	"image/color"
	"math"
	"path/filepath"
	"strings"
	"sync"

	"codeberg.org/go-fonts/liberation/liberationsansregular"
	"git.sr.ht/~sbinet/gg"
	"golang.org/x/image/font/opentype"
	"gonum.org/v1/plot/font"
	"gonum.org/v1/plot/text"
	"gonum.org/v1/plot/vg"
	"gonum.org/v1/plot/vg/draw"
	"gonum.org/v1/plot/vg/vgimg"
	"gonum.org/v1/plot/vg/vgsvg"

	"github.com/vibfx/vibfx/internal/format/userfile"
)

const (
	width       = 12 * vg.Inch
	rowHeight   = 3.2 * vg.Inch
	loneHeight  = 4.8 * vg.Inch // of a picture's only row
	mostHeight  = 16 * vg.Inch  // of all rows; it bounds the memory for the pixels
	headHeight  = 0.4 * vg.Inch
	margin      = 0.15 * vg.Inch
	dotsPerInch = 128

	// A row of this length gives a vibrato cycle about 20 pixels.
	rowSeconds = 12.0
	maxRows    = 8
)

// A Picture is curves on one time axis. A long one is broken into rows.
type Picture struct {
	Title  string
	Start  float64 // the time of each curve's first point, in seconds
	Step   float64 // between points
	Curves []Curve // later ones are drawn over earlier ones
	Marks  []Mark
}

// A Curve is a pitch contour.
type Curve struct {
	Name  string
	Look  Look
	Cents []float64 // above 1 Hz; NaN where there is no pitch
}

// A Mark shades and names a stretch of time, in seconds.
type Mark struct {
	From, To float64
	Label    string
}

// A Look is a way to draw a curve. They differ in lightness and weight too,
// for print and for colour-blind readers.
type Look int

// The looks.
const (
	Before Look = iota
	Midline
	After
)

func (l Look) style() draw.LineStyle {
	switch l {
	case Before:
		return draw.LineStyle{Color: color.RGBA{0xF0, 0xA2, 0x3C, 0xFF}, Width: 1.8}
	case Midline:
		return draw.LineStyle{Color: color.Gray{0x20}, Width: 0.8}
	default:
		return draw.LineStyle{Color: color.RGBA{0x00, 0x66, 0xB8, 0xFF}, Width: 1.1}
	}
}

// CheckPath reports a path whose extension Save does not know.
func CheckPath(path string) error {
	if ext := strings.ToLower(filepath.Ext(path)); ext != ".png" && ext != ".svg" {
		return fmt.Errorf("%s: a picture's name must end in .png or .svg", path)
	}
	return nil
}

// Save writes the picture, whole or not at all, in place of any file at path.
func (p *Picture) Save(path string) error {
	if err := CheckPath(path); err != nil {
		return err
	}
	points := 1
	for _, c := range p.Curves {
		points = max(points, len(c.Cents))
	}
	seconds := float64(points) * p.Step
	rows := min(max(int(math.Round(seconds/rowSeconds)), 1), maxRows)
	height := headHeight + min(max(loneHeight, vg.Length(rows)*rowHeight), mostHeight)

	var canvas vg.CanvasWriterTo = vgsvg.New(width, height)
	if strings.EqualFold(filepath.Ext(path), ".png") {
		canvas = vgimg.PngCanvas{Canvas: newImage(height)}
	}
	page := draw.New(canvas)
	page.SetColor(color.White)
	page.Fill(page.Path())
	page = draw.Crop(page, margin, -margin, margin/2, 0)
	p.drawHead(page)
	tiles := draw.Tiles{Rows: rows, Cols: 1, PadTop: headHeight, PadY: margin}
	for i := range rows {
		length := seconds / float64(rows)
		r := row{Picture: p, from: p.Start + float64(i)*length, to: p.Start + float64(i+1)*length}
		r.draw(tiles.At(page, 0, i))
	}

	draft, err := userfile.Create(path)
	if err != nil {
		return err
	}
	defer draft.Discard()
	out := bufio.NewWriter(draft)
	if _, err = canvas.WriteTo(out); err == nil {
		err = out.Flush()
	}
	if err != nil {
		return userfile.Blame(path, err)
	}
	return draft.Commit()
}

// newImage is vgimg.NewWith, less the second copy of the image that it makes.
func newImage(height vg.Length) *vgimg.Canvas {
	pixels := image.NewRGBA(image.Rect(0, 0, int(width.Dots(dotsPerInch)+0.5), int(height.Dots(dotsPerInch)+0.5)))
	pen := gg.NewContextForRGBA(pixels)
	pen.SetLineCapButt()
	pen.InvertY()
	return vgimg.NewWith(vgimg.UseImageWithContext(pixels, pen), vgimg.UseDPI(dotsPerInch))
}

// DrawStrip draws the part of the picture between two times, without the title
// and the legend, for a caller that lays out its own page.
func (p *Picture) DrawStrip(c draw.Canvas, from, to float64) { row{p, from, to}.draw(c) }

// drawHead puts the title on the left and the legend on the right.
func (p *Picture) drawHead(page draw.Canvas) {
	const swatch, gap = 24, 6
	at := vg.Point{X: page.Max.X, Y: page.Max.Y - headHeight/2}
	style := TextStyle(11)
	style.YAlign = draw.YCenter
	for i := range p.Curves {
		c := p.Curves[len(p.Curves)-1-i]
		at.X -= style.Width(c.Name)
		page.FillText(style, at, c.Name)
		page.StrokeLine2(c.Look.style(), at.X-gap-swatch, at.Y, at.X-gap, at.Y)
		at.X -= swatch + 4*gap
	}
	style.Font.Size = 13
	title := []rune(printable(p.Title))
	for len(title) > 1 && style.Width(string(title)) > at.X-page.Min.X {
		title = append([]rune{'…'}, title[2:]...)
	}
	page.FillText(style, vg.Point{X: page.Min.X, Y: at.Y}, string(title))
}

var sans = font.Font{Typeface: "Liberation", Variant: "Sans"}

var fonts = sync.OnceValue(func() *font.Cache {
	face, err := opentype.Parse(liberationsansregular.TTF)
	if err != nil {
		panic(err) // The font is built in.
	}
	return font.NewCache(font.Collection{{Font: sans, Face: face}})
})

// TextStyle is the lettering of the pictures, at a size in points.
func TextStyle(size vg.Length) draw.TextStyle {
	return draw.TextStyle{Color: color.Gray{0x20}, Font: font.From(sans, size), Handler: text.Plain{Fonts: fonts()}}
}

// printable replaces the control characters that would make an SVG invalid.
func printable(s string) string {
	return strings.Map(func(r rune) rune { return max(r, ' ') }, s)
}
