package vibrato

import (
	"math"

	"github.com/vibfx/vibfx/internal/dsp"
)

// Weights in the fit, against 1 for the swing's departure from a sine.
const (
	// Within a section. The bend leaves the midline what is slower than about 1 Hz.
	heldBend    = 460.0
	middlePull  = 0.0059 // towards the max/min midline
	heldSize    = 0.0015 // against any swing at all
	openSlope   = 3.8    // against chasing a trend where the future is unknown,
	noticeSlope = 20.0   // more with full notice of a mistake,
	openCycles  = 1.1    // over the last this many cycles

	// Around a section the midline is stiff where it is level and loose where
	// it moves, so that it takes a change of note whole and leaves the rest.
	freeBend   = 0.00068
	levelBend  = 170.0
	levelSlope = 2.0
	levelCents = 0.081  // a row: the slope at which the midline counts as moving,
	levelShare = 0.0064 // plus this share of the extent
	rimSine    = 0.28   // the swing is less of a sine there,
	endingSine = 0.058  // and hardly at all where the vibrato stops
	marginSize = 0.00012

	// The pitch does what it likes in the last rows of a note.
	lastRows = 5.4
	lastBend = 0.043

	pinned = 1e4 // the size, far from any section
)

// Spans, in cycles. The swing may go on for a margin beyond a section, and the
// note may begin to change in a rim before its end. Both are narrower while the
// end is fresh and what follows it is not known.
const (
	marginBefore = 1.1
	marginAfter  = 0.88
	rimAfter     = 0.33
	marginFresh  = 0.27
	marginNotice = 0.26 // more with full notice: later fits start from this one, and would miss the swing's tail
	rimFresh     = 0.06
	freshCycles  = 1.1

	// Across a gap up to the first the swing is fitted as going on, and up to
	// the second the vibrato counts as carried through.
	resumeCycles  = 1.0
	carriedCycles = 1.7
)

// A midline is the melody under the vibrato.
//
// Rossignol et al. (1999, section 3) draw it halfway between the maxima and the
// minima. That is how the detector finds notes and sections, but as a target it
// still wobbles with every uneven cycle, and it has no value across a change of
// note. So the line used is fitted by least squares: as straight as may be
// within a section and near to the paper's, with what is left as near as may be
// to a sine at the section's rate. On an even vibrato the two lines are the same.
type midline struct {
	notice float64 // as the detector's

	bands [][3]float64 // of the symmetric normal equations: the diagonal and the two beside it
	sides []float64
	plan  []plan
}

// A plan is what the sections say of one row.
type plan struct {
	section  *section
	distance float64 // from it, as a share of the margin; 0 within it
	core     bool    // well within it
	middle   float64 // the max/min midline
	apart    bool    // the row is before a vibrato starts or after it stops
	ending   bool    // the swing dies away here
	slope    float64 // the weight on the midline's slope there
}

func newMidline(rows int) *midline {
	return &midline{bands: make([][3]float64, rows+2), sides: make([]float64, rows+2), plan: make([]plan, rows)}
}

// fit sets the swing of rows, and what goes with it. Rows before needed have been read already.
func (m *midline) fit(rows []row, sections []section, closed bool, needed int) {
	from, to := m.mark(len(rows), sections, closed)
	if to <= needed || to-from < 3 {
		from, to = 0, 0
	}
	for i := max(0, needed); i < len(rows); i++ {
		if r := &rows[i]; i < from || i >= to {
			r.swing, r.confidence, r.held, r.rate, r.apart = 0, 0, 0, 0, true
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
			if r.apart = p.apart; p.distance == 0 {
				r.held = 1
			}
		}
	}
	fitLevel(rows, plans, from, needed-from)
}

