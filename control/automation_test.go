package control

import (
	"errors"
	"math"
	"os"
	"path/filepath"
	"reflect"
	"slices"
	"strings"
	"sync/atomic"
	"testing"
	"time"

	"github.com/vibfx/vibfx/effect"
	"github.com/vibfx/vibfx/presets"
)

func parseSheet(text string) (*Automation, error) {
	return parseAutomation("f", text, func(name string) (presets.Preset, error) {
		if name != "straight" {
			return presets.Preset{}, errors.New("unknown preset")
		}
		return presets.Preset{Values: map[effect.Param]float64{effect.Extent: 0}}, nil
	})
}

func TestAutomationOfVersion1(t *testing.T) {
	a := must(parseSheet(string(must(os.ReadFile("testdata/version1.csv")))))
	all := slices.Concat(a.lanes...)
	for _, want := range []point{{0, effect.Extent, 0, false}, {0, effect.Rate, 5.5, false}, {0.5, effect.Rate, 6.25, false},
		{1.125, effect.Shape, 3, false}, {2, effect.Extent, 80, true}, {2.5, retrigger, 0, false}, {63.5, effect.Gain, -3, false}} {
		if !slices.Contains(all, want) {
			t.Errorf("%v is missing from %v", want, all)
		}
	}
}

func TestSpreadsheetsReadTheSame(t *testing.T) {
	want := must(parseSheet("time,parameter,value,curve\n0.5,strip,-0.5\n61.125,rate,6.25,ramp\n"))
	for _, text := range []string{
		"time;parameter;value;curve\n0,5;strip;-0,5;\n61,125;rate;6,25;ramp",
		"sep=;\nMy show;;;\n;;;\nTime (s); Parameter; Value; Curve\n0,5; Strip; \u221250 %; Step\n;;;\n61,125; RATE; 6,25 Hz; Ramp\n",
		"\"# vibfx automation version 1\",,\n\"time\",\"parameter\",\"value\",\"curve\"\n\"0,5\",strip,\"-0,5\",\n\"61,125\",rate,\"6,25\",ramp\n",
		"\tnote\tcurve\tvalue\tparameter\ttime\n\tlouder, now\tramp\t6.25\trate\t1:01.125\n\t\t\t-5e-1\tstrip\t0:00:00.5\n",
		"0.5,strip,-.5\n# the chorus\n61.125,rate,6.25,ramp,,\n",
		"0,5;strip;-0,5\n61,125;rate;6,25;ramp\n",
	} {
		if got, err := parseSheet(text); err != nil || !reflect.DeepEqual(got.lanes, want.lanes) {
			t.Errorf("%q: got %v, %v", text, got, err)
		}
	}
}

func TestAutomationMistakes(t *testing.T) {
	const head = columnNames + "\n"
	for text, want := range map[string]string{
		"":                                        "f: no automation found",
		"# vibfx automation version 2\n" + head:   "f: format version 2 needs a newer vibfx",
		"time,parameter,valeu\n":                  `f:1: unknown column "valeu"; did you mean "value"?`,
		"time,rate,extent\n":                      `f:1: no column is named "parameter"`,
		head + "\n1,extnt,5":                      `f:3: unknown parameter "extnt"; did you mean "extent"?`,
		"1;delay;1.200":                           `f:1: "1.200" could be`,
		head + "1,rate,5,,\"a\" b\n2,rate,6\n":    "f:2: a quotation mark is not closed",
		head + "#REF!,rate,5":                     "f:2: time is seconds",
		head + "1,rate,50":                        "f:2: rate is a number from 0.1 to 12 Hz",
		head + "1,rate,":                          "f:2: rate is a number",
		head + "1,rate,5,5":                       `f:2: unknown curve "5"`,
		head + "-1,rate,5":                        "f:2: time is seconds",
		head + "NaN,rate,5":                       "f:2: time is seconds",
		head + "1,shape,saw,ramp":                 "f:2: shape is a choice and cannot ramp",
		head + "1,preset,none":                    "f:2: unknown preset",
		head + "1,delay,\"1,200\"":                `f:2: "1,200" could be a fraction or thousands`,
		"0,5;rate;5\n1;delay;1.200":               `f:2: "1.200" could be a fraction or thousands`,
		"time,parameter,value\n1,rate,5,5":        `f:2: the cell "5" is beyond the last column`,
		"time,parameter,value,how\n1,rate,5,ramp": `f:2: "ramp" belongs in a column named "curve"`,
	} {
		if _, err := parseSheet(text); err == nil || !strings.HasPrefix(err.Error(), want) {
			t.Errorf("%q: got %v, want %s", text, err, want)
		}
	}
}

