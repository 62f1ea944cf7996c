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
	weigh(&p, panels)
	calibrate(&p, panels)
	source, err := format.Source(sourceOf(&p, len(singers)))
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

func evaluate(p *singer.Population, panels [][]singer.Singer, set singer.FeatureSet) (all []singer.Evaluation) {
	for _, panel := range panels {
		all = append(all, p.Evaluate(panel, set))
	}
	return all
}

// mean averages a figure over the trials, so that each panel counts alike.
func mean(all []singer.Evaluation, figure func(singer.Trial) float64) (mean float64) {
	for _, e := range all {
		for _, t := range e.Trials {
			mean += figure(t) / float64(len(e.Trials)*len(all))
		}
	}
	return mean
}

// weigh finds the weights of least log loss. The single features are weighted first and
// alone, since a joint fit would drop them, and with them singers whose coupling is alike.
// The parts of the coupling share one weight, as there are too few trials to fit one each.
func weigh(p *singer.Population, panels [][]singer.Singer) {
	const steps = 30
	all := evaluate(p, panels, singer.Rich)
	loss := func() float64 {
		return mean(all, func(t singer.Trial) float64 { return t.Loss(p.Weights) })
	}
	search := func(set func(weight float64)) {
		best, least := 0.0, math.Inf(1)
		for step := range steps + 1 {
			weight := float64(step) / 10
			if set(weight); loss() < least {
				best, least = weight, loss()
			}
		}
		set(best)
	}
	search(func(w float64) { p.Weights[singer.MainGroup], p.Weights[singer.FinerGroup] = w, w*singer.FinerShare })
	search(func(w float64) {
		for g := singer.FinerGroup + 1; g < len(p.Weights); g++ {
			p.Weights[g] = w
		}
	})
	log.Printf("weights %v, log loss %.3f", p.Weights, loss())
}

// calibrate measures the usual evidence, and finds the greatest caution, up to half way, at which
// a singer's own recording is turned away no more often than a stranger's is accepted.
func calibrate(p *singer.Population, panels [][]singer.Singer) {
	all := evaluate(p, panels, singer.Rich)
	p.Own = mean(all, func(t singer.Trial) float64 { return singer.Evidence(t.Scores, p.Weights) })
	p.Stranger = mean(all, func(t singer.Trial) float64 {
		return singer.Evidence(slices.Concat(t.Scores[:t.Own], t.Scores[t.Own+1:]), p.Weights)
	})
	const steps = 20
	for p.Caution = 0.5; p.Caution > 0.5/steps; p.Caution -= 1.0 / steps {
		var excess float64
		for _, e := range evaluate(p, panels, singer.Rich) {
			excess += float64(e.TurnedAway-e.StrangersAccepted) / float64(len(e.Trials))
		}
		if excess <= 0 {
			break
		}
	}
	for _, set := range []singer.FeatureSet{singer.Rich, singer.Vibrato, singer.Paper} {
		for _, e := range evaluate(p, panels, set) {
			right, tests := e.Files.Total()
			log.Printf("%s, %d singers with %s: of %d files, %d right, %d turned away, %d accepted as strangers",
				set, len(e.Singers), e.Singers[0], tests, right, e.TurnedAway, e.StrangersAccepted)
		}
	}
}

func sourceOf(p *singer.Population, singers int) []byte {
	var b bytes.Buffer
	fmt.Fprint(&b, "// Code generated by internal/study/singer/fit. DO NOT EDIT.\n\npackage singer\n\n")
	fmt.Fprintf(&b, "// Fitted is the population of %d singers from public corpora.\nvar Fitted = Population{\nFeatures: [...]Spread{\n", singers)
	for _, s := range p.Features {
		fmt.Fprintf(&b, "{%.4g, %.3g, %.3g, %.3g},\n", s.Mean, s.Singers, s.Recordings, s.Sections)
	}
	fmt.Fprint(&b, "},\nCurve: Curve{\n")
	for octave := range slices.Chunk(p.Curve[:], 12) {
		for _, v := range octave {
			fmt.Fprintf(&b, "%.3f, ", v)
		}
		fmt.Fprintln(&b)
	}
	fmt.Fprint(&b, strings.ReplaceAll(fmt.Sprintf("},\nWeights: %#v,\n", p.Weights), "singer.", ""))
	fmt.Fprintf(&b, "Own: %.2f, Stranger: %.2f, Caution: %.2f,\n}\n", p.Own, p.Stranger, p.Caution)
	return b.Bytes()
}
