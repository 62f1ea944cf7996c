package report

import (
	"math"
	"testing"

	"github.com/vibfx/vibfx/internal/study/analysis"
)

func TestNamesStayTextInASpreadsheet(t *testing.T) {
	for _, name := range []string{"=1+1.wav", "+a.wav", "-a.wav", "@a.wav", "\t=a.wav", " =a.wav", "1e5", "12-03", "007"} {
		if got := textCell(name); got != "'"+name {
			t.Errorf("%q is written %q", name, got)
		}
	}
	for _, name := range []string{"take 1.wav", "a=b.wav", "01.wav", "歌.flac"} {
		if got := textCell(name); got != name {
			t.Errorf("%q is written %q", name, got)
		}
	}
}

func TestEllipseIsAtOneMahalanobisDistance(t *testing.T) {
	// The singer of Lee, Dong and Chan (2011).
	const a, b, c = 2.01, -5.31, 385.5
	for _, p := range ellipse(analysis.Summary{Rate: 5.07, Extent: 27.97, Covariance: &[2][2]float64{{a, b}, {b, c}}}) {
		x, y := p.x-5.07, p.y-27.97
		if squared := (c*x*x - 2*b*x*y + a*y*y) / (a*c - b*b); math.Abs(squared-5.991) > 0.001 {
			t.Fatalf("%v is at a squared distance of %g, want chi-squared's 95th percentile", p, squared)
		}
	}
}

func TestNoNegativeZero(t *testing.T) {
	if got := fixed(-0.001, 1); got != "0.0" {
		t.Errorf("got %s", got)
	}
}
