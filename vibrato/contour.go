package vibrato

import (
	"math"

	"github.com/vibfx/vibfx/internal/dsp"
)

const (
	rowSeconds  = 0.01
	pastSeconds = 0.8 // how far back a decision looks

	// A dropout up to this long is a tracker's hiccup, if the pitch is near on both sides.
	hiccupRows  = 4
	hiccupCents = 170.0

	// No glide is this fast, from one frame to the next.
	leapCents = 250.0
	// A leap this near an octave, or another multiple of the period, may be the tracker's, and the contour goes on through it.
	slipSlack = 70.0

	blurredRows  = 4 // at most, at a run's end, with this many times the usual noise and this much more
	blurredRatio = 4.0
	blurredNoise = 0.03
)

// A row is 10 ms of the performance, and what is made of it.
type row struct {
	cents   float64 // NaN if there is no pitch
	shift   float64 // the cents that undo a tracker's slips and keep the contour in one piece
	smooth  float64 // cents without what is faster than any vibrato
	levelDB float64
	noise   float64
	blur    float64

	swing            float64
	confidence, held float64
	apart            bool // from any vibrato, though its swing may reach here
	rate, extent     float64
	midDB, reachDB   float64 // the level without its swing, and the most that may be removed
}

func rowOf(t float64) int64 { return int64(math.Floor(t / rowSeconds)) }

// A contour averages frames into rows, and joins rows into runs of unbroken pitch.
type contour struct {
	rows   *dsp.Tape[row]
	window int64 // the most rows that a decision looks at

	start   int64 // first row of the latest run
	pitched int64 // its last
	closed  bool
	cut     [2]int64 // a run that the latest row has just cut short

	last      Frame   // its Time is how far the rows are filled
	lastCents float64 // of the last pitched frame
	lastTime  float64
	shift     float64
	sum       Frame // weighted by time over the pitched part of the open row
}

func newContour(window int) *contour {
	return &contour{rows: dsp.NewTape[row](window+4*hiccupRows, 1), window: int64(window)}
}

func (c *contour) reset() {
	c.rows.Reset()
	for i := range c.rows.Last(int(c.window)) {
		c.rows.Last(int(c.window))[i].cents = math.NaN()
	}
	*c = contour{rows: c.rows, window: c.window, pitched: -1, closed: true, lastTime: math.Inf(-1)}
	c.last = Frame{Time: -rowSeconds / 2, Cents: math.NaN()}
}

// admit refuses a frame that is out of order and undoes a leap that may be a slip.
// It takes any other leap for a dropout until it has outlasted a hiccup.
func (c *contour) admit(f Frame) (Frame, bool) {
	if !(f.Time > c.last.Time) || math.IsInf(f.Time, 0) {
		return f, false
	}
	if math.IsNaN(f.Cents - f.Cents + f.LevelDB - f.LevelDB) {
		f.Cents = math.NaN()
		return f, true
	}
	leap := f.Cents + c.shift - c.lastCents
	if f.Time-c.lastTime > (hiccupRows-1)*rowSeconds {
		c.shift = 0
	} else if math.Abs(leap) > leapCents {
		shift, ok := slipped(c.lastCents-f.Cents, c.shift)
		if !ok {
			f.Cents = math.NaN()
			return f, true
		}
		c.shift = shift
	}
	f.Cents += c.shift
	c.lastCents, c.lastTime = f.Cents, f.Time
	return f, true
}

// slipped returns the shift near gap that a tracker's slip would explain: whole
// octaves from the present one, or that of a multiple of the period, or none.
func slipped(gap, shift float64) (float64, bool) {
	const twelfth, seventeenth = 1901.96, 2786.31 // three and five periods
	for _, s := range [...]float64{shift + 1200*math.Round((gap-shift)/1200), 0, 1200, twelfth, 2400, seventeenth} {
		if math.Abs(gap-s) <= slipSlack {
			return s, true
		}
	}
	return 0, false
}

