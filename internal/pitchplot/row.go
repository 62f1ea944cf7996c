package pitchplot

import (
	"fmt"
	"image/color"
	"math"
	"slices"

	"gonum.org/v1/plot"
	"gonum.org/v1/plot/plotter"
	"gonum.org/v1/plot/vg"
	"gonum.org/v1/plot/vg/draw"

	"github.com/vibfx/vibfx/internal/pitch"
)

const (
	columns = 1500 // about a row's width in pixels
	// A step larger than this, in cents, is a leap between notes and is not joined by a line.
	leapCents = 300
)

// A row is the part of a picture between two times. Its Y axis is in MIDI keys.
type row struct {
	*Picture
	from, to float64
}

func (r row) draw(c draw.Canvas) {
	p := plot.New()
	grid := plotter.NewGrid()
	grid.Vertical.Color, grid.Horizontal.Color = color.Gray{0xE8}, color.Gray{0xDC}
	p.Add(grid, r)
	p.X.Min, p.X.Max = r.from, r.to
	p.Y.Min, p.Y.Max = r.keys()
	p.X.Tick.Marker, p.Y.Tick.Marker = plot.TickerFunc(timeTicks), plot.TickerFunc(noteTicks)
	for _, axis := range []*plot.Axis{&p.X, &p.Y} {
		axis.Tick.Label.Font = textStyle(9).Font
		axis.Color, axis.Tick.Color = color.Gray{0x90}, color.Gray{0x90}
		axis.Tick.Length, axis.Padding = 4, 0
	}
	p.Draw(c)
}

// part returns the row's share of a curve and the time at which it starts.
func (r row) part(c Curve) (cents []float64, start float64) {
	index := func(t float64) int { return int((t - r.Start) / r.Step) }
	first := min(index(r.from), len(c.Cents))
	return c.Cents[first:min(index(r.to)+2, len(c.Cents))], r.Start + float64(first)*r.Step
}

// keys is the span to show. A few stray points do not squash the rest.
func (r row) keys() (low, high float64) {
	const stray, room, least = 0.01, 3, 1.2
	var all []float64
	for _, c := range r.Curves {
		cents, _ := r.part(c)
		for _, v := range cents {
			if isPitch(v) {
				all = append(all, pitch.Key(v))
			}
		}
	}
	if len(all) == 0 {
		return 59.5, 72.5
	}
	slices.Sort(all)
	last, skip := len(all)-1, int(stray*float64(len(all)))
	low, high = max(all[0], all[skip]-room), min(all[last], all[last-skip]+room)
	pad := max(0.3, least-(high-low)/2)
	return low - pad, high + pad
}

func isPitch(cents float64) bool { return !math.IsNaN(cents) && !math.IsInf(cents, 0) }

// Plot implements [plot.Plotter].
func (r row) Plot(c draw.Canvas, p *plot.Plot) {
	x, y := p.Transforms(&c)
	label := textStyle(8)
	label.YAlign = draw.YTop
	for _, m := range r.Marks {
		if m.To > r.from && m.From < r.to {
			box := vg.Rectangle{Min: vg.Point{X: x(max(m.From, r.from)), Y: c.Min.Y}, Max: vg.Point{X: x(min(m.To, r.to)), Y: c.Max.Y}}
			c.SetColor(color.NRGBA{0x00, 0x66, 0xB8, 0x18})
			c.Fill(box.Path())
			c.FillText(label, vg.Point{X: box.Min.X + 2, Y: c.Max.Y - 2}, printable(m.Label))
		}
	}
	for _, curve := range r.Curves {
		cents, start := r.part(curve)
		for _, run := range runs(cents) {
			line := make([]vg.Point, len(run))
			for j, i := range run {
				line[j] = vg.Point{X: x(start + float64(i)*r.Step), Y: y(pitch.Key(cents[i]))}
			}
			c.StrokeLines(curve.Look.style(), c.ClipLinesXY(line)...)
		}
	}
}

// runs lists the indices to join by lines. Where many points fall in a column
// of pixels it keeps the lowest and the highest.
func runs(cents []float64) [][]int {
	var all [][]int
	var run []int
	end := func() {
		if len(run) > 1 {
			all = append(all, run)
		}
		run = nil
	}
	stride := max(1, len(cents)/columns)
	for first := 0; first < len(cents); first += stride {
		low, high := -1, -1
		for i := first; i < min(first+stride, len(cents)); i++ {
			if isPitch(cents[i]) && (low < 0 || cents[i] < cents[low]) {
				low = i
			}
			if isPitch(cents[i]) && (high < 0 || cents[i] > cents[high]) {
				high = i
			}
		}
		earlier, later := min(low, high), max(low, high)
		if low < 0 || len(run) > 0 && math.Abs(cents[earlier]-cents[run[len(run)-1]]) > leapCents {
			end()
		}
		if low >= 0 {
			run = append(run, earlier)
		}
		if later > earlier {
			run = append(run, later)
		}
	}
	end()
	return all
}

func noteTicks(low, high float64) []plot.Tick {
	const most = 22
	every := 12
	for _, n := range []int{6, 3, 2, 1} {
		if (high-low)/float64(n) <= most {
			every = n
		}
	}
	var ticks []plot.Tick
	for key := math.Ceil(low/float64(every)) * float64(every); key <= high; key += float64(every) {
		ticks = append(ticks, plot.Tick{Value: key, Label: pitch.NoteName(pitch.KeyCents(key))})
	}
	return ticks
}

// timeTicks are labelled m:ss, as --from and --to take them.
func timeTicks(from, to float64) []plot.Tick {
	const most = 20
	every := 60 * math.Ceil((to-from)/most/60)
	for _, s := range []float64{30, 10, 5, 2, 1, 0.5, 0.1} {
		if (to-from)/s <= most {
			every = s
		}
	}
	var ticks []plot.Tick
	for i := math.Ceil(from / every); i*every <= to; i++ {
		tenths := int(math.Round(10 * i * every))
		label := fmt.Sprintf("%d:%02d", tenths/600, tenths/10%60)
		if every < 1 {
			label += fmt.Sprintf(".%d", tenths%10)
		}
		ticks = append(ticks, plot.Tick{Value: i * every, Label: label})
	}
	return ticks
}
