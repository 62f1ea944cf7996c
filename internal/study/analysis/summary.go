package analysis

import (
	"math"

	"gonum.org/v1/gonum/stat"
)

// A Summary describes the vibrato of many sections, each of which counts once.
type Summary struct {
	Sections     int
	Seconds      float64
	Rate, Extent float64 // means

	// Covariance is that of rate and extent, in that order: with the means, the
	// unbiased fit of a normal distribution, as in Lee, Dong and Chan (2011, IV.B).
	// It is nil for fewer than two sections.
	Covariance *[2][2]float64

	// Rates and Extents are histograms, as in Loni and Subbaraman (2016).
	Rates, Extents Histogram
}

// A Histogram counts values in bins of equal width. Bin i starts at From + i*Width.
type Histogram struct {
	From, Width float64
	Counts      []int
}

// Summarize describes sections, which may come from many recordings.
func Summarize(sections []Section) Summary {
	s := Summary{Sections: len(sections)}
	var rates, extents []float64
	for _, section := range sections {
		s.Seconds += section.Duration()
		rates, extents = append(rates, section.Rate), append(extents, section.Extent)
	}
	s.Rates, s.Extents = histogram(rates, 2, 0.25, 10), histogram(extents, 0, 10, 160)
	if len(sections) > 0 {
		s.Rate, s.Extent = stat.Mean(rates, nil), stat.Mean(extents, nil)
	}
	if len(sections) > 1 {
		cross := stat.Covariance(rates, extents, nil)
		s.Covariance = &[2][2]float64{{stat.Variance(rates, nil), cross}, {cross, stat.Variance(extents, nil)}}
	}
	return s
}

// histogram has bins up to at least to. What lies below from counts in the first.
func histogram(values []float64, from, width, to float64) Histogram {
	h := Histogram{from, width, make([]int, int(math.Round((to-from)/width)))}
	for _, v := range values {
		bin := int(max(0, (v-from)/width))
		h.Counts = append(h.Counts, make([]int, max(0, bin+1-len(h.Counts)))...)
		h.Counts[bin]++
	}
	return h
}
