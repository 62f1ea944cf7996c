package vibrato

import (
	"math"

	"github.com/vibfx/vibfx/internal/dsp"
)

const (
	turnCents = 2.2 // the least retreat that makes a turning point

	// A back-and-forth this brief, or this small beside the swings around it, is jitter.
	jitterRows  = 3.5
	jitterShare = 0.16
)

// A turn is a maximum or a minimum of the contour.
type turn struct {
	at    float64 // in rows
	cents float64
}

// A swing is half a cycle: the contour from one turn to the next.
type swing struct{ from, to turn }

func (s swing) rows() float64  { return s.to.at - s.from.at }
func (s swing) cents() float64 { return math.Abs(s.to.cents - s.from.cents) }

// middle is the max/min midline (Rossignol et al., 1999, section 3).
func (s swing) middle() float64 { return (s.from.cents + s.to.cents) / 2 }

// findTurns appends the turning points of rows to turns (Rossignol et al.,
// 1999, section 2.5), and then the furthest that the contour has gone since
// the last of them. latest is a fresher pitch than the last row's.
func findTurns(turns []turn, rows []row, latest float64) []turn {
	high, low, direction := 0, 0, 0.0
	for i := range rows {
		v := rows[i].smooth
		if v > rows[high].smooth {
			high = i
		} else if v < rows[low].smooth {
			low = i
		}
		if direction >= 0 && v < rows[high].smooth-turnCents {
			turns = addTurn(turns, rows, high)
			direction, low = -1, i
		} else if direction <= 0 && v > rows[low].smooth+turnCents {
			turns = addTurn(turns, rows, low)
			direction, high = 1, i
		}
	}
	far := high
	if direction < 0 {
		far = low
	}
	last := turn{float64(far), rows[far].smooth}
	if now := (turn{float64(len(rows)) + 0.5, latest}); direction*(latest-last.cents) > 0 {
		last = now
	}
	return dropJitter(append(turns, last))
}

// addTurn places the turn at row i between rows, unless it is only where the rows begin.
func addTurn(turns []turn, rows []row, i int) []turn {
	if i == 0 {
		return append(turns, turn{0, rows[0].smooth})
	}
	before, at, after := rows[i-1].smooth, rows[i].smooth, rows[i+1].smooth
	offset := 0.0
	if bend := 2*at - before - after; bend != 0 {
		offset = dsp.Clamp((after-before)/(2*bend), -0.5, 0.5)
	}
	return dropJitter(append(turns, turn{float64(i) + offset, at + offset*(after-before)/4}))
}

// dropJitter removes the last swing but one if it is only a wrinkle in a larger one.
func dropJitter(turns []turn) []turn {
	for n := len(turns); n >= 4; n = len(turns) {
		before, wrinkle, after := swing{turns[n-4], turns[n-3]}, swing{turns[n-3], turns[n-2]}, swing{turns[n-2], turns[n-1]}
		size, small, large := wrinkle.cents(), min(before.cents(), after.cents()), max(before.cents(), after.cents())
		brief := wrinkle.rows() < jitterRows || wrinkle.rows() < 2*jitterRows && size < jitterShare*large && size < 0.5*small
		if size > small || !brief {
			break
		}
		turns = append(turns[:n-3], turns[n-1])
	}
	return turns
}
