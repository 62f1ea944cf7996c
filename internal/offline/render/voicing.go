package render

import (
	"fmt"
	"maps"
	"slices"

	"github.com/vibfx/vibfx/effect"
)

const (
	silentDB = -90
	// soundingDB is how far below the loud parts a sound still counts as part of the performance.
	soundingDB = 20
	// leastPitched is the share of the performance below which there is a warning.
	leastPitched = 0.3
	// One singer reaches cleanClarity in two thirds or more of the pitched
	// sound, and a voice 6 dB over a backing in two fifths.
	cleanClarity = 0.95
	leastClean   = 0.5
	// mostWithheld is the share of the pitched sound that may go without the new vibrato unremarked.
	mostWithheld = 0.15
)

// A voicing is statistics of the meter, which tell whether a file is the single line that the effect needs.
type voicing struct {
	byLevel [1 - silentDB]tally // by dB below full scale
}

// A tally counts readings of the meter.
type tally struct {
	all, pitched, clean, withheld int
	reasons                       map[string]int // for withholding the new vibrato
}

func (v *voicing) add(m *effect.Meter) {
	if !(m.LevelDB > silentDB) {
		return
	}
	bin := &v.byLevel[int(max(0, -m.LevelDB))]
	bin.all++
	if m.PitchHz > 0 || m.Withheld != "" {
		bin.pitched++
		if m.Clarity >= cleanClarity {
			bin.clean++
		}
		if m.Withheld != "" {
			if bin.reasons == nil {
				bin.reasons = map[string]int{}
			}
			bin.withheld++
			bin.reasons[m.Withheld]++
		}
	}
}

// sounding sums the readings of the performance, without the pauses.
func (v *voicing) sounding() (sum tally) {
	const briefReadings = readingsPerSecond / 4 // A bang or a click does not set the level.
	last := len(v.byLevel)
	sum.reasons = map[string]int{}
	for below, bin := range v.byLevel {
		if below > last {
			break
		}
		sum = tally{sum.all + bin.all, sum.pitched + bin.pitched, sum.clean + bin.clean, sum.withheld + bin.withheld, sum.reasons}
		for reason, readings := range bin.reasons {
			sum.reasons[reason] += readings
		}
		if sum.all > briefReadings {
			last = min(last, below+soundingDB)
		}
	}
	return sum
}

// warning words a warning, or returns "".
func (v *voicing) warning() string {
	s := v.sounding()
	switch {
	case s.all == 0:
		return "there is no sound to work on"
	case float64(s.pitched) < leastPitched*float64(s.all):
		return fmt.Sprintf("%d%% of the sound was pitched, and only that can get the effect: it may be noise, a chord, a mix, or outside --range", 100*s.pitched/s.all)
	case float64(s.clean) < leastClean*float64(s.pitched):
		return "this seems to be a chord, a mix or a very noisy take: the effect needs one voice or instrument alone, and bends all that sounds with it"
	}
	return ""
}

// withheld tells from how much of the performance the effect held back and why, or returns "".
func (v *voicing) withheld() string {
	s := v.sounding()
	if float64(s.withheld) <= mostWithheld*float64(s.pitched) {
		return ""
	}
	reason := slices.MaxFunc(slices.Sorted(maps.Keys(s.reasons)), func(a, b string) int { return s.reasons[a] - s.reasons[b] })
	return fmt.Sprintf("withheld from %d%% of the pitched sound, taken for %s", 100*s.withheld/s.pitched, reason)
}
