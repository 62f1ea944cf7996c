package analysis

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/stat"
)

// isTrill reports two notes in turn, from the pitch less its midline: they lie a
// semitone or more apart, and the pitch dwells on each.
//
// In a room each note rings on under the other. The tracked pitch then beats, and is
// drawn towards the midline, so single frames tell little. The beats are too quick to
// hide a half cycle's flat top, which shows as a third harmonic: a square wave's is a
// third of its fundamental, and a sine has none.
func isTrill(swing []float64, rate float64) bool {
	const (
		leastCents = 42   // from the midline, which a tenth of the frames must reach; a semitone's trill has 50
		leastFirst = 37   // cents in the fundamental; a semitone's trill has 60, and 40 in a long room
		leastThird = 0.09 // of the fundamental; vibrato seldom has more than 0.05, and trills have about 0.2
		// A room flattens a few of a vibrato's crests by chance, so the median must clear that by so many standard errors.
		leastErrors  = 2
		fewestHalves = 3
		sigmaPerMAD  = 1.48 // a normal distribution's standard deviation, over its median absolute deviation
	)
	distances := make([]float64, len(swing))
	for i, v := range swing {
		distances[i] = math.Abs(v)
	}
	slices.Sort(distances)
	if distances[9*len(distances)/10] < leastCents {
		return false
	}
	firsts, thirds := halfCycles(swing, rate)
	if len(thirds) < fewestHalves || Median(firsts) < leastFirst {
		return false
	}
	usual := Median(thirds)
	for i, v := range thirds {
		thirds[i] = math.Abs(v - usual)
	}
	return usual-leastErrors*stat.StdErr(sigmaPerMAD*Median(thirds), float64(len(thirds))) > leastThird
}

// halfCycles gives the fundamental's amplitude, and the third harmonic's as a share of it,
// in each half cycle of a swing, from one crossing of zero to the next.
func halfCycles(swing []float64, rate float64) (firsts, thirds []float64) {
	const (
		points            = 12       // at which a half cycle is read
		shortest, longest = 0.2, 0.9 // of a period; past these a crossing was added or lost
	)
	smooth, from := Smoothed(swing), math.Inf(-1)
	for i := 1; i < len(smooth); i++ {
		if (smooth[i-1] < 0) == (smooth[i] < 0) {
			continue
		}
		to := float64(i) - smooth[i]/(smooth[i]-smooth[i-1])
		if length := (to - from) * rate / frameRate; shortest <= length && length <= longest {
			var first, third float64
			for k := range points {
				u := (float64(k) + 0.5) / points
				at, part := math.Modf(from + u*(to-from))
				v := (1-part)*swing[int(at)] + part*swing[int(at)+1]
				first, third = first+v*math.Sin(math.Pi*u), third+v*math.Sin(3*math.Pi*u)
			}
			firsts, thirds = append(firsts, 2*math.Abs(first)/points), append(thirds, third/first)
		}
		from = to
	}
	return firsts, thirds
}
