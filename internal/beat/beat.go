// Package beat ties a vibrato's rate to a tempo.
package beat

// Values returns the choices of note value, of which the first is none.
func Values() []string { return []string{"off", "1/4", "1/8", "1/8t", "1/16", "1/16t", "1/32"} }

// cyclesPerBeat has an entry for each of Values.
var cyclesPerBeat = [...]float64{0, 1, 2, 3, 4, 6, 8}

// Rate returns the Hz of one cycle for each note of a value, given by its index in
// [Values], or 0 for none. A rate above fastest is halved, and so still falls on the beat.
func Rate(value int, bpm, fastest float64) float64 {
	rate := cyclesPerBeat[value] * bpm / 60
	for rate > fastest {
		rate /= 2
	}
	return rate
}
