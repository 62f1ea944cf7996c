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
	unevenSize, tooUneven     = 0.2, 0.29

	// A trill dwells on its two notes and hurries between them. Dwell is the
	// mean distance from the midline over the greatest: 0.64 for a sine.
	trillDwell, surelyTrill = 0.76, 0.83
	trillCents              = 65.0

	noisy, tooNoisy = 0.15, 0.3 // share of the power that is not periodic
)

// Evidence is counted in regular cycles, of which one begins at every turn.
const (
	leastEvidence = 2.3
	fullEvidence  = 4.3

	leastAfter, fullAfter = 2.5, 3.2
	openEvidence          = 0.49     // benefit of the doubt for a section that is still going on
	goingEvidence         = 2.1      // for the swing in progress, once it is nearly as wide as the last
	memoryEvidence        = 2.4      // for being like this performer's earlier vibrato
	carriedEvidence       = 0.12     // share passed on across a change of note
	learnFrom, learnFully = 2.5, 4.0 // without those, for the memory to take a section in
	carriedRows           = 40.0

	// A swing in progress has left the vibrato when it outdoes the last ones by this much.
	bandRatio   = 1.9
	bandCents   = 5.5
	bandGrowth  = 0.82 // more for a young vibrato, which may still be widening
	lastRatio   = 1.2  // less where the sound has ended, and nothing is gained by waiting
	overdueTime = 2.0

	// The midline has moved to another note when it rises or falls this far in a cycle.
	stepCents = 72.0

	// A first or last swing this much larger than its neighbour is the way into or out of the note.
	entryRatio = 1.8
	exitRatio  = 2.1

	glideUneven  = 1.7
	leastRegular = 0.5 // a cycle less regular than this ends a section
)

// A section is vibrato on one note.
type section struct {
	start, end   float64 // in rows
	open         bool    // it lasts to the latest row
	turns        []turn  // valid until the next find
	rate, extent float64
	evidence     float64
	confidence   float64
}

// settled is whether a section is sure, still going on, and two cycles old.
func (s *section) settled() bool { return s.open && s.confidence > 0.9 && len(s.turns) > 4 }

// A detector finds sections by the regularity of the turning points (Rossignol
// et al., 1999, section 2.5). The paper judges a whole excerpt by variances;
// here each cycle adds evidence, so that belief can grow as a note is sung.
type detector struct {
	turns    []turn
	sections []section
	memory   memory
	change   change
	trill    bool // the latest swings are a trill's
	rows     int
	closed   bool
}

func newDetector(rows int) *detector {
	return &detector{turns: make([]turn, 0, rows+2), sections: make([]section, 0, rows)}
}

func (d *detector) reset() {
	d.memory, d.change, d.sections = memory{rate: usualRate}, change{}, d.sections[:0]
}

func (d *detector) swing(i int) swing { return swing{d.turns[i], d.turns[i+1]} }

// regularity is how much swings i and i+1 look like a cycle of vibrato, from 0 to 1.
func (d *detector) regularity(i int) float64 {
	a, b := d.swing(i), d.swing(i+1)
	length, sum, uneven := a.rows()+b.rows(), a.cents()+b.cents(), math.Abs(a.cents()-b.cents())
	// On a glide the rises outdo the falls, but each is like the one a cycle away.
	for _, j := range [...]int{i - 2, i + 2} {
		if j >= 0 && j+3 < len(d.turns) {
			uneven = min(uneven, glideUneven*(math.Abs(a.cents()-d.swing(j).cents())+math.Abs(b.cents()-d.swing(j+1).cents())))
		}
	}
	return plausible(length, sum/2) *
		dsp.Ramp(math.Abs(a.rows()-b.rows())/length, tooLopsided, lopsidedTime) *
		dsp.Ramp(uneven/(sum+narrowCents), tooUneven, unevenSize)
}

func plausible(rows, cents float64) float64 {
	return dsp.Ramp(rows, tooFastRows, fastRows) * dsp.Ramp(rows, tooSlowRows, slowRows) *
		dsp.Ramp(cents, tooNarrow, narrowCents) * dsp.Ramp(cents, tooWideCents, wideCents)
}

