package tests

import (
	"fmt"
	"math"
	"slices"
	"testing"

	"github.com/vibfx/vibfx/effect"
	"github.com/vibfx/vibfx/internal/plugin"
	"github.com/vibfx/vibfx/internal/synth"
)

func TestPluginTakesAnyBlocksInPlaceAndResets(t *testing.T) {
	eachFormat(t, "linux windows", "lv2 vst3 clap", func(h hosted) {
		for k, kind := range plugin.Kinds {
			r := h.run(widened(heldVoice(2), kind.Channels), `create %d; activate 48000; play first; reset; play again;
				reset; uneven; in-place; play uneven; activate 96000; activate 48000; play returned`, k)
			for _, name := range []string{"again", "uneven", "returned"} {
				r.wantSame("first", name)
			}
		}
	})
}

func TestPluginLatencyFollowsTheSampleRate(t *testing.T) {
	eachFormat(t, "linux windows", "lv2 vst3 clap", func(h hosted) {
		for k, kind := range plugin.Kinds {
			r := h.run(nil, "create %d; activate 1000; activate 1e12; activate 44100; latency; activate 8000; latency; activate 384000; latency", k)
			for i, rate := range []int{44100, 8000, 384000} {
				p, err := effect.New(effect.Config{SampleRate: rate, Channels: kind.Channels, Latency: kind.Latency})
				if err != nil || r.answers[0] != "refused" || r.answers[1] != "refused" || int(r.number(2+i)) != p.Latency() {
					h.Errorf("%s at %d Hz: %q (%v)", kind.Name, rate, r.answers, err)
				}
			}
		}
	})
}

func TestPluginBypassKeepsTheLatency(t *testing.T) {
	dry := heldVoice(3)
	eachFormat(t, "linux windows", "lv2 vst3 clap", func(h hosted) {
		switches := []string{"$bypass 1"}
		if h.format == "lv2" {
			switches = append(switches, "$enabled 0", "$bypass 0.2")
		}
		for _, k := range []int{0, 2} {
			for _, change := range switches {
				r := h.run(dry, "create %d; activate 48000; at 96000 %s; play out; latency", k, change)
				const switched, settled = 96000, 120000
				out, late := r.sound("out"), int(r.number(0))
				if slices.Equal(out[switched-100:switched], dry[switched-100-late:][:100]) || firstDifference(out[settled:], dry[settled-late:]) >= 0 {
					h.Errorf("plugin %d, %s: the sound is not first wet, and then dry and %d frames late", k, change, late)
				}
			}
		}
	})
}

// A gap shows as a fall in level, and a click as a second difference beyond any in the note itself.
func TestPluginSwitchesWithNoGapOrClick(t *testing.T) {
	const first, span = 2 * pluginRate, pluginRate / 2
	eachFormat(t, "linux", "lv2 vst3 clap", func(h hosted) {
		control, off, on := "$bypass", 1, 0
		if h.format == "lv2" {
			control, off, on = "$enabled", 0, 1
		}
		var dip, click float64
		for _, hz := range []float64{80, 130, 233, 740} {
			dry := synth.Voice{Pitch: synth.Vibrato(hz, 5.5, 50), Timbre: synth.Tone(1, 0.3, 0.1)}.Render(pluginRate, 7)
			script, window := "", int(math.Round(math.Ceil(0.015*hz)*pluginRate/hz)) // whole periods
			for i := range 8 {
				script += fmt.Sprintf("at %d %s %d; ", first+i*(span+1013), control, []int{off, on}[i%2])
			}
			for _, k := range []int{0, 2} {
				out := h.run(dry, "create %d; activate 48000; %s play out", k, script).sound("out")
				before := out[first-span : first]
				for at := first - window; at+window < len(out); at += window / 4 {
					dip = max(dip, 20*math.Log10(rms(before)/rms(out[at:][:window])))
				}
				click = max(click, sharpest(out[first-2:])/max(sharpest(before), sharpest(dry[first:])))
			}
		}
		if h.Logf("the level dips by %.2f dB, and the sound gets %.2f times as sharp", dip, click); dip > 1 || click > 1.5 {
			h.Fail()
		}
	})
}

func sharpest(x []float32) (most float64) {
	for i := 2; i < len(x); i++ {
		most = max(most, math.Abs(float64(x[i]-2*x[i-1]+x[i-2])))
	}
	return most
}

