package main

import (
	"fmt"
	"io"
	"math"
	"slices"

	"gonum.org/v1/gonum/stat"

	"github.com/vibfx/vibfx/internal/pitch/midline"
)

// follow returns the swing that a follower removes from a take, every scoreStep.
func follow(f midline.Follower, frames take, lookAhead float64, n int) []float64 {
	swings := make([]float64, n)
	var jitter midline.JitterFilter
	next, lastTime, lastSwing := 0, -1.0, 0.0
	for i, end := 0, frames[len(frames)-1]; next < n; i++ {
		fr := frame{time: end.time + float32(i+1-len(frames))*scoreStep, cents: float32(math.NaN())}
		heard := fr.frame()
		if i < len(frames) {
			fr, heard = frames[i], frames.heard(i, lookAhead)
		}
		f.Push(heard)
		t := fr.readingTime(lookAhead, 0)
		var r midline.Reading
		f.Read(t, &r)
		swing := r.Swing
		if lookAhead < midline.SmootherSeconds {
			swing += midline.FilteredShare(heard.Blur) * (jitter.Next(swing, !math.IsNaN(r.Cents)) - swing)
		}
		for ; next < n && float64(next)*scoreStep <= t; next++ {
			swings[next] = swing + (lastSwing-swing)*(t-float64(next)*scoreStep)/max(t-lastTime, 1e-6)
		}
		lastTime, lastSwing = t, swing
	}
	return swings
}

// figures holds a value for each recording that has one.
type figures struct{ settled, whole, brief, moved []float64 }

// add measures the swing that was removed from a recording. What is left of a
// vibrato is what the result does between the slowest and the fastest rate that
// is heard as one. Harm is the 95th percentile of the change, in a recording with no vibrato.
func (f *figures) add(r recording, swings []float64) {
	var settled, whole, brief [2]float64
	for _, s := range r.sections {
		from, to := int(s[0].At), int(s[s.halves()].At)+1
		before, after := r.contour.Cents[from:to], slices.Clone(r.contour.Cents[from:to])
		for i := range after {
			after[i] -= swings[from+i]
		}
		for side, cents := range [][]float64{before, after} {
			for i, v := range wobble(cents) {
				if s.halves() < longHalves {
					brief[side] += v * v
				} else if whole[side] += v * v; float64(from+i) > s[4].At {
					settled[side] += v * v
				}
			}
		}
	}
	for list, power := range map[*[]float64][2]float64{&f.settled: settled, &f.whole: whole, &f.brief: brief} {
		if power[0] > 0 {
			*list = append(*list, 10*math.Log10(power[0]/power[1]))
		}
	}
	var moved []float64
	for i, cents := range r.contour.Cents {
		if !math.IsNaN(cents) {
			moved = append(moved, math.Abs(swings[i]))
		}
	}
	if whole[0] == 0 && len(moved) > 0 {
		f.moved = append(f.moved, quantile(moved, 0.95))
	}
}

// wobble returns a stretch of pitch without its jitter and its slow trend.
func wobble(cents []float64) []float64 {
	bell := func(seconds float64) []float64 {
		x, at, weights := make([]float64, len(cents)), make([]float64, len(cents)), make([]float64, len(cents))
		for i := range x {
			from, to := max(0, i-int(3*seconds/scoreStep)), min(len(x), i+1+int(3*seconds/scoreStep))
			for j := from; j < to; j++ {
				at[j] = float64(j-i) * scoreStep / seconds
				weights[j] = math.Exp(-at[j] * at[j] / 2)
			}
			x[i], _ = stat.LinearRegression(at[from:to], cents[from:to], weights[from:to], false)
		}
		return x
	}
	quick := bell(0.01)
	for i, slow := range bell(0.2) {
		quick[i] -= slow
	}
	return quick
}

func quantile(x []float64, share float64) float64 {
	if len(x) == 0 {
		return math.NaN()
	}
	return stat.Quantile(share, stat.Empirical, slices.Sorted(slices.Values(x)), nil)
}

// report prints how well the weights do on a corpus, at several look-aheads.
func report(w io.Writer, c corpus, weights [len(models)][]float32) {
	fmt.Fprintln(w, "look-ahead   dB removed: settled  whole  brief   cents moved elsewhere: median  worst")
	for _, lookAhead := range []float64{0.002, 0.01, 0.05, 0.1, 0.2, 0.45, 0.9} {
		var f figures
		for _, name := range c.performers() {
			for _, r := range c[name] {
				follower := midline.NewFollower(weights[0], weights[1], lookAhead)
				f.add(r, follow(follower, r.dry, lookAhead, len(r.contour.Cents)))
			}
		}
		fmt.Fprintf(w, "%7.0f ms %21.1f %6.1f %6.1f %31.1f %6.1f\n", 1000*lookAhead,
			quantile(f.settled, 0.5), quantile(f.whole, 0.5), quantile(f.brief, 0.5), quantile(f.moved, 0.5), quantile(f.moved, 1))
	}
}
