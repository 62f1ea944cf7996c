package vibrato

import "math"

const (
	// The note is changing when the pitch is this many times further from where
	// it was a cycle ago than it usually is, and these cents.
	changeSpread = 4.3
	changeCents  = 3.9

	changeSlack  = 0.054 // of a cycle: the timing may be off by this
	firstSpread  = 0.51  // of the extent, until the vibrato has shown how even it is
	spreadRows   = 40.0  // how far back that is judged
	changeLead   = 13.0  // rows by which a change begins before it shows
	changeCycles = 0.82  // after which the turning points tell better
)

// A change notices a new note under a vibrato as it begins. The turning points
// would show it only a cycle later, and a step smaller than the vibrato never
// leaves its band; but an even vibrato repeats, and a step shows at once.
type change struct {
	ago    float64 // rows since the change, or 0 if there is none
	cycle  float64 // rows; 0 while no section is open
	square float64 // the usual distance, squared
}

// next takes the rows after some more were added, and the section that was open before.
func (c *change) next(rows []row, added, latest float64, open *section) {
	if c.ago > 0 {
		if c.ago += added; c.ago > changeCycles*c.cycle {
			*c = change{}
		}
		return
	}
	now := float64(len(rows)) + 0.5
	if open == nil || open.confidence < 0.5 || (open.end-open.start)*open.rate*rowSeconds < 1.25 {
		c.cycle = 0
		return
	}
	if c.cycle == 0 {
		c.square = firstSpread * firstSpread * open.extent * open.extent
	}
	c.cycle = 1 / (open.rate * rowSeconds)
	early, late := centsAt(rows, now-c.cycle*(1+changeSlack)), centsAt(rows, now-c.cycle*(1-changeSlack))
	off := max(0, latest-max(early, late), min(early, late)-latest)
	if off > changeSpread*math.Sqrt(c.square)+changeCents {
		c.ago = changeLead
		return
	}
	c.square += (off*off - c.square) * added / spreadRows
}

// within is whether the change began between two places, of some rows in all.
func (c *change) within(from, to float64, rows int) bool {
	at := float64(rows) - c.ago
	return c.ago > 0 && from < at+changeLead && to > at
}

func centsAt(rows []row, at float64) float64 {
	i := min(max(0, int(at)), len(rows)-2)
	return rows[i].smooth + (at-float64(i))*(rows[i+1].smooth-rows[i].smooth)
}
