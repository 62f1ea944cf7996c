package pitch

import (
	"math"
	"strconv"
)

var pitchClasses = [12]string{"C", "C#", "D", "D#", "E", "F", "F#", "G", "G#", "A", "A#", "B"}

// NoteName names the tempered note nearest to a pitch in cents above 1 Hz, as in "A#4".
func NoteName(cents float64) string {
	key := int(max(0, math.Round(Key(cents))))
	return pitchClasses[key%12] + strconv.Itoa(key/12-1)
}
