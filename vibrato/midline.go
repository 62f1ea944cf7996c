package vibrato

import (
	"math"

	"github.com/vibfx/vibfx/internal/dsp"
)

// Weights in the fit, against 1 for the swing's departure from a sine.
const (
	heldBend   = 740.0 // the midline's curvature within a section: it keeps what is slower than about 1 Hz
	heldSlope  = 0.069
	openSlope  = 16.0 // the same where the future is unknown, so that a trend is not chased
	openCycles = 0.67
	endSlope   = 2.0 // and within a cycle of a section's ends, where a trend is hard to tell from the swing
	endCycles  = 1.0
	heldSize   = 0.0061

	// Around a section the midline is stiff where it is level and loose where
	// it moves, so that it takes a change of note whole and leaves the rest.
	freeBend   = 0.0086
	levelBend  = 36.0
	levelSlope = 0.38
	levelCents = 0.44  // a row: the slope at which the midline counts as moving,
	levelShare = 0.025 // plus this share of the extent

	// The swing may go on this many cycles beyond a section, at a rising price.
	marginBefore = 1.2
	marginAfter  = 0.55
	marginSize   = 0.0038
	rimBefore    = 0.03 // cycles within a section in which the note may still be changing
	rimAfter     = 0.33
	lastRows     = 4
	pinned       = 1e4
)

// A midline is the melody under the vibrato.
//
// Rossignol et al. (1999, section 3) draw it halfway between the maxima and the
// minima. That is how the detector finds notes and sections, but as a target it
// still wobbles with every uneven cycle, and it has no value across a change of
// note. So the line used is fitted by least squares: as straight as may be
// within a section, with what is left as near as may be to a sine at the
// section's rate. On an even vibrato the two lines are the same.
type midline struct {
	bands [][3]float64 // of the symmetric normal equations: the diagonal and the two beside it
	sides []float64
	plan  []plan
}

// A plan is what the sections say of one row.
type plan struct {
	section  *section
	distance float64 // from it, as a share of the margin; 0 within it
	core     bool    // well within it
	slope    float64 // the weight on the midline's slope, if it is
}

func newMidline(rows int) *midline {
	return &midline{make([][3]float64, rows+2), make([]float64, rows+2), make([]plan, rows)}
}

// fit sets the swing of rows, and what goes with it. Rows before needed have been read already.
func (m *midline) fit(rows []row, sections []section, needed int) {
	from, to := m.mark(len(rows), sections)
	if to <= needed || to-from < 3 {
		from, to = 0, 0
	}
	for i := max(0, needed); i < len(rows); i++ {
		if r := &rows[i]; i < from || i >= to {
			r.swing, r.confidence, r.held, r.rate = 0, 0, 0, 0
		}
	}
	if from == to {
		return
	}
	rows, plans := rows[from:to], m.plan[from:to]
	m.assemble(rows, plans)
	m.solve(rows)
	for i := max(0, needed-from); i < len(rows); i++ {
		r, p := &rows[i], plans[i]
		r.confidence, r.held, r.rate = 0, 0, 0
		if p.section != nil {
			r.confidence, r.rate, r.extent = p.section.confidence, p.section.rate, p.section.extent
			if p.distance == 0 {
				r.held = 1
			}
		}
	}
	fitLevel(rows, plans, from, needed-from)
}

// mark gives each row its nearest section, and returns the span of rows that have one.
func (m *midline) mark(rows int, sections []section) (from, to int) {
	clear(m.plan[:rows])
	from = rows
	for i := range sections {
		s := &sections[i]
		if s.confidence < 0.02 {
			continue
		}
		cycle := 1 / (s.rate * rowSeconds)
		before, after := marginBefore*cycle, marginAfter*cycle
		first, end := max(0, int(s.start-before)+1), min(rows, int(s.end+after)+1)
		from, to = min(from, first), max(to, end)
		for j := first; j < end; j++ {
			p, at := plan{section: s}, float64(j)
			switch {
			case at < s.start:
				p.distance = (s.start - at) / before
			case at > s.end:
				p.distance = (at - s.end) / after
			default:
				p.core, p.slope = at >= s.start+rimBefore*cycle && (s.open || at <= s.end-rimAfter*cycle), heldSlope
				if s.open && at > s.end-openCycles*cycle {
					p.slope = openSlope
				} else if at < s.start+endCycles*cycle || at > s.end-endCycles*cycle {
					p.slope = endSlope
				}
			}
			if old := m.plan[j]; old.section == nil || (1-p.distance)*s.confidence > (1-old.distance)*old.section.confidence {
				m.plan[j] = p
			}
		}
	}
	return from, to
}

// assemble builds the equations for the swing. The last fit's midline says
// where the line moves, so repeated fits sharpen a change of note.
func (m *midline) assemble(rows []row, plans []plan) {
	bands, sides := m.bands[:len(rows)+2], m.sides[:len(rows)+2]
	clear(bands)
	clear(sides)
	var of *section
	var turn, level, last float64
	for i := range rows {
		p := plans[i]
		if p.section == nil {
			bands[i][0] += pinned
			continue
		}
		if p.section != of {
			of = p.section
			half := sine(math.Pi * of.rate * rowSeconds)
			turn, level = 2-4*half*half, 1/(levelCents+levelShare*of.extent)
		}
		if i+1 == len(rows) {
			bands[i][0] += heldSize
			break
		}
		rise := rows[i+1].cents - rows[i].cents
		size, slope, bend := heldSize, p.slope, heldBend
		if !p.core {
			moving := (rise - rows[i+1].swing + rows[i].swing) * level
			still, far := 1/(1+moving*moving), p.distance*p.distance
			size, slope, bend = heldSize+marginSize*far/(1.001-far), levelSlope*still, freeBend+levelBend*still*still
		}
		bands[i][0] += size + slope
		bands[i][1] -= slope
		bands[i+1][0] += slope
		sides[i] -= slope * rise
		sides[i+1] += slope * rise
		if i == 0 {
			continue
		}
		if !of.open && i+lastRows >= len(rows) { // the pitch does what it likes as a note dies
			bend = freeBend
		}
		bend, last = min(bend, last), bend
		curve := bend * (rise - rows[i].cents + rows[i-1].cents)
		bands[i-1][0] += 1 + bend
		bands[i-1][1] -= turn + 2*bend
		bands[i-1][2] += 1 + bend
		bands[i][0] += turn*turn + 4*bend
		bands[i][1] -= turn + 2*bend
		bands[i+1][0] += 1 + bend
		sides[i-1] += curve
		sides[i] -= 2 * curve
		sides[i+1] += curve
	}
}

// solve eliminates down the five diagonals and substitutes back up.
func (m *midline) solve(rows []row) {
	bands, sides := m.bands[:len(rows)+2], m.sides[:len(rows)+2]
	for i := range rows {
		b := &bands[i]
		inverse := 1 / b[0]
		one, two := b[1]*inverse, b[2]*inverse
		bands[i+1][0] -= one * b[1]
		bands[i+1][1] -= one * b[2]
		bands[i+2][0] -= two * b[2]
		sides[i+1] -= one * sides[i]
		sides[i+2] -= two * sides[i]
		sides[i] *= inverse
		b[1], b[2] = one, two
	}
	var next, afterNext float64
	for i := len(rows) - 1; i >= 0; i-- {
		next, afterNext = sides[i]-bands[i][2]*afterNext-bands[i][1]*next, next
		rows[i].swing = dsp.Clamp(next, -tooWideCents, tooWideCents)
	}
}
