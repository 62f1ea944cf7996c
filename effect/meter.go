package effect

// A Meter tells what the engine is doing to the sound that is leaving it now.
// Pitches are 0 while that sound is unpitched.
type Meter struct {
	PitchHz     float64 // as performed
	MidlineHz   float64 // the same without the performer's vibrato
	OutputHz    float64 // what the engine is turning it into
	RateHz      float64 // of the performer's vibrato; 0 if there is none
	ExtentCents float64 // of the performer's vibrato; 0 if there is none
	LevelDB     float64 // RMS of the input against full scale; at least -120
	Clarity     float64 // how periodic the input is: 0 for noise, 1 for one clean note
	Notes       int     // notes begun so far
}
