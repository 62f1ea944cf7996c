package dsp

// loudest is the largest sample that is taken for sound: 120 dB over full
// scale, and small enough that sums of squares stay finite.
const loudest = 1e6

// Sanitize copies src to dst, with zero for each NaN, infinity or absurd value.
func Sanitize(dst, src []float32) {
	clean := Dot(src, src) <= loudest*loudest
	if copy(dst, src); clean {
		return
	}
	for i, x := range dst {
		if !(-loudest <= x && x <= loudest) {
			dst[i] = 0
		}
	}
}