func TestAFailedFormulaIsQuotedAsItStands(t *testing.T) {
	for _, row := range []string{"#DIV/0!,rate,5", "1,rate,#DIV/0!,", "1,rate,#DIV/0!", `"#DIV/0!",rate,5`, "1,#DIV/0!,5"} {
		if _, err := parseSheet(columnNames + "\n" + row); err == nil || !strings.Contains(err.Error(), `"#DIV/0!"`) {
			t.Errorf("%s: got %v", row, err)
		}
	}
}

func TestRowsPastTheEnd(t *testing.T) {
	a := must(parseSheet(columnNames + "\n1,rate,5\n# late\n9,preset,straight\n2,rate,6\n7,rate,7,ramp\n"))
	for seconds, want := range map[float64]string{
		8: "f:4: the row at 9 s is past the end of the take (8.000 s)",
		2: "f:4: the row at 9 s is past the end of the take (2.000 s), like 1 more row",
	} {
		if err := a.CheckLength(seconds); err == nil || err.Error() != want {
			t.Errorf("got %v, want %s", err, want)
		}
	}
	if err := a.CheckLength(9); err != nil {
		t.Error(err)
	}
}

const testRate = 8000

func newProcessor(latency time.Duration, channels int) *effect.Processor {
	return must(effect.New(effect.Config{SampleRate: testRate, Channels: channels, Latency: latency}))
}

func TestPlayerChangesOnTheFrame(t *testing.T) {
	a := must(parseSheet("0,rate,3\n0.100125,rate,7\n0.2,extent,140,ramp\n0.3,extent,140\n0.3,extent,0\n"))
	p := newProcessor(50*time.Millisecond, 2)
	process, frame := a.Play(p), make([]float32, 2)
	for n := -p.Latency(); n < 3000; n++ {
		process(frame, frame)
		rate, lastStep := 3.0, max(0, n-n%rampFrames)
		if n >= 801 {
			rate, lastStep = 7, max(801, lastStep)
		}
		extent := 40 + 100*float64(min(lastStep, 1600))/1600
		if n >= 2400 {
			extent = 0
		}
		if p.Get(effect.Rate) != rate || math.Abs(p.Get(effect.Extent)-extent) > 1e-9 {
			t.Fatalf("frame %d left with rate %g and extent %g, want %g and %g", n, p.Get(effect.Rate), p.Get(effect.Extent), rate, extent)
		}
	}
	if n := testing.AllocsPerRun(10, func() { process(frame, frame) }); n != 0 {
		t.Errorf("%g allocations", n)
	}
}

func tone(seconds int) []float32 {
	take := make([]float32, seconds*testRate)
	for i := range take {
		take[i] = float32(0.3 * math.Sin(2*math.Pi*220*float64(i)/testRate))
	}
	return take
}

func play(a *Automation, take []float32, block int) []float32 {
	process, out := a.Play(newProcessor(effect.Live, 1)), slices.Clone(take)
	for b := range slices.Chunk(out, block) {
		process(b, b)
	}
	return out
}