// advance fills rows up to a frame's time. It stops at the end of each row, and reports whether it did.
func (c *contour) advance(f Frame) bool {
	edge := (float64(c.rows.End()) + 0.5) * rowSeconds
	until := min(edge, f.Time)
	if span := until - c.last.Time; math.Abs(f.Cents-c.last.Cents) < leapCents {
		rise := (f.Cents - c.last.Cents) * span / (f.Time - c.last.Time)
		c.sum.Time += span
		c.sum.Cents += span * (c.last.Cents + rise/2)
		c.sum.LevelDB += span * (c.last.LevelDB + f.LevelDB) / 2
		c.sum.Noise += span * f.Noise
		c.sum.Blur += span * f.Blur
		c.last.Cents += rise
	}
	if f.Time <= edge {
		c.last = f
		return false
	}
	c.last.Time = edge
	r := row{cents: math.NaN(), shift: c.shift}
	if w := c.sum.Time; w > 0.7*rowSeconds {
		r.cents, r.levelDB, r.noise, r.blur = c.sum.Cents/w, c.sum.LevelDB/w, c.sum.Noise/w, c.sum.Blur/w
	}
	c.sum = Frame{}
	c.add(r)
	return true
}

func (c *contour) add(r row) {
	i := c.rows.End()
	c.rows.Add(r)
	if math.IsNaN(r.cents) {
		return
	}
	gap, joins := i-c.pitched, false
	if !c.closed {
		leap := math.Abs(r.cents - c.rows.At(c.pitched).cents)
		joins = leap < hiccupCents || gap == 1 && leap < leapCents
	}
	if joins {
		c.bridge(c.pitched, i)
	} else {
		if !c.closed {
			c.cut = [2]int64{c.start, c.pitched + 1}
		}
		c.start, c.closed = i, false
	}
	c.pitched = i
	c.resmooth(max(c.start, i-gap-2))
}

// bridge carries the opinion of row a on to row b, and fills the dropout between them.
func (c *contour) bridge(a, b int64) {
	from, to := *c.rows.At(a), *c.rows.At(b)
	for i := a + 1; i <= b; i++ {
		u, r := float64(i-a)/float64(b-a), c.rows.At(i)
		ahead := c.coast(i-1, 1)
		*r = from
		r.cents, r.levelDB = from.cents+u*(to.cents-from.cents), from.levelDB+u*(to.levelDB-from.levelDB)
		r.shift, r.noise, r.blur = to.shift, to.noise, to.blur
		r.swing = ahead.swing + from.held*(r.cents-ahead.cents)
	}
}

// resmooth brings smooth up to date from a row on, with binomial weights that narrow at the run's ends.
func (c *contour) resmooth(from int64) {
	for i := from; i <= c.pitched; i++ {
		at := func(d int64) float64 { return c.rows.At(i + d).cents }
		r := c.rows.At(i)
		switch min(i-c.start, c.pitched-i) {
		case 0:
			r.smooth = r.cents
		case 1:
			r.smooth = (at(-1) + 2*r.cents + at(1)) / 4
		default:
			r.smooth = (at(-2) + 4*at(-1) + 6*r.cents + 4*at(1) + at(2)) / 16
		}
	}
}

// run returns the rows to decide on after a new one: none in a rest or a
// dropout. closed is true, once, when the run has ended.
func (c *contour) run() (start, end int64, closed bool) {
	if cut := c.cut; cut[1] > 0 {
		c.cut = [2]int64{}
		return max(cut[0], cut[1]-c.window), cut[1], true
	}
	if c.closed {
		c.pitched = c.rows.End() - 1
		return 0, 0, false
	}
	gap := c.rows.End() - 1 - c.pitched
	if gap > 0 && gap <= hiccupRows {
		return 0, 0, false
	}
	c.closed = gap > 0
	return max(c.start, c.pitched+1-c.window), c.pitched + 1, c.closed
}

