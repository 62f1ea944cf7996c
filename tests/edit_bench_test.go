//go:build cgo && linux

package tests

import (
	"fmt"
	"os"
	"path/filepath"
	"strings"
	"testing"
	"time"

	"github.com/vibfx/vibfx/internal/format/audiofile"
	"github.com/vibfx/vibfx/internal/synth"
)

// longTake writes so many minutes in mono at 24 bits, by repeating the file
// that VIBFX_TAKE names, or else the demo's phrase at 48 kHz.
func longTake(b *testing.B, minutes int) string {
	must := func(err error) {
		if err != nil {
			b.Fatal(err)
		}
	}
	samples, rate := synth.Demo().Render(48000, synth.DemoSeconds), 48000
	if path := os.Getenv("VIBFX_TAKE"); path != "" {
		clip, err := audiofile.ReadMono(b.Context(), path)
		must(err)
		samples, rate = clip.Samples, clip.SampleRate
	}
	path := filepath.Join(b.TempDir(), "take.wav")
	out, err := audiofile.Create(path, audiofile.Format{SampleRate: rate, Channels: 1, Depth: audiofile.Int24})
	must(err)
	for left := 60 * minutes * rate; left > 0; left -= len(samples) {
		must(out.Write(samples[:min(left, len(samples))]))
	}
	must(out.Close())
	return path
}

// hearScript gives the longest of twenty waits, in ms, from an edit to its first sound. Its scope
// is "one" note, "all" of them, or all of them "joined" into one, which is the worst that there can be.
const hearScript = `async (scope) => {
	const { store, commands, player } = editor, { found } = store.take.about;
	store.select(store.notes);
	if (scope === "joined") commands.join();
	await store.save();
	let worst = 0;
	for (let i = -1; i < 20; i++) { // the first only wakes the browser's sound
		const note = found[Math.floor((found.length * ((7 * i + 7) % 20 + 0.5)) / 20)], began = performance.now();
		store.edit(scope === "one" ? [note] : store.notes, (each) => commands.replaced(each, { extent: 40 + i }));
		await store.save();
		player.go(note.start, true);
		while (!player.heard) await new Promise((resolve) => setTimeout(resolve));
		if (i >= 0) worst = Math.max(worst, performance.now() - began + 1000 * Player.marginSeconds);
		player.go(0, false);
	}
	return worst;
}`

// scrollScript gives the lowest frame rate of scrolling at three zooms.
const scrollScript = `async () => {
	const { view } = editor, frames = 120, rates = [];
	for (const seconds of [10, 80, view.take.seconds / 2]) {
		const began = performance.now();
		for (let i = 0; i < frames; i++) {
			view.show(view.take.seconds / 10 + (i * seconds) / 200, seconds);
			await new Promise(requestAnimationFrame);
		}
		rates.push((1000 * frames) / (performance.now() - began));
	}
	return Math.min(...rates);
}`

// BenchmarkEditor measures the built program and its page, from its start to an export. Run it with -benchtime 1x.
func BenchmarkEditor(b *testing.B) {
	for _, minutes := range []int{5, 60} {
		b.Run(fmt.Sprint(minutes, "min"), func(b *testing.B) {
			take := longTake(b, minutes)
			for b.Loop() {
				measureEditor(b, take)
			}
		})
	}
}

func measureEditor(b *testing.B, take string) {
	began := time.Now()
	program := runInBackground(b, command(b, "edit", take, "--no-browser", "--edits", filepath.Join(b.TempDir(), "edits.toml"))).endWithTest()
	url := program.expect(`(http://\S+)\n`)
	opening := time.Since(began)

	p := openPanel(b, url, 20*time.Minute)
	p.MustSetViewport(1280, 720, 1, false)
	began = time.Now() // the page is loaded again, to leave out the start of the browser
	p.MustReload()
	p.await(`document.body?.dataset.state === "running" && editor.roll.drawnAt > 0`)
	b.ReportMetric((opening + time.Since(began)).Seconds(), "open-s")

	p.Mouse.MustMoveTo(5, 5).MustClick("left") // a page may make sound only once it has been touched
	b.ReportMetric(p.MustEval(hearScript, "one").Num(), "hear-one-ms")
	b.ReportMetric(p.MustEval(hearScript, "all").Num(), "hear-all-ms")
	b.ReportMetric(p.MustEval(scrollScript).Num(), "scroll-fps")
	b.ReportMetric(p.MustEval(hearScript, "joined").Num(), "hear-joined-ms")
	p.MustEval(`() => editor.export()`)
	p.await(`part("messages").textContent.includes("Exported to") && faults.length === 0`)
	b.ReportMetric(peakMB(b, program.cmd.Process.Pid), "peak-MB")
}

// peakMB is the most memory that a running process has had. Its rusage would count its parent's as well.
func peakMB(b *testing.B, pid int) float64 {
	status, err := os.ReadFile(fmt.Sprintf("/proc/%d/status", pid))
	if err != nil {
		b.Fatal(err)
	}
	_, rest, _ := strings.Cut(string(status), "VmHWM:")
	var kibibytes float64
	if _, err := fmt.Sscan(rest, &kibibytes); err != nil {
		b.Fatal(err)
	}
	return kibibytes * 1024 / 1e6
}
