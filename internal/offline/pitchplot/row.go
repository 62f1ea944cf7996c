package pitchplot

import (
	"fmt"
	"image/color"
	"math"
	"slices"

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

// A tick is a labelled line of the grid.
type tick struct {
	value float64
	label string
}

func (r row) draw(c draw.Canvas) {
	const labelWidth, labelHeight, gap = 28, 16, 4
	c = draw.Crop(c, labelWidth, -labelWidth/3, labelHeight, 0)
	low, high := r.keys()
	x := func(seconds float64) vg.Length { return c.X((seconds - r.from) / (r.to - r.from)) }
	y := func(key float64) vg.Length { return c.Y((key - low) / (high - low)) }

	grid, label := draw.LineStyle{Color: color.Gray{0xE0}, Width: 0.5}, TextStyle(9)
	label.XAlign, label.YAlign = draw.XCenter, draw.YTop
	for _, t := range timeTicks(r.from, r.to) {
		c.StrokeLine2(grid, x(t.value), c.Min.Y, x(t.value), c.Max.Y)
		c.FillText(label, vg.Point{X: x(t.value), Y: c.Min.Y - gap}, t.label)
	}
	label.XAlign, label.YAlign = draw.XRight, draw.YCenter
	for _, t := range noteTicks(low, high) {
		c.StrokeLine2(grid, c.Min.X, y(t.value), c.Max.X, y(t.value))
		c.FillText(label, vg.Point{X: c.Min.X - gap, Y: y(t.value)}, t.label)
	}
	c.SetLineStyle(draw.LineStyle{Color: color.Gray{0x90}, Width: 0.5})
	c.Stroke(c.Path())
	r.drawData(c, x, y)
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
		for _, run := range runs(cents) {
			for _, i := range run {
				all = append(all, pitch.Key(cents[i]))
			}
		}
	}
	if len(all) == 0 {
		return 59.5, 72.5
	}
	slices.Sort(all)
	last, skip := len(all)-1, int(stray*float64(len(all)))
	from, _ := slices.BinarySearch(all, all[skip]-room)
	to, _ := slices.BinarySearch(all, all[last-skip]+room)
	low, high = all[from], all[to-1]
	pad := max(0.4, least-(high-low)/2)
	return low - pad, high + pad
}

func isPitch(cents float64) bool { return !math.IsNaN(cents) && !math.IsInf(cents, 0) }

func (r row) drawData(c draw.Canvas, x, y func(float64) vg.Length) {
	label := TextStyle(8)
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
		earlier, later := extremes(cents, first, min(first+stride, len(cents)))
		if earlier < 0 || len(run) > 0 && math.Abs(cents[earlier]-cents[run[len(run)-1]]) > leapCents {
			end()
		}
		if earlier >= 0 {
			run = append(run, earlier)
		}
		if later > earlier {
			run = append(run, later)
		}
	}
	end()
	return all
}

// extremes finds the lowest and the highest pitch in cents[from:to], in order
// of time. Both are -1 if there is none.
func extremes(cents []float64, from, to int) (earlier, later int) {
	low, high := -1, -1
	for i := from; i < to; i++ {
		if isPitch(cents[i]) && (low < 0 || cents[i] < cents[low]) {
			low = i
		}
		if isPitch(cents[i]) && (high < 0 || cents[i] > cents[high]) {
			high = i
		}
	}
	return min(low, high), max(low, high)
}

func noteTicks(low, high float64) []tick {
	const most = 22
	every := 12
	for _, n := range []int{6, 3, 2, 1} {
		if (high-low)/float64(n) <= most {
			every = n
		}
	}
	var ticks []tick
	for key := math.Ceil(low/float64(every)) * float64(every); key <= high; key += float64(every) {
		ticks = append(ticks, tick{key, pitch.NoteName(pitch.KeyCents(key))})
	}
	return ticks
}

// timeTicks are labelled m:ss, as --from and --to take them.
func timeTicks(from, to float64) []tick {
	const most = 20
	every := 60 * math.Ceil((to-from)/most/60)
	for _, s := range []float64{30, 10, 5, 2, 1, 0.5, 0.1} {
		if (to-from)/s <= most {
			every = s
		}
	}
	var ticks []tick
	for i := math.Ceil(from / every); i*every <= to; i++ {
		tenths := int(math.Round(10 * i * every))
		label := fmt.Sprintf("%d:%02d", tenths/600, tenths/10%60)
		if every < 1 {
			label += fmt.Sprintf(".%d", tenths%10)
		}
		ticks = append(ticks, tick{i * every, label})
	}
	return ticks
}
