package synth

import "github.com/vibfx/vibfx/internal/dsp"

// A Timbre gives the amplitude and phase of partial k, counted from 1, when it
// lies at hz. Only the proportions matter: a Voice sets the level.
type Timbre func(k int, hz float64) complex128

// Tone is a sum of sines with these amplitudes, from the fundamental up,
// whatever the pitch. Tone(1) is a pure sine.
func Tone(amplitudes ...float64) Timbre {
	return func(k int, _ float64) complex128 {
		if k > len(amplitudes) {
			return 0
		}
		return complex(amplitudes[k-1], 0)
	}
}

// Ah is the vowel of "father", with formants at 750 and 1,200 Hz.
func Ah(_ int, hz float64) complex128 { return vowel(hz, 750, 1200, 2800) }

// Eh is the vowel of "bed", with formants at 550 and 1,850 Hz.
func Eh(_ int, hz float64) complex128 { return vowel(hz, 550, 1850, 2650) }

// Ee is the vowel of "see", with formants at 310 and 2,250 Hz.
func Ee(_ int, hz float64) complex128 { return vowel(hz, 310, 2250, 2950) }

// Oh is the vowel of "law", with formants at 480 and 820 Hz.
func Oh(_ int, hz float64) complex128 { return vowel(hz, 480, 820, 2750) }

// Oo is the vowel of "too", with formants at 340 and 760 Hz.
func Oo(_ int, hz float64) complex128 { return vowel(hz, 340, 760, 2600) }

// vowel is a glottal pulse through a vocal tract of five resonances in series,
// as heard in front of the lips. The fourth and fifth are the same for all vowels.
func vowel(hz, f1, f2, f3 float64) complex128 {
	const (
		glottalHz  = 160  // the flow falls by 12 dB an octave above this
		topHz      = 9000 // by which the tract has left nothing worth computing
		f4, f5     = 3500, 4500
		highPoleHz = 2500 // two zeros here stand in for the lift of the resonances left out
	)
	if hz >= topHz {
		return 0
	}
	poles := complex(1, hz/glottalHz) * complex(1, hz/glottalHz)
	for _, f := range [...]float64{f1, f2, f3, f4, f5} {
		bandwidth := 60 + 0.03*f
		poles *= complex(1-hz*hz/(f*f), hz*bandwidth/(f*f))
	}
	lips, lift := complex(0, hz), complex(1, hz/highPoleHz)
	return scale(lips*lift*lift/poles, 1-dsp.Ramp(hz, 0.8*topHz, topHz))
}

// bodyModes are in the region of a violin's: the air, the corpus and the bridge hill.
var bodyModes = [...]struct{ hz, q, gain float64 }{
	{280, 12, 0.7}, {460, 18, -1}, {540, 18, 1}, {830, 20, -0.6}, {1130, 22, 0.7},
	{1560, 25, -0.6}, {2050, 20, 1}, {2550, 9, -1.3}, {3300, 14, 0.9}, {4400, 12, -0.5},
}

// Bowed is a string's sawtooth through a wooden body, whose narrow resonances
// make each partial swell in its own way under a vibrato.
func Bowed(k int, hz float64) complex128 {
	const (
		topHz = 12000
		floor = 0.1 // what passes between the resonances
	)
	if hz >= topHz {
		return 0
	}
	body := complex(floor, 0)
	for _, m := range bodyModes {
		off := m.q * (hz/m.hz - m.hz/hz)
		body += scale(complex(1, -off), m.gain/(1+off*off))
	}
	return scale(body, (1-dsp.Ramp(hz, topHz/2, topHz))/float64(k))
}
