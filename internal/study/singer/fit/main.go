// Fit measures how real singers differ from each other and from themselves, and
// writes that as Go source for package singer:
//
//	go run ./internal/study/singer/fit -out internal/study/singer/fitted.go CORPUS
//
// CORPUS has a CREDITS.tsv whose first columns are each clip's path and its
// performer. The clips under vibrato/ are used. Performers whose names agree up
// to the first hyphen were recorded alike, and make one panel. A singer is tested
// only against that panel, since it is too easy to tell one room from another.
package main

import (
	"bytes"
	"context"
	"flag"
	"fmt"
	"go/format"
	"log"
	"math"
	"os"
	"path/filepath"
	"slices"
	"strings"

	"gonum.org/v1/gonum/stat"

	"github.com/vibfx/vibfx/internal/pitch"
	"github.com/vibfx/vibfx/internal/study/report"
	"github.com/vibfx/vibfx/internal/study/singer"
)

// leftOut are the instruments, and the eight singers on whom the result is measured.
const leftOut = "flcellogrl-cello,vsco-flute,vsco-violin," +
	"vocalset-f1,vocalset-f2,vocalset-f5,vocalset-f8,vocalset-m1,vocalset-m2,vocalset-m9,vocalset-m10"

func main() {
	without := flag.String("without", leftOut, "the performers to leave out")
	out := flag.String("out", "fitted.go", "the file to write")
	flag.Parse()
	log.SetFlags(0)
	singers, err := measure(flag.Arg(0), strings.Split(*without, ","))
	if err != nil {
		log.Fatal(err)
	}
	p, panels := singer.EstimatePopulation(singers), panelsOf(singers)
	// Naming the wrong singer is worse than naming none, but without the coupling such caution would turn most away.
	p.Paper, p.Uncoupled, p.Rich = calibrate(p, panels, 0, 0, 1), calibrate(p, panels, 0.5, 0, 1), calibrate(p, panels, 0.5, 1, 2)
	source, err := format.Source(sourceOf(p, len(singers)))
	if err == nil {
		err = os.WriteFile(*out, source, 0o666)
	}
	if err != nil {
		log.Fatal(err)
	}
}

func measure(corpus string, without []string) ([]singer.Singer, error) {
	credits, err := os.ReadFile(filepath.Join(corpus, "CREDITS.tsv"))
	if err != nil {
		return nil, err
	}
	var profiles singer.Profiles
	for line := range strings.Lines(string(credits)) {
		cells := strings.Split(line, "\t")
		if len(cells) < 2 || !strings.HasPrefix(cells[0], "vibrato/") || slices.Contains(without, cells[1]) {
			continue
		}
		r, _, err := singer.Measure(context.Background(), report.Job{Range: pitch.Auto}, filepath.Join(corpus, cells[0]), func(float64) {})
		if err != nil {
			return nil, err
		}
		if singer.Cycles(r.Samples) >= singer.EnoughCycles {
			profiles.Enroll(cells[1], r)
		}
	}
	return profiles.Singers, nil
}

// panelsOf groups the singers by where they were recorded, and drops the small groups.
func panelsOf(singers []singer.Singer) (panels [][]singer.Singer) {
	const fewest = 4
	place := func(s singer.Singer) string { return strings.Split(s.Name, "-")[0] }
	for _, s := range singers {
		if i := slices.IndexFunc(panels, func(p []singer.Singer) bool { return place(p[0]) == place(s) }); i >= 0 {
			panels[i] = append(panels[i], s)
		} else {
			panels = append(panels, []singer.Singer{s})
		}
	}
	return slices.DeleteFunc(panels, func(p []singer.Singer) bool { return len(p) < fewest })
}

func evaluate(p singer.Population, panels [][]singer.Singer, s singer.Scoring) (all []singer.Evaluation) {
	p.Rich, p.Uncoupled = s, s
	for _, panel := range panels {
		all = append(all, p.Evaluate(panel, singer.Rich))
	}
	return all
}

// mean averages a figure over all trials.
func mean(all []singer.Evaluation, figure func(singer.Trial) float64) float64 {
	var figures []float64
	for _, e := range all {
		for _, t := range e.Trials {
			figures = append(figures, figure(t))
		}
	}
	return stat.Mean(figures, nil)
}

// calibrate weights the groups of features for the least log loss, on a grid. It then
// finds the threshold at which a singer's own recording is turned away caution
// times as often as a stranger's is accepted.
//
// The finer features get a fixed share of the paper's weight. These singers differ
// little in them, and a free fit would drop them for those who do.
func calibrate(p singer.Population, panels [][]singer.Singer, finer, mostCoupling, caution float64) (best singer.Scoring) {
	const steps = 10
	least := math.Inf(1)
	for paper := 1.0; paper <= steps; paper++ {
		for coupling := 0.0; coupling <= mostCoupling*steps; coupling++ {
			s := singer.Scoring{Weights: [...]float64{paper / steps, finer * paper / steps, coupling / steps}}
			if loss := mean(evaluate(p, panels, s), func(t singer.Trial) float64 { return t.Loss }); loss < least {
				best, least = s, loss
			}
		}
	}
	all := evaluate(p, panels, best)
	// Soft steps keep the threshold from hanging on one trial.
	above := func(evidence float64) float64 { return 1 / (1 + math.Exp(4*(best.Threshold-evidence))) }
	best.Threshold = -10
	for mean(all, func(t singer.Trial) float64 { return caution*above(t.Stranger) - (1 - above(t.Enrolled)) }) > 0 {
		best.Threshold += 0.01
	}
	log.Printf("weights %v, threshold %.2f, log loss %.3f", best.Weights, best.Threshold, least)
	for _, e := range evaluate(p, panels, best) {
		right, tests := e.Files.Total()
		log.Printf("  %d singers with %s: of %d files, %d right, %d turned away, %d accepted as strangers",
			len(e.Singers), e.Singers[0], tests, right, e.TurnedAway, e.StrangersAccepted)
	}
	return best
}

func sourceOf(p singer.Population, singers int) []byte {
	spread := func(s singer.Spread) string {
		return fmt.Sprintf("{%.4g, %.3g, %.3g, %.3g},\n", s.Mean, s.Singers, s.Recordings, s.Sections)
	}
	scoring := func(s singer.Scoring) string { return fmt.Sprintf("Scoring{%#v, %.2f},\n", s.Weights, s.Threshold) }
	var b bytes.Buffer
	fmt.Fprint(&b, "// Code generated by internal/study/singer/fit. DO NOT EDIT.\n\npackage singer\n\n")
	fmt.Fprintf(&b, "// Fitted is the population of %d singers from public corpora.\nvar Fitted = Population{\nFeatures: [...]Spread{\n", singers)
	for _, s := range p.Features {
		b.WriteString(spread(s))
	}
	fmt.Fprintf(&b, "},\nBands: Spread%sPaper: %sRich: %sUncoupled: %s}\n", spread(p.Bands), scoring(p.Paper), scoring(p.Rich), scoring(p.Uncoupled))
	return b.Bytes()
}
