package vibrato

import (
	"math"

	"github.com/vibfx/vibfx/internal/dsp"
)

const (
	levelRows  = 9    // how many rows, from the one being read, get a level at each fit
	levelTrend = 0.21 // share of the last cycle's crescendo that is taken to go on

	// No more level is removed than this many times the usual swing, and these
	// dB, so that an accent or a consonant keeps most of its own.
	reachRatio = 2.5
	reachDB    = 0.5
	mostDB     = 6.0
)

// fitLevel sets the level without its swing, for the rows about to be read: the
// mean over a whole cycle, as nearly centred on the row as its section allows.
// rows begin at offset in the sections' count.
func fitLevel(rows []row, plans []plan, offset, needed int) {
	needed = min(max(0, needed), len(rows)-1)
	var last, mean, trend, reach float64 = -1, 0, 0, 0
	for i := needed; i < min(len(rows), needed+levelRows); i++ {
		s := plans[i].section
		if s == nil {
			continue
		}
		cycle := 1 / (s.rate * rowSeconds)
		first, end := max(0, s.start-float64(offset)), min(float64(len(rows)), s.end-float64(offset))
		to := dsp.Clamp(float64(i)+0.5+cycle/2, min(end, first+cycle), end)
		from := max(first, to-cycle)
		if to != last && to > from {
			last, trend = to, 0
			var spread float64
			mean, spread = meanLevel(rows, from, to)
			if earlier := max(first, from-cycle); from-earlier > cycle/2 {
				before, spreadBefore := meanLevel(rows, earlier, earlier+cycle)
				trend, spread = levelTrend*(mean-before)/(from-earlier), min(spread, spreadBefore)
			}
			reach = min(mostDB, reachRatio*spread+reachDB)
		}
		rows[i].midDB, rows[i].reachDB = mean+trend*(float64(i)+0.5-(from+to)/2), reach
	}
}

// meanLevel returns the mean and the standard deviation of the level over a span of rows.
func meanLevel(rows []row, from, to float64) (mean, spread float64) {
	var sum, squares float64
	first, last := int(from), min(int(to), len(rows)-1)
	for i := first; i <= last; i++ {
		v := rows[i].levelDB
		sum += v
		squares += v * v
	}
	head, tail := from-float64(first), float64(last+1)-to
	a, b := rows[first].levelDB, rows[last].levelDB
	mean = (sum - head*a - tail*b) / (to - from)
	return mean, math.Sqrt(max(0, (squares-head*a*a-tail*b*b)/(to-from)-mean*mean))
}