func TestPluginAutomationIsSampleAccurate(t *testing.T) {
	eachFormat(t, "linux windows", "vst3 clap", func(h hosted) {
		r := h.run(heldVoice(1.5), `create 0; activate 48000; blocks 4096; play plain;
			reset; at 30011 $gain -12; at 30500 $extent 150; at 50001 $shape 2; play long;
			reset; blocks 1; at 0 $gain 0; at 0 $extent 40; at 0 $shape 0; at 30011 $gain -12; at 30500 $extent 150; at 50001 $shape 2; play single`)
		if at := firstDifference(r.sound("plain"), r.sound("long")); at != 30011 {
			h.Errorf("a change at frame 30011 is heard from frame %d", at)
		}
		r.wantSame("long", "single")
	})
}

func TestPluginRampsBetweenVST3Points(t *testing.T) {
	eachFormat(t, "linux", "vst3", func(h hosted) {
		r := h.run(heldVoice(1), "create 0; activate 48000; blocks 48000; play plain; reset; at 0 $gain 0; at 47999 $gain -24; play ramp")
		if drop := 20 * math.Log10(rms(r.sound("ramp")[23000:25000])/rms(r.sound("plain")[23000:25000])); math.Abs(drop+12) > 0.5 {
			h.Errorf("half way down a ramp of 24 dB the level has changed by %.1f dB", drop)
		}
		// The same line, as a host sends it in three blocks.
		r = h.run(heldVoice(1), `create 0; activate 48000; blocks 16000; play plain;
			reset; at 0 $gain 0; at 15999 $gain -8; at 31999 $gain -16; at 47999 $gain -24; play ramp`)
		if drop := 20 * math.Log10(rms(r.sound("ramp")[23000:25000])/rms(r.sound("plain")[23000:25000])); math.Abs(drop+12) > 0.5 {
			h.Errorf("half way down a ramp of 24 dB over three blocks the level has changed by %.1f dB", drop)
		}
	})
}

func rms(x []float32) float64 {
	energy := 0.0
	for _, v := range x {
		energy += float64(v * v)
	}
	return math.Sqrt(energy / float64(len(x)))
}

func TestPluginFollowsTheHostsTempo(t *testing.T) {
	eachFormat(t, "linux windows", "lv2 vst3 clap", func(h hosted) {
		r := h.run(heldVoice(2), `create 0; activate 48000; at 0 $sync 4; play default; reset; at 0 $tempo 90; play control;
			create 0; activate 48000; tempo 90; at 0 $sync 4; play host`)
		if r.wantSame("control", "host"); slices.Equal(r.sound("default"), r.sound("host")) {
			h.Error("the tempo changes nothing")
		}
	})
}

func TestPluginReportsThePerformer(t *testing.T) {
	eachFormat(t, "linux windows", "lv2 vst3 clap", func(h hosted) {
		for _, k := range []int{0, 2} {
			r := h.run(heldVoice(3), `create %d; activate 48000; play out; reported $performer_pitch; reported $performer_rate; reported $performer_extent;
				get $performer_pitch; get $performer_rate; get $performer_extent`, k)
			for i := range r.answers {
				if want := []float64{262, 6, 60}[i%3]; math.Abs(r.number(i)/want-1) > []float64{0.05, 0.1, 0.25}[i%3] {
					h.Errorf("plugin %d: answer %d is %s, want about %g", k, i, r.answers[i], want)
				}
			}
		}
	})
}

func TestPluginTakesEitherWidthInVST3(t *testing.T) {
	eachFormat(t, "linux", "vst3", func(h hosted) {
		r := h.run(widened(heldVoice(1), 2), "create 1; activate 48000; play stereo; create 0; channels 2; activate 48000; play mono; channels 6; activate 48000")
		r.wantSame("stereo", "mono")
		r.want("refused")
	})
}

func TestPluginSurvivesWildValues(t *testing.T) {
	sound := heldVoice(1)
	sound[1000], sound[2000] = float32(math.NaN()), float32(math.Inf(1))
	eachFormat(t, "linux", "lv2 vst3 clap", func(h hosted) {
		r := h.run(sound, `create 0; activate 48000; at 0 $rate nan; at 0 $extent inf; at 0 $shape -3; at 0 $performer_rate 9; play wild;
			create 0; activate 48000; at 0 $extent 200; play tame`)
		r.wantSame("wild", "tame")
	})
}
