package vibrato

import (
	"math"

	"github.com/vibfx/vibfx/internal/dsp"
)

// What a cycle of vibrato looks like. Each pair of figures is where belief
// begins to fall, and where it is gone.
const (
	fastRows, tooFastRows     = 11.5, 9.5  // a cycle's length
	slowRows, tooSlowRows     = 26.0, 35.0 //
	narrowCents, tooNarrow    = 11.0, 5.7  // peak to peak
	wideCents, tooWideCents   = 370.0, 450.0
	lopsidedTime, tooLopsided = 0.3, 0.56 // difference of its two swings over their sum
	unevenSize, tooUneven     = 0.2, 0.4

	// A trill dwells on its two notes and hurries between them. Steepness is
	// a swing's greatest slope over its mean slope: 1.57 for a sine.
	trillSteepness, surelyTrill = 2.0, 2.6
	trillCents                  = 65.0

	noisy, tooNoisy = 0.15, 0.3 // share of the power that is not periodic
)

// Evidence is counted in regular cycles, of which one begins at every turn.
const (
	leastEvidence = 2.0
	fullEvidence  = 3.4

	openEvidence    = 0.45 // benefit of the doubt for a section that is still going on
	goingEvidence   = 1.5  // for the swing in progress, once it is nearly as wide as the last
	memoryEvidence  = 1.4  // for being like this performer's earlier vibrato
	carriedEvidence = 0.25 // share passed on across a change of note
	carriedRows     = 40.0

	// A swing in progress has left the vibrato when it outdoes the last ones by this much.
	bandRatio   = 1.7
	bandCents   = 8.4
	bandGrowth  = 0.71 // more for a young vibrato, which may still be widening
	overdueTime = 1.6

	// The midline has moved to another note when it rises or falls this far in a cycle.
	stepCents = 68.0

	// A first or last swing this much larger than its neighbour is the way into or out of the note.
	entryRatio = 1.5
	exitRatio  = 1.4

	leastRegular = 0.25 // a cycle less regular than this ends a section
)

// A section is vibrato on one note.
type section struct {
	start, end   float64 // in rows
	open         bool    // it lasts to the latest row
	rate, extent float64
	evidence     float64
	confidence   float64
}

// A detector finds sections by the regularity of the turning points (Rossignol
// et al., 1999, section 2.5). The paper judges a whole excerpt by variances;
// here each cycle adds evidence, so that belief can grow as a note is sung.
type detector struct {
	turns    []turn
	sections []section
	memory   memory
	change   change
	rows     int
}

func newDetector(rows int) *detector {
	return &detector{turns: make([]turn, 0, rows+2), sections: make([]section, 0, rows)}
}

func (d *detector) reset() {
	d.memory, d.change, d.sections = memory{rate: usualRate}, change{}, d.sections[:0]
}

// rate is the rate to expect at a row.
func (d *detector) rate(r *row) float64 {
	if r.rate > 0 {
		return r.rate
	}
	return d.memory.rate
}

func (d *detector) swing(i int) swing { return swing{d.turns[i], d.turns[i+1]} }

// regularity is how much two swings in a row look like a cycle of vibrato, from 0 to 1.
func regularity(a, b swing) float64 {
	length, sum := a.rows()+b.rows(), a.cents()+b.cents()
	return plausible(length, sum/2) *
		dsp.Ramp(math.Abs(a.rows()-b.rows())/length, tooLopsided, lopsidedTime) *
		dsp.Ramp(math.Abs(a.cents()-b.cents())/(sum+narrowCents), tooUneven, unevenSize)
}

func plausible(rows, cents float64) float64 {
	return dsp.Ramp(rows, tooFastRows, fastRows) * dsp.Ramp(rows, tooSlowRows, slowRows) *
		dsp.Ramp(cents, tooNarrow, narrowCents) * dsp.Ramp(cents, tooWideCents, wideCents)
}

// step is how far the midline moves across swing i, if maxima and minima move together.
func (d *detector) step(i int) float64 {
	if i < 1 || i+3 >= len(d.turns) {
		return 0
	}
	first, second := d.turns[i+1].cents-d.turns[i-1].cents, d.turns[i+2].cents-d.turns[i].cents
	if first*second <= 0 {
		return 0
	}
	return min(math.Abs(d.swing(i+1).middle()-d.swing(i-1).middle()), 2*math.Abs(first), 2*math.Abs(second))
}

// changes is whether the note changes in swing i.
func (d *detector) changes(i int) bool {
	return d.step(i) > stepCents || d.change.within(d.turns[i].at, d.turns[i+1].at, d.rows)
}

