package dsp

// NoteValues returns the choices of note value, of which the first is none.
func NoteValues() []string { return []string{"off", "1/4", "1/8", "1/8t", "1/16", "1/16t", "1/32"} }

// cyclesPerBeat has an entry for each of NoteValues.
var cyclesPerBeat = [...]float64{0, 1, 2, 3, 4, 6, 8}

// SyncedRate returns the Hz of one cycle for each note of a value, given by its index in
// [NoteValues], or 0 for none. A rate above fastest is halved, and so still falls on the beat.
func SyncedRate(value int, bpm, fastest float64) float64 {
	rate := cyclesPerBeat[value] * bpm / 60
	for rate > fastest {
		rate /= 2
	}
	return rate
}
