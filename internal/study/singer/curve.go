package singer

import "math"

// A Curve is a coupling's swell in every band, and then its lead.
type Curve [2 * bands]float64

// curveParts are the stretches of a curve that are compared each on its own.
var curveParts = [...]struct{ group, from, to int }{
	{lowerSwellGroup, 0, lowerBands}, {upperSwellGroup, lowerBands, bands}, {leadGroup, bands, 2 * bands},
}

// A weightedCurve says with each value how many recordings' worth of evidence it rests on.
type weightedCurve [len(Curve{})]pool

func (c *Coupling) curve() (w weightedCurve) {
	const halfKnown = 2 // cycles; past these, recordings differ more by their vowels than by chance
	for k, cycles := range c.Cycles {
		weight := cycles / (cycles + halfKnown)
		w[k], w[bands+k] = pool{weight, c.Swell[k]}, pool{weight, c.Lead[k]}
	}
	return w
}

// towards gives the values, with a usual curve counted as one more recording.
func (w *weightedCurve) towards(usual *Curve) (c Curve) {
	for k, p := range w {
		p.add(1, usual[k])
		c[k] = p.mean
	}
	return c
}

// meanCurve is the mean over some recordings, among which a flat curve counts as one more.
func meanCurve(recordings []*observedRecording) (mean Curve) {
	for k := range mean {
		p := pool{weight: 1}
		for _, r := range recordings {
			p.add(r.curve[k].weight, r.curve[k].mean)
		}
		mean[k] = p.mean
	}
	return mean
}

// likeness is the cosine between a recording's departure from the usual curve and a
// singer's, times the root of how many bands the recording shows. It ignores how
// pronounced either is, which changes with the singing's loudness and extent.
func likeness(recording []pool, singer, usual []float64) float64 {
	var both, first, second, weight float64
	for k, p := range recording {
		a, b := p.mean-usual[k], singer[k]-usual[k]
		both, first, second, weight = both+p.weight*a*b, first+p.weight*a*a, second+p.weight*b*b, weight+p.weight
	}
	return both * math.Sqrt(weight/(first*second+1e-9))
}
