package dsp

// An Extremum is a peak or a trough of a signal, placed between its samples.
type Extremum struct {
	At    float64 // in samples
	Value float64
	Peak  bool
}

// ExtremumAt places the peak or trough at sample i by the parabola through it
// and its neighbours. A sample at either end is returned as it is.
func ExtremumAt(x []float64, i int) Extremum {
	if i == 0 || i == len(x)-1 {
		return Extremum{At: float64(i), Value: x[i]}
	}
	slope, curve := (x[i+1]-x[i-1])/2, x[i-1]-2*x[i]+x[i+1]
	if curve == 0 {
		return Extremum{At: float64(i), Value: x[i]}
	}
	offset := min(max(-slope/curve, -0.5), 0.5)
	return Extremum{float64(i) + offset, x[i] + offset*(slope+curve*offset/2), curve < 0}
}

// Extrema lists the peaks and troughs of x, by turns, that x both reaches and
// leaves by more than swing.
func Extrema(x []float64, swing float64) []Extremum { return AppendExtrema(nil, x, swing) }

// AppendExtrema adds them to a list.
func AppendExtrema(found []Extremum, x []float64, swing float64) []Extremum {
	add := func(i int, peak bool) {
		e := ExtremumAt(x, i)
		e.Peak = peak
		found = append(found, e)
	}
	high, low, direction := 0, 0, 0
	for i, v := range x {
		if v > x[high] {
			high = i
		}
		if v < x[low] {
			low = i
		}
		switch {
		case direction >= 0 && v < x[high]-swing:
			if direction > 0 {
				add(high, true)
			}
			direction, low = -1, i
		case direction <= 0 && v > x[low]+swing:
			if direction < 0 {
				add(low, false)
			}
			direction, high = 1, i
		}
	}
	return found
}