func TestBlockSizeChangesNothing(t *testing.T) {
	a := must(parseSheet("0.3,rate,7\n0.7,extent,150,ramp\n0.51,retrigger\n0.9,gain,-12,ramp"))
	if take := tone(1); !slices.Equal(play(a, take, 1), play(a, take, 1001)) {
		t.Error("the outputs differ")
	}
}

func TestRecordingPlaysBackTheShow(t *testing.T) {
	const block = 64
	path, take := filepath.Join(t.TempDir(), "show.csv"), tone(2)
	c, p := NewConsole(map[effect.Param]float64{effect.Gain: -2, effect.Delay: 0}, presets.Builtin()), newProcessor(effect.Live, 1)
	c.Attach(p)
	var frames atomic.Int64
	stop := must(c.Record(path, testRate, frames.Load))
	show := slices.Clone(take)
	for b := range slices.Chunk(show, block) {
		switch n := frames.Load() / block; {
		case n == 60:
			_ = c.SelectPreset("opera")
		case n == 120:
			c.Retrigger()
		case n > 150:
			c.Set(effect.Rate, 1)
			c.Set(effect.Rate, float64(n)/30)
		}
		p.Process(b, b)
		frames.Add(block)
	}
	if err := errors.Join(stop(), stop()); err != nil {
		t.Fatal(err)
	}
	if !slices.Equal(play(must(ReadAutomation(path)), take, 500), show) {
		t.Error("the replay differs from the show")
	}
	if text := string(must(os.ReadFile(path))); !strings.Contains(text, "\n0.000000,bypass,off,\n") || !strings.Contains(text, "\n0.958000,retrigger,,\n") {
		t.Errorf("the first state or the retrigger is missing from:\n%s", text)
	}
}

func TestRecordingSurvivesACrash(t *testing.T) {
	c, path := newTestConsole(), filepath.Join(t.TempDir(), "show.csv")
	stop := must(c.Record(path, testRate, func() int64 { return testRate }))
	defer func() { _ = stop() }()
	c.Set(effect.Shape, 1)
	const row = "1.000000,shape,triangle,\n"
	var text string
	for start := time.Now(); !strings.HasSuffix(text, row); time.Sleep(10 * time.Millisecond) {
		if text = string(must(os.ReadFile(path))); time.Since(start) > patience {
			t.Fatalf("the change never reached the file:\n%s", text)
		}
	}
	for cut := 1; cut <= len(row); cut++ {
		if a, err := parseSheet(text[:len(text)-cut]); err != nil || len(a.lanes) != len(effect.Params()) {
			t.Errorf("less %d bytes: %v", cut, err)
		}
	}
}

func TestSettingsOutliveAProcessor(t *testing.T) {
	c, first, second := newTestConsole(), newProcessor(effect.Live, 1), newProcessor(effect.Live, 1)
	c.Attach(first)
	c.Set(effect.Rate, 7)
	c.Attach(nil)
	c.Set(effect.Gain, -6)
	c.Retrigger()
	c.Attach(second)
	if second.Get(effect.Rate) != 7 || second.Get(effect.Gain) != -6 || first.Get(effect.Gain) != 0 {
		t.Errorf("rate %g, gain %g, and the first's gain %g", second.Get(effect.Rate), second.Get(effect.Gain), first.Get(effect.Gain))
	}
}

func FuzzAutomation(f *testing.F) {
	f.Add(string(must(os.ReadFile("testdata/version1.csv"))))
	f.Add("x;\nvalue;time;parameter\n\"1,200\";0,001;delay\n50%;1:02,5;strip")
	f.Add("0.001,rate,5,ramp\n0.001,rate,6,ramp")
	f.Fuzz(func(t *testing.T, text string) {
		a, err := parseSheet(text)
		if err != nil {
			return
		}
		for _, p := range slices.Concat(a.lanes...) {
			if !(p.seconds >= 0 && p.seconds <= 1e7) || p.param != retrigger && p.value != p.param.Clamp(p.value) {
				t.Fatalf("read %v", p)
			}
		}
		play(a, make([]float32, 100), 7)
	})
}