// mark gives each row its nearest section, and returns the span of rows that have one.
func (m *midline) mark(rows int, sections []section, closed bool) (from, to int) {
	clear(m.plan[:rows])
	from, carried := rows, false
	for i := range sections {
		s := &sections[i]
		if s.confidence < 0.02 {
			continue
		}
		cycle := 1 / (s.rate * rowSeconds)
		before, after, rim, gap := marginBefore*cycle, marginAfter*cycle, rimAfter*cycle, math.Inf(1)
		if !closed && s.end+freshCycles*cycle > float64(rows) {
			after, rim, gap = (marginFresh+marginNotice*m.notice)*cycle, rimFresh*cycle, 0
		} else if i+1 < len(sections) {
			gap = (sections[i+1].start - s.end) / cycle // until the vibrato resumes
		}
		first, start := max(0, int(s.start-before)+1), int(math.Ceil(s.start))
		end, last := min(rows, int(s.end)+1), min(rows, int(s.end+after)+1)
		from, to = min(from, first), max(to, last)
		for j := first; j < start; j++ {
			m.claim(j, plan{section: s, distance: (s.start - float64(j)) / before, apart: !carried})
		}
		m.markWithin(s, start, end, rim, openCycles*cycle)
		carried = gap < carriedCycles
		for j := end; j < last; j++ {
			m.claim(j, plan{section: s, distance: (float64(j) - s.end) / after, apart: !carried, ending: gap > resumeCycles})
		}
	}
	return from, to
}

// markWithin plans a section's own rows. Of the last of them, rim may be a
// change of note, or if the section is open, edge have an unknown future.
func (m *midline) markWithin(s *section, start, end int, rim, edge float64) {
	p, turn, until := plan{section: s}, -1, math.Inf(-1)
	for j := start; j < end; j++ {
		at := float64(j)
		for at > until {
			// The mean of two swings' middles stays level while the extent grows.
			turn++
			next := min(turn+1, len(s.turns)-2)
			p.middle = (swing{s.turns[turn], s.turns[turn+1]}.middle() + swing{s.turns[next], s.turns[next+1]}.middle()) / 2
			if until = math.Inf(1); turn+3 < len(s.turns) {
				until = (s.turns[turn+1].at + s.turns[turn+2].at) / 2
			}
		}
		p.core = j > start && (s.open || at <= s.end-rim)
		if s.open && at > s.end-edge {
			p.slope = openSlope + noticeSlope*m.notice
		}
		m.claim(j, p)
	}
}

// claim gives a row to a section, unless a nearer or a surer one has it.
func (m *midline) claim(row int, p plan) {
	if old := &m.plan[row]; old.section == nil || (1-p.distance)*p.section.confidence > (1-old.distance)*old.section.confidence {
		*old = p
	}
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
			half := sin(math.Pi * of.rate * rowSeconds)
			turn, level = 2-4*half*half, 1/(levelCents+levelShare*of.extent)
		}
		if i+1 == len(rows) {
			bands[i][0] += heldSize
			break
		}
		rise := rows[i+1].cents - rows[i].cents
		size, slope, bend, sine := heldSize, p.slope, heldBend, 1.0
		if p.core {
			bands[i][0] += middlePull
			sides[i] += middlePull * (rows[i].cents - p.middle)
		} else {
			moving := (rise - rows[i+1].swing + rows[i].swing) * level
			still, far := 1/(1+moving*moving), p.distance*p.distance
			size, slope, bend = heldSize+marginSize*far/(1.001-far), levelSlope*still, freeBend+levelBend*still*still
			if sine = rimSine; p.ending {
				sine = endingSine
			}
		}
		bands[i][0] += size + slope
		bands[i][1] -= slope
		bands[i+1][0] += slope
		sides[i] -= slope * rise
		sides[i+1] += slope * rise
		if i == 0 {
			continue
		}
		if !of.open && float64(i)+lastRows >= float64(len(rows)) { // the pitch does what it likes as a note dies
			bend = min(bend, lastBend)
		}
		bend, last = min(bend, last), bend
		curve := bend * (rise - rows[i].cents + rows[i-1].cents)
		bands[i-1][0] += sine + bend
		bands[i-1][1] -= sine*turn + 2*bend
		bands[i-1][2] += sine + bend
		bands[i][0] += sine*turn*turn + 4*bend
		bands[i][1] -= sine*turn + 2*bend
		bands[i+1][0] += sine + bend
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