// step is how far the midline moves across swing i, beyond what a steady glide explains.
func (d *detector) step(i int) float64 {
	rise := d.rise(i)
	if math.Abs(rise) < stepCents {
		return 0
	}
	glide := max(0, d.rise(i-3)*rise, d.rise(i+3)*rise) / math.Abs(rise)
	return math.Abs(rise) - glide
}

// rise is how far the midline rises across swing i, if maxima and minima move together.
func (d *detector) rise(i int) float64 {
	if i < 1 || i+3 >= len(d.turns) {
		return 0
	}
	first, second := d.turns[i+1].cents-d.turns[i-1].cents, d.turns[i+2].cents-d.turns[i].cents
	if first*second <= 0 {
		return 0
	}
	return math.Copysign(min(math.Abs(d.swing(i+1).middle()-d.swing(i-1).middle()), 2*math.Abs(first), 2*math.Abs(second)), first)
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
	d.rows, d.closed, d.trill = len(rows), closed, false
	d.turns, d.sections = findTurns(d.turns[:0], rows, latest), d.sections[:0]
	swings := len(d.turns) - 2 // whole ones; the last is in progress
	for first := 0; first < swings; {
		if d.changes(first) {
			first++
			continue
		}
		last, evidence := first, 0.0
		for ; last+1 < swings && !d.changes(last+1); last++ {
			q := d.regularity(last)
			if q < leastRegular {
				break
			}
			evidence += q
		}
		d.add(rows, first, last, evidence, last == swings-1)
		first = last + 1
	}
	for i := len(d.sections) - 1; i >= 0; i-- {
		s := &d.sections[i]
		if next := i + 1; next < len(d.sections) && d.sections[next].start-s.end < carriedRows {
			s.evidence += carriedEvidence * min(d.sections[next].evidence, fullEvidence) * alike(s, d.sections[next].rate, d.sections[next].extent)
		}
		if s.open {
			s.confidence *= dsp.Ramp(s.evidence, leastEvidence, fullEvidence)
		} else {
			s.confidence *= dsp.Ramp(s.evidence, leastAfter, fullAfter)
		}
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
	s := section{start: d.turns[first].at, end: d.turns[last+1].at, evidence: evidence, turns: d.turns[first : last+2]}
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
	if s.evidence <= leastEvidence/2 && !atEnd {
		return
	}
	rounded := d.rounded(rows, first, last, s.extent)
	s.confidence, d.trill = rounded*clean(rows[int(s.start):int(d.turns[last+1].at)+1]), atEnd && rounded < 0.5
	if count < 4 { // too few swings to trust for the rate
		s.rate += (d.memory.rate - s.rate) * (0.5 + 0.5*d.memory.strength) * (1 - count/4)
	}
	if sure := s.confidence * dsp.Ramp(evidence, learnFrom, learnFully); sure > 0 {
		d.memory.learn(s.rate, s.extent, sure)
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
	if d.closed {
		band = size*lastRatio + bandCents
	}
	if going.cents() > band || float64(rows)-going.from.at > overdueTime*length || d.change.within(going.from.at, float64(rows), rows) {
		return
	}
	s.open, s.end = !d.closed, float64(rows)
	s.evidence += goingEvidence * dsp.Ramp(going.cents()/before.cents(), 0.1, 0.8) * plausible(2*before.rows(), before.cents())
}

// clean is 1 for the rows of one clear voice, and falls to 0 for noisy ones.
func clean(rows []row) float64 {
	noise := 0.0
	for i := range rows {
		noise += rows[i].noise
	}
	return dsp.Ramp(noise/float64(len(rows)), tooNoisy, noisy)
}

// rounded is 1 for a vibrato's swings, and falls to 0 for a trill's.
func (d *detector) rounded(rows []row, first, last int, extent float64) float64 {
	if 2*extent < trillCents {
		return 1
	}
	from, to := int(d.turns[first].at), int(d.turns[last+1].at)
	dwell := 0.0
	for i := first; i <= last; i++ {
		s, sum := d.swing(i), 0.0
		for j := int(s.from.at); j < int(s.to.at); j++ {
			sum += math.Abs(rows[j].cents - s.middle())
		}
		dwell += 2 * sum / s.cents()
	}
	return dsp.Ramp(dwell/float64(to-from), surelyTrill, trillDwell)
}