// find returns the sections in the rows of one run, of which added are new.
// latest is a fresher pitch than the last row's.
func (d *detector) find(rows []row, added int, latest float64, closed bool) []section {
	var open *section
	if n := len(d.sections); n > 0 && d.sections[n-1].open {
		open = &d.sections[n-1]
	}
	if closed || added >= len(rows) {
		d.change = change{}
	} else {
		d.change.next(rows, float64(added), latest, open)
	}
	d.memory.pass(float64(min(added, len(rows))) * rowSeconds)
	d.rows = len(rows)
	d.turns, d.sections = findTurns(d.turns[:0], rows, latest), d.sections[:0]
	swings := len(d.turns) - 2 // whole ones; the last is in progress
	for first := 0; first < swings; {
		if d.changes(first) {
			first++
			continue
		}
		last, evidence := first, 0.0
		for ; last+1 < swings && !d.changes(last+1); last++ {
			q := regularity(d.swing(last), d.swing(last+1))
			if q < leastRegular {
				break
			}
			evidence += q
		}
		d.add(rows, first, last, evidence, !closed && last == swings-1)
		first = last + 1
	}
	for i := len(d.sections) - 1; i >= 0; i-- {
		s := &d.sections[i]
		if next := i + 1; next < len(d.sections) && d.sections[next].start-s.end < carriedRows {
			s.evidence += carriedEvidence * min(d.sections[next].evidence, fullEvidence) * alike(s, d.sections[next].rate, d.sections[next].extent)
		}
		s.confidence *= dsp.Ramp(s.evidence, leastEvidence, fullEvidence)
	}
	return d.sections
}

// add makes a section of the swings from first to last, if they might be one.
func (d *detector) add(rows []row, first, last int, evidence float64, atEnd bool) {
	if last-first >= 2 && d.swing(first).cents() > entryRatio*d.swing(first+1).cents()+bandCents {
		first++
	}
	if last-first >= 2 && !atEnd && d.swing(last).cents() > exitRatio*d.swing(last-1).cents()+bandCents {
		last--
	}
	count := float64(last + 1 - first)
	s := section{start: d.turns[first].at, end: d.turns[last+1].at, evidence: evidence}
	s.rate = count / (2 * rowSeconds * (s.end - s.start))
	for i := first; i <= last; i++ {
		s.extent += d.swing(i).cents() / (2 * count)
	}
	fits := plausible(2*(s.end-s.start)/count, 2*s.extent)
	if fits == 0 {
		return
	}
	if atEnd {
		d.extend(&s, first, last, len(rows))
	}
	if s.open {
		s.evidence += openEvidence * fits
	}
	s.evidence += memoryEvidence * fits * d.memory.strength * alike(&s, d.memory.rate, d.memory.extent)
	if n := len(d.sections); n > 0 && s.start-d.sections[n-1].end < carriedRows {
		before := &d.sections[n-1]
		s.evidence += carriedEvidence * min(before.evidence, fullEvidence) * alike(&s, before.rate, before.extent)
	}
	if s.evidence <= leastEvidence/2 {
		return
	}
	s.confidence = d.credit(rows, first, last, s.extent)
	if count < 4 { // too few swings to trust for the rate
		s.rate += (d.memory.rate - s.rate) * (0.5 + 0.5*d.memory.strength) * (1 - count/4)
	}
	if evidence*s.confidence > fullEvidence {
		d.memory.learn(s.rate, s.extent)
	}
	d.sections = append(d.sections, s)
}

// extend carries a section on through the swing in progress, if that keeps within its band and its time.
func (d *detector) extend(s *section, first, last, rows int) {
	going, before := d.swing(last+1), d.swing(last)
	size, length := before.cents(), before.rows()
	if last > first {
		size, length = max(size, d.swing(last-1).cents()), max(length, d.swing(last-1).rows())
	}
	band := size*(bandRatio+bandGrowth/float64(1+(last-first)*(last-first))) + bandCents
	if going.cents() > band || float64(rows)-going.from.at > overdueTime*length || d.change.within(going.from.at, float64(rows), rows) {
		return
	}
	s.open, s.end = true, float64(rows)
	s.evidence += goingEvidence * dsp.Ramp(going.cents()/before.cents(), 0.1, 0.8) * plausible(2*before.rows(), before.cents())
}

// credit is 1 for clear, rounded swings, and falls to 0 for noisy ones and for a trill's.
func (d *detector) credit(rows []row, first, last int, extent float64) float64 {
	from, to := int(d.turns[first].at), int(d.turns[last+1].at)
	noise := 0.0
	for i := from; i <= to; i++ {
		noise += rows[i].noise
	}
	credit := dsp.Ramp(noise/float64(to+1-from), tooNoisy, noisy)
	if 2*extent < trillCents {
		return credit
	}
	steepness := 0.0
	for i := first; i <= last; i++ {
		s, steepest := d.swing(i), 0.0
		for j := int(s.from.at); j < int(s.to.at); j++ {
			if slope := math.Abs(rows[j+1].smooth - rows[j].smooth); slope > steepest {
				steepest = slope
			}
		}
		steepness += steepest * s.rows() / s.cents()
	}
	return credit * dsp.Ramp(steepness/float64(last+1-first), surelyTrill, trillSteepness)
}
