package vibrato

import (
	"math"

	"github.com/vibfx/vibfx/internal/dsp"
)

// What a cycle of vibrato looks like. Each pair of figures is where belief
// begins to fall, and where it is gone.
const (
	fastRows, tooFastRows     = 11.5, 9.5 // a cycle's length
	slowRows, tooSlowRows     = 26.0, 35.0
	narrowCents, tooNarrow    = 11.0, 5.7 // peak to peak
	wideCents, tooWideCents   = 370.0, 450.0
	lopsidedTime, tooLopsided = 0.3, 0.56 // difference of its two swings over their sum
	unevenSize, tooUneven     = 0.2, 0.48
	glideUneven               = 1.7 // on a glide, the same is this many times the change over a cycle

	// The midline has moved to another note when it rises or falls this far in a cycle.
	stepCents = 68.0

	// A trill dwells on its two notes and hurries between them. Dwell is the
	// mean distance from the midline over the greatest: 0.64 for a sine.
	trillDwell, surelyTrill = 0.76, 0.83
	trillCents              = 65.0

	noisy, tooNoisy = 0.15, 0.3 // share of the power that is not periodic
)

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
