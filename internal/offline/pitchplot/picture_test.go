package pitchplot

import (
	"bytes"
	"encoding/xml"
	"errors"
	"image/png"
	"io"
	"math"
	"os"
	"path/filepath"
	"slices"
	"testing"

	"github.com/vibfx/vibfx/internal/pitch"
)

func saved(t *testing.T, p Picture, name string) []byte {
	t.Helper()
	path := filepath.Join(t.TempDir(), name)
	if err := p.Save(path); err != nil {
		t.Fatal(err)
	}
	data, err := os.ReadFile(path)
	if err != nil {
		t.Fatal(err)
	}
	return data
}

func wave(points int, extent float64) []float64 {
	cents := make([]float64, points)
	for i := range cents {
		cents[i] = pitch.Cents(440) + extent*math.Sin(float64(i)/3)
	}
	return cents
}

func TestPNGShowsEachCurve(t *testing.T) {
	p := Picture{Step: 0.01, Curves: []Curve{{"a", Before, wave(300, 80)}, {"b", After, wave(300, 20)}}}
	img, err := png.Decode(bytes.NewReader(saved(t, p, "p.PNG")))
	if err != nil {
		t.Fatal(err)
	}
	for _, look := range []Look{Before, After} {
		count, box := 0, img.Bounds()
		for y := box.Dy() / 5; y < box.Dy(); y++ { // below the legend
			for x := range box.Dx() {
				if img.At(x, y) == look.style().Color {
					count++
				}
			}
		}
		if count < 500 {
			t.Errorf("look %d has %d pixels", look, count)
		}
	}
}

func TestSVGKeepsTextAsText(t *testing.T) {
	p := Picture{Title: "<script>&\x01", Step: 0.01, Marks: []Mark{{0, 1, "<b>"}}, Curves: []Curve{{"a", Before, wave(100, 50)}}}
	var texts []string
	for d := xml.NewDecoder(bytes.NewReader(saved(t, p, "p.svg"))); ; {
		token, err := d.Token()
		if errors.Is(err, io.EOF) {
			break
		} else if err != nil {
			t.Fatal(err)
		}
		if text, ok := token.(xml.CharData); ok {
			texts = append(texts, string(text))
		}
	}
	for _, want := range []string{"<script>& ", "<b>", "A4", "0:00.5"} {
		if !slices.Contains(texts, want) {
			t.Errorf("no text %q", want)
		}
	}
}

func TestAnyLengthGivesASmallFile(t *testing.T) {
	for _, cents := range [][]float64{nil, {math.NaN(), math.Inf(1)}, wave(1, 0), wave(360_000, 50)} {
		svg := saved(t, Picture{Step: 0.01, Curves: []Curve{{"a", Midline, cents}}}, "p.svg")
		if len(svg) > 1<<20 || bytes.Contains(svg, []byte("NaN")) {
			t.Errorf("%d points gave %d bytes, or a NaN", len(cents), len(svg))
		}
	}
}

func TestRunsBreakAtGapsAndLeaps(t *testing.T) {
	got := runs([]float64{1, 2, math.NaN(), 3, 4, 1204, 1205})
	if want := [][]int{{0, 1}, {3, 4}, {5, 6}}; !slices.EqualFunc(got, want, slices.Equal) {
		t.Errorf("runs = %v, want %v", got, want)
	}
}