// trimBlurred returns a run without the last few rows if they are much noisier
// than those before, and takes their swing away: the note was already leaving.
func trimBlurred(rows []row) []row {
	if len(rows) < 4*blurredRows {
		return rows
	}
	usual, end := 0.0, len(rows)-blurredRows
	for i := len(rows) - 4*blurredRows; i < end; i++ {
		usual += rows[i].noise / (3 * blurredRows)
	}
	for end < len(rows) && rows[end].noise < blurredRatio*usual+blurredNoise {
		end++
	}
	for i := end; i < len(rows); i++ {
		rows[i].swing, rows[i].held = 0, 0
	}
	return rows[:end]
}

// coast returns row i as it will be some rows later, if its vibrato swings on and its midline stays.
func (c *contour) coast(i int64, rows float64) row {
	r := *c.rows.At(i)
	if r.rate > 0 && i > c.start {
		w := 2 * math.Pi * r.rate * rowSeconds
		swing := (r.swing*sin(w*(rows+1)) - c.rows.At(i-1).swing*sin(w*rows)) / sin(w)
		r.cents, r.swing = r.cents+swing-r.swing, swing
	}
	return r
}

// sin is within 0.1 % of math.Sin up to 2 radians, and quicker.
func sin(x float64) float64 {
	x = dsp.Clamp(x, -2.5, 2.5)
	s := x * x
	return x * (1 - s*(1.0/6)*(1-s*(1.0/20)*(1-s*(1.0/42)*(1-s*(1.0/72)))))
}

func (c *contour) index(t float64) int64 {
	return min(max(rowOf(t), c.rows.End()-c.window), c.rows.End()-1)
}

// centsAt returns the pitch at a time within the rows.
func (c *contour) centsAt(t float64) float64 {
	i := min(c.index(t), c.rows.End()-2)
	a, b := c.rows.At(i).cents, c.rows.At(i+1).cents
	return a + (t/rowSeconds-float64(i))*(b-a)
}

func (c *contour) shiftAt(t float64) float64 { return c.rows.At(c.index(t + rowSeconds/2)).shift }

// at returns the rows' value at a time, which may lie a little past the last of them.
func (c *contour) at(t float64) row {
	i := c.index(t)
	if !c.closed && i >= c.pitched {
		return c.coast(c.pitched, t/rowSeconds-float64(c.pitched))
	}
	r, u := *c.rows.At(i), t/rowSeconds-float64(i)
	if i+1 == c.rows.End() {
		return r
	}
	next := c.rows.At(i + 1)
	if !(math.Abs(next.cents-r.cents) < leapCents) {
		if u > 0.5 {
			return *next
		}
		return r
	}
	// A cubic through four rows, sharpened by as much as the tracker and the rows blur it.
	before, after := c.rows.At(i-1), c.rows.At(min(i+2, c.rows.End()-1))
	if math.Abs(before.cents-r.cents) < leapCents && math.Abs(after.cents-next.cents) < leapCents && i+2 < c.rows.End() {
		sharpen := (r.blur/(rowSeconds*rowSeconds) + 1.0/12) / 2
		w0, w1 := (1-u)*(u*(2-u)/6+sharpen), u*((1-u*u)/6+sharpen)
		r.cents, r.swing = r.cents+u*(next.cents-r.cents)-w0*(before.cents-2*r.cents+next.cents)-w1*(r.cents-2*next.cents+after.cents),
			r.swing+u*(next.swing-r.swing)-w0*(before.swing-2*r.swing+next.swing)-w1*(r.swing-2*next.swing+after.swing)
	} else {
		r.cents += u * (next.cents - r.cents)
		r.swing += u * (next.swing - r.swing)
	}
	r.levelDB += u * (next.levelDB - r.levelDB)
	r.midDB += u * (next.midDB - r.midDB)
	r.confidence += u * (next.confidence - r.confidence)
	r.held += u * (next.held - r.held)
	return r
}
