//go:build unix

package analysis

import (
	"flag"
	"fmt"
	"syscall"
	"testing"
	"time"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/stat"
)

var printTable = flag.Bool("table", false, "print the table of methods in docs/analyze.md")

func cpuTime(t *testing.T) time.Duration {
	var usage syscall.Rusage
	if err := syscall.Getrusage(syscall.RUSAGE_SELF, &usage); err != nil {
		t.Fatal(err)
	}
	return time.Duration(usage.Utime.Nano() + usage.Stime.Nano())
}

// TestMethodTable prints each method's errors and cost, and checks that the default has the least errors.
func TestMethodTable(t *testing.T) {
	if !*printTable {
		t.Skip("slow; run with -table")
	}
	const rounds = 3
	steady, wavering := trials(0, rounds), trials(1, rounds)
	fmt.Println("| Method | Steady: rate | Steady: extent | Wavering: rate | Wavering: extent | Time misjudged | Cost, ms |")
	fmt.Println("|---|---|---|---|---|---|---|")
	var best [3]float64
	for _, m := range Methods() {
		a, b := scoreOf(t, m, steady), scoreOf(t, m, wavering)
		began := cpuTime(t)
		for _, tr := range wavering {
			tr.analyze(t, m, nil)
		}
		cost := 1000 * (cpuTime(t) - began).Seconds() / (trialSeconds * float64(len(wavering)))

		fmt.Printf("| `%s` |", m)
		for i, errors := range [][]float64{a.rate, a.extent, b.rate, b.extent, append(a.misjudged, b.misjudged...)} {
			if m == Envelope && i < 4 {
				fmt.Print(" |")
			} else {
				fmt.Printf(" %.2f (%.1f) |", stat.Mean(errors, nil), floats.Max(errors))
			}
		}
		fmt.Printf(" %.1f |\n", cost)
		totals := [3]float64{floats.Sum(a.rate) + floats.Sum(b.rate), floats.Sum(a.extent) + floats.Sum(b.extent), floats.Sum(a.misjudged) + floats.Sum(b.misjudged)}
		if m == Fused {
			best = totals
		}
		for i, name := range []string{"rate", "extent", "detection"} {
			if totals[i] < best[i] {
				t.Errorf("%s beats the default in %s", m, name)
			}
		}
	}
}
