package report

import (
	"fmt"
	"image/color"
	"math/cmplx"
	"slices"
	"strconv"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/stat"
	"gonum.org/v1/plot/vg/draw"

	"github.com/vibfx/vibfx/internal/dsp"
	"github.com/vibfx/vibfx/internal/pitch"
	"github.com/vibfx/vibfx/internal/study/analysis"
	"github.com/vibfx/vibfx/internal/study/partials"
)

const (
	closeUpSeconds = 2 // of a longer section the middle is shown, so that its cycles stay apart
	mostTracks     = 12
)

// A closeUp shows one section's cycles and partials, in Zhang's views.
type closeUp struct {
	Title    string
	Figures  []figure
	Partials table
}

// shownPart is the part of a section's tracks that its pictures show.
type shownPart struct {
	from  int
	times []float64
}

func shownPartOf(s analysis.Section, frames int) shownPart {
	shown := min(frames, int(closeUpSeconds/pitch.Step))
	p := shownPart{from: (frames - shown) / 2, times: make([]float64, shown)}
	for i := range p.times {
		p.times[i] = s.Start + float64(p.from+i)*pitch.Step
	}
	return p
}

func (p shownPart) of(track []float64) []float64 { return track[p.from:][:len(p.times)] }

func newCloseUp(number int, s analysis.Section, all []partials.Partial) closeUp {
	c := closeUp{Title: fmt.Sprintf("Section %d: %s at %.2f s, %.2f Hz, ±%.0f cents", number, pitch.NoteName(s.Cents), s.Start, s.Rate, s.Extent)}
	if len(all) > 0 {
		part := shownPartOf(s, len(all[0].Hz))
		cents, level := part.of(analysis.Smoothed(all[0].Cents())), part.of(analysis.Smoothed(all[0].LevelDB()))
		c.Partials = partialTable(all)
		c.Figures = []figure{
			stacked(part, all, partials.Partial.LevelDB, 6, "Level of each partial", "dB"),
			stacked(part, all, partials.Partial.Cents, 3*s.Extent, "Frequency of each partial", "cents"),
			trajectory(cents, level),
			indexChart("AM index", all, func(p partials.Partial) float64 { return p.AMIndex }).figure("AM index of each partial."),
			indexChart("FM index, cents", all, func(p partials.Partial) float64 { return p.FMIndex }).figure("FM index of each partial, from peak to valley."),
			timeSpace(part.times, cents, level),
			spectrumSpace(cents, level),
		}
	}
	if len(s.Cycles) > 1 {
		c.Figures = append(c.Figures,
			cycleChart(s, "rate, Hz", func(c analysis.Cycle) float64 { return c.Rate }, s.Rate-1, s.Rate+1).figure("Rate of each cycle."),
			cycleChart(s, "extent, cents", func(c analysis.Cycle) float64 { return c.Extent }, 0, s.Extent).figure("Extent of each cycle."))
	}
	return c
}

func cycleChart(s analysis.Section, label string, value func(analysis.Cycle) float64, low, high float64) *chart {
	c := newChart("time, s", label)
	points := each(s.Cycles, func(c analysis.Cycle) point { return point{(c.Start + c.End) / 2, value(c)} })
	c.line(points, colour(0))
	c.dots(points, colour(0))
	c.x.widen(s.Start, s.End)
	c.y.widen(low, high)
	return c
}

// stacked draws a track of each partial in a lane of its own, all to one scale.
// A lane is at least least high.
func stacked(part shownPart, all []partials.Partial, track func(partials.Partial) []float64, least float64, what, unit string) figure {
	all = all[:min(len(all), mostTracks)]
	tracks := each(all, func(p partials.Partial) []float64 { return slices.Clone(part.of(track(p))) })
	const deviationsToLane = 4
	lane := max(least, deviationsToLane*analysis.Median(each(tracks, func(t []float64) float64 { return stat.PopStdDev(t, nil) })))
	c := newChart("time, s", "partial")
	var ticks []tick
	for i, t := range tracks {
		floats.AddConst(-analysis.Median(t), t)
		floats.Scale(1/lane, t)
		floats.AddConst(float64(i+1), t)
		c.line(against(part.times, t), colour(i))
		ticks = append(ticks, tick{float64(i + 1), strconv.Itoa(i + 1)})
	}
	c.y.low, c.y.high, c.y.ticks = 0.3, float64(len(all))+0.7, func(_, _ float64) []tick { return ticks }
	return c.figure(fmt.Sprintf("%s about its median. One row is %.0f %s.", what, lane, unit))
}

