package vibrato

import "github.com/vibfx/vibfx/internal/dsp"

// Evidence is counted in regular cycles, of which one begins at every turn.
const (
	leastEvidence         = 2.3 // from which confidence grows in a section that is still going on,
	fullEvidence          = 3.6
	leastAfter, fullAfter = 2.7, 3.1 // and in one that is over

	openEvidence          = 0.4      // benefit of the doubt for a section that is still going on
	noticeEvidence        = 0.35     // and more of it with full notice
	goingEvidence         = 2.2      // for the swing in progress, once it is nearly as wide as the last
	memoryEvidence        = 2.5      // for being like this performer's earlier vibrato
	learnFrom, learnFully = 2.9, 4.0 // without those, for the memory to take a section in

	// A wide guess costs more when it is wrong, as on a gamaka, so a stranger's needs more evidence.
	wideCaution             = 1.5
	cautionFrom, cautionAll = 100.0, 150.0 // cents of extent

	// A swing in progress has left the vibrato when it outdoes the last ones by this much.
	bandRatio   = 1.6
	bandCents   = 9.7
	bandGrowth  = 0.98 // more for a young vibrato, which may still be widening
	lastRatio   = 1.1  // less where the sound has ended, and nothing is gained by waiting
	overdueTime = 1.5  // or takes this many times as long

	// A first or last swing this much larger than its neighbour is the way into or out of the note.
	entryRatio = 1.5
	exitRatio  = 2.1

	leastRegular = 0.62 // a cycle less regular than this ends a section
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
	notice float64 // of a mistake, from none to all that helps: 0 to 1

	turns    []turn
	sections []section
	memory   memory
	change   change
	trill    bool // the latest swings are a trill's

	rows   int  // in the run being judged
	closed bool // it has ended
}

func newDetector(rows int) *detector {
	return &detector{turns: make([]turn, 0, rows+2), sections: make([]section, 0, rows)}
}

func (d *detector) reset() {
	d.memory, d.change, d.sections, d.trill = memory{rate: usualRate}, change{}, d.sections[:0], false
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
		s.evidence += (openEvidence+noticeEvidence*d.notice)*fits - wideCaution*dsp.Ramp(s.extent, cautionFrom, cautionAll)*(1-d.memory.strength)
	}
	s.evidence += memoryEvidence * fits * d.memory.strength * alike(&s, d.memory.rate, d.memory.extent)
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
	if s.open {
		s.confidence *= dsp.Ramp(s.evidence, leastEvidence, fullEvidence)
	} else {
		s.confidence *= dsp.Ramp(s.evidence, leastAfter, fullAfter)
	}
	if s.confidence > 0 {
		d.sections = append(d.sections, s)
	}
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
