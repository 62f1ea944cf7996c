package report

import (
	"cmp"
	_ "embed"
	"fmt"
	"html/template"
	"io"
	"math"
	"slices"

	"gonum.org/v1/plot/vg/draw"

	"github.com/vibfx/vibfx/internal/format/userfile"
	"github.com/vibfx/vibfx/internal/offline/pitchplot"
	"github.com/vibfx/vibfx/internal/pitch"
	"github.com/vibfx/vibfx/internal/study/analysis"
)

//go:embed page.html
var pageTemplate string

// A page shares out this many pictures among its files, which keeps it to a few
// megabytes. Each file gets at least one strip of contour.
const (
	pageStrips   = 30
	pageCloseUps = 24
	stripSeconds = 12 // gives a cycle about 15 pixels
)

// filePictures is what the page shows of a file, and all that it needs of the
// contours and the partials.
type filePictures struct {
	Strips       []template.HTML
	CloseUps     []closeUp
	fundamentals []indices // of each section
}

type indices struct{ amIndex, fmPercent float64 }

// Illustrate draws the file's pictures for a page of so many files. After it the
// page needs neither the contours nor the partials.
func (f *File) Illustrate(files int) {
	f.pictures = filePictures{Strips: f.strips(max(1, pageStrips/files))}
	longest := make([]int, len(f.Sections))
	for i := range f.Sections {
		first := indices{math.NaN(), math.NaN()}
		if all := f.partialsOf(i); len(all) > 0 {
			first = indices{all[0].AMIndex, all[0].FMPercent()}
		}
		f.pictures.fundamentals, longest[i] = append(f.pictures.fundamentals, first), i
	}
	slices.SortStableFunc(longest, func(a, b int) int { return cmp.Compare(f.Sections[b].Duration(), f.Sections[a].Duration()) })
	longest = longest[:min(len(longest), max(1, pageCloseUps/files))]
	slices.Sort(longest)
	for _, i := range longest {
		f.pictures.CloseUps = append(f.pictures.CloseUps, newCloseUp(i+1, f.Sections[i], f.partialsOf(i)))
	}
}

// strips draws the contour in at most so many rows.
func (f *File) strips(most int) []template.HTML {
	const width, height = 900, 190
	if len(f.Notes) == 0 {
		return nil
	}
	picture := pitchplot.Picture{Step: pitch.Step, Curves: []pitchplot.Curve{
		{Look: pitchplot.After, Cents: f.Cents}, {Look: pitchplot.Midline, Cents: f.Midline},
	}}
	rows := min(max(1, int(math.Round(f.Seconds/stripSeconds))), most)
	length := f.Seconds / float64(rows)
	for i, s := range f.Sections {
		mark := pitchplot.Mark{From: s.Start, To: s.End}
		if s.Duration() > length/60 { // or its number would not fit
			mark.Label = fmt.Sprint(i + 1)
		}
		picture.Marks = append(picture.Marks, mark)
	}
	strips := make([]template.HTML, rows)
	for i := range strips {
		strips[i] = svg(width, height, func(c draw.Canvas) { picture.DrawStrip(c, float64(i)*length, float64(i+1)*length) })
	}
	return strips
}

type page struct {
	Method, Summary       string
	Distribution, ByPitch []figure
	Files                 []pageFile
}

type pageFile struct {
	Path, Colour, Facts, Summary string
	Sections                     table
	Unshown                      int // sections without a close-up
	filePictures
}

// WriteHTML writes one page that needs no other file and runs no script. Each
// file that did not fail must have been through [File.Illustrate].
func (s Set) WriteHTML(w io.Writer) error {
	t, err := template.New("page").Parse(pageTemplate)
	if err != nil {
		return err
	}
	p := page{Method: s.Method.String(), Summary: "No vibrato was found."}
	if summary := analysis.Summarize(s.Sections()); summary.Sections > 0 {
		p.Summary, p.Distribution, p.ByPitch = describe(summary), s.distribution(summary), s.byPitch()
	}
	for i, f := range s.Files {
		c := colour(i)
		file := pageFile{
			Path: userfile.Printable(f.Path), Colour: fmt.Sprintf("#%02x%02x%02x", c.R, c.G, c.B), Summary: f.message(),
			Unshown: len(f.Sections) - len(f.pictures.CloseUps), filePictures: f.pictures,
		}
		if f.Err == nil {
			file.Facts = fmt.Sprintf("%.2f s, %s.", f.Seconds, userfile.Counted(len(f.Notes), "note"))
		}
		if len(f.Sections) > 0 {
			file.Sections = sectionTable(f.Sections)
		}
		if f.Verdict == analysis.HasVibrato {
			file.Summary = describe(analysis.Summarize(f.Sections))
		}
		p.Files = append(p.Files, file)
	}
	return t.Execute(w, p)
}