func indexChart(label string, all []partials.Partial, index func(partials.Partial) float64) *chart {
	c := newChart("partial", label)
	c.bars(0.5, 1, each(all, index))
	c.x.ticks = wholeTicks
	c.y.widen(0, 0.1)
	return c
}

func trajectory(cents, level []float64) figure {
	c := newChart("pitch, cents", "level, dB")
	c.line(against(cents, level), colour(0))
	a := axisOver("", level, 1)
	c.y.widen(a.low, a.high)
	return c.figure("AM against FM of the fundamental. A line means that they move together, a loop that one leads.")
}

// timeSpace is Zhang's figure 5.
func timeSpace(times, cents, level []float64) figure {
	s := space{axisOver("time, s", times, 0.1), axisOver("pitch, cents", cents, 5), axisOver("level, dB", level, 1)}
	return s.figure("The fundamental in time, pitch and level, with its shadows on the floor and the wall.", func(v spaceView) {
		path := make([]spacePoint, len(times))
		for i := range path {
			path[i] = s.point(times[i], cents[i], level[i])
		}
		shadow := color.Gray{0xBB}
		v.stroke(shadow, 0.6, each(path, func(p spacePoint) spacePoint { return p.on(2, 0) })...)
		v.stroke(shadow, 0.6, each(path, func(p spacePoint) spacePoint { return p.on(1, 1) })...)
		v.stroke(colour(0), 1.2, path...)
	})
}

// spectrumSpace is Zhang's figure 6: the spectra of the two tracks, with the
// phase between them as depth.
func spectrumSpace(cents, level []float64) figure {
	const (
		topHz, stepHz = 20, 0.1
		faint         = 0.1 // of the peaks; the phase of less is noise
	)
	spectrum := func(track []float64) []complex128 {
		x := dsp.Tapered(analysis.Levelled(track))
		z, top := make([]complex128, topHz/stepHz+1), 1e-12
		for i := range z {
			z[i] = dsp.Transform(x, float64(i)*stepHz*pitch.Step)
			top = max(top, cmplx.Abs(z[i]))
		}
		return each(z, func(v complex128) complex128 { return v / complex(top, 0) })
	}
	fm, am := spectrum(cents), spectrum(level)
	s := space{{"modulation, Hz", 0, topHz, roundTicks}, {"AM leads FM, degrees", -180, 180, roundTicks}, {"magnitude", 0, 1, roundTicks}}
	caption := "Spectra of the fundamental's FM (blue) and AM (orange), on the wall, and where both are strong at the phase between them."
	return s.figure(caption, func(v spaceView) {
		for n, z := range [][]complex128{fm, am} {
			pale := colour(n)
			pale.A = 0x70
			var wall []spacePoint
			for i := range z {
				p := s.point(float64(i)*stepHz, degrees(cmplx.Phase(am[i]*cmplx.Conj(fm[i]))), cmplx.Abs(z[i]))
				wall = append(wall, p.on(1, 1))
				if min(cmplx.Abs(am[i]), cmplx.Abs(fm[i])) > faint {
					v.stroke(pale, 0.5, p.on(2, 0), p)
					v.DrawGlyph(draw.GlyphStyle{Color: colour(n), Radius: 1.2, Shape: draw.CircleGlyph{}}, v.project(p))
				}
			}
			v.stroke(pale, 0.9, wall...)
		}
	})
}
