package analysis

import (
	"math"
	"testing"

	"github.com/vibfx/vibfx/internal/pitch"
)

func TestTwoNotes(t *testing.T) {
	var c pitch.Contour
	for i := range 600 {
		v := 10000 + 50*math.Sin(2*math.Pi*6*float64(i)*pitch.Step)
		if i >= 300 {
			v = 10300 - 300*math.Exp(-float64(i-300)/5)
		}
		c.Cents, c.LevelDB = append(c.Cents, v), append(c.LevelDB, -20)
	}
	r := Analyze(c)
	if len(r.Notes) != 2 || len(r.Sections) != 1 || math.Abs(r.Sections[0].Rate-6) > 0.06 {
		t.Fatalf("%+v %+v", r.Notes, r.Sections)
	}
}
