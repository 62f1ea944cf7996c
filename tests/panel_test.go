//go:build cgo && unix

package tests

import (
	"fmt"
	"net/http"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/go-rod/rod"
	"github.com/go-rod/rod/lib/input"
	"github.com/go-rod/rod/lib/launcher"
	"github.com/go-rod/rod/lib/proto"

	"github.com/vibfx/vibfx/effect"
	"github.com/vibfx/vibfx/internal/synth"
)

// A browserPage is the control page in headless Chromium.
type browserPage struct {
	*rod.Page
	t testing.TB
}

// openPanel starts the Chromium that is on PATH, cut off from all but loopback.
func openPanel(t testing.TB, url string, limit time.Duration) browserPage {
	t.Helper()
	chromium := launcher.New().Bin(tool(t, "chromium")).Leakless(false).NoSandbox(os.Geteuid() == 0).
		Set("disable-gpu").Set("disable-quic").Set("disable-component-update").Set("no-proxy-server").
		Set("host-resolver-rules", "MAP * ~NOTFOUND, EXCLUDE 127.0.0.1")
	address, err := chromium.Launch()
	if err != nil {
		t.Fatal(err)
	}
	t.Cleanup(func() {
		chromium.Kill()
		chromium.Cleanup()
	})
	browser := rod.New().ControlURL(address).NoDefaultDevice().Timeout(limit).
		WithPanic(func(cause any) { t.Fatal(cause) }).MustConnect()
	p := browserPage{browser.MustPage(), t}
	p.MustEvalOnNewDocument(`window.faults = [];
		for (const kind of ["error", "unhandledrejection", "securitypolicyviolation"])
			addEventListener(kind, (e) => faults.push(String(e.message ?? e.reason ?? e.violatedDirective)));`)
	p.MustNavigate(url)
	p.await(`document.body?.dataset.state === "running"`)
	return p
}

// await waits until a JavaScript expression is true.
func (p browserPage) await(expression string) {
	p.t.Helper()
	eventually(p.t, expression, func() bool { return p.MustEval("() => Boolean(" + expression + ")").Bool() })
}

// awaitValue waits until a fader reads as given, and the program has the same value.
func (p browserPage) awaitValue(name, text string, value float64) {
	p.t.Helper()
	p.await(fmt.Sprintf(`values.%s === %g && $(%[1]q).getAttribute("aria-valuetext") === %[3]q`, name, value, text))
}

// screenshot saves a picture in the folder that VIBFX_SCREENSHOTS names, if it is set.
func (p browserPage) screenshot(name string) {
	if dir := os.Getenv("VIBFX_SCREENSHOTS"); dir != "" {
		p.MustScreenshot(filepath.Join(dir, name+".png"))
	}
}

// centre scrolls an element into the middle of the screen and gives its place.
func (p browserPage) centre(selector string) (x, y, width float64) {
	box := p.MustEval(`(selector) => {
		const element = document.querySelector(selector);
		element.scrollIntoView({block: "center"});
		return element.getBoundingClientRect().toJSON();
	}`, selector)
	return box.Get("x").Num() + box.Get("width").Num()/2, box.Get("y").Num() + box.Get("height").Num()/2, box.Get("width").Num()
}

func (p browserPage) tap(selector string) {
	x, y, _ := p.centre(selector)
	p.Touch.MustTap(x, y)
}

// swipe draws a finger from the middle of an element, by shares of its width.
func (p browserPage) swipe(selector string, across, down float64) {
	x, y, width := p.centre(selector)
	p.Touch.MustStart(&proto.InputTouchPoint{X: x, Y: y})
	for _, share := range []float64{0.25, 0.5, 0.75, 1} {
		p.Touch.MustMove(&proto.InputTouchPoint{X: x + share*across*width, Y: y + share*down*width})
	}
	p.Touch.MustEnd()
}

func TestPanelInABrowser(t *testing.T) {
	t.Parallel()
	tool(t, "chromium")
	j := startJACK(t)
	foot := j.pedalMaker()("footboard")
	phrase := synth.Demo().Render(22050, synth.DemoSeconds)
	gain := 0.6 / slices.Max(phrase) // so that 12 dB more is sure to clip
	for i := range phrase {
		phrase[i] *= gain
	}
	l := j.live("--panel", "127.0.0.1:0", "--midi", "foot", "--play", liveFile(t, 22050, phrase))
	url := l.panelURL()
	p := openPanel(t, url+"?token=kept", 6*patience) // loopback needs none, but the page must pass it on
	p.MustSetViewport(1440, 900, 1, false)

	for _, param := range effect.Params() {
		p.await(fmt.Sprintf(`$(%q).getAttribute("aria-label").toLowerCase() === %[1]q`, param))
	}
	p.await(`/^[A-G]♯?\d$/.test($("note").textContent) && $("rate-in").textContent > 4`)
	// The three lines, each by its colour.
	p.await(`["58a6e8", "ffb347", "c5cad6"].every((hex) => {
		const {data} = trace.pen.getImageData(0, 0, $("trace").width, $("trace").height);
		const rgb = hex.match(/../g).map((h) => parseInt(h, 16));
		let pixels = 0;
		for (let i = 0; i < data.length; i += 4) pixels += data[i + 3] > 99 && rgb.every((v, c) => Math.abs(data[i + c] - v) < 9);
		return pixels > 30;
	})`)

	// Every note that is drawn lies within the frame.
	if outside := p.MustEval(`async () => {
		let outside = 0;
		for (const until = trace.count + 150; trace.count < until; await new Promise(requestAnimationFrame))
			for (let i = Math.ceil(trace.head - trace.shown); i <= trace.head; i++)
				outside += trace.inNote(i) && Math.abs(trace.at(i, 2) - trace.centre) > trace.reach;
		return outside;
	}`).Int(); outside > 0 {
		t.Errorf("%d points of the trace were out of its frame", outside)
	}

	l.send("udp", "/vibfx/gain", "f", "12")
	p.await(`$("peak-out").matches(".clipped") && !$("peak-in").matches(".clipped") && peakMeters[0].level > -30`)
	p.screenshot("desktop-clipping")
	l.send("udp", "/vibfx/gain", "f", "0")
	l.send("udp", "/vibfx/preset", "s", "pop")
	p.await(`document.querySelector("#presets [aria-pressed=true]")?.value === "pop"`)
	p.await(`document.documentElement.scrollHeight === innerHeight`)
	p.await(`[...document.querySelectorAll("button, .fader, .choice label, canvas")].every((e) => {
		const box = e.getBoundingClientRect();
		return e.contains(document.elementFromPoint(box.x + box.width / 2, box.y + box.height / 2));
	})`)
	p.screenshot("desktop")
	l.send("udp", "/vibfx/rate", "f", "7")
	p.awaitValue("rate", "7.0 Hz", 7)
	p.await(`!document.querySelector("#presets [aria-pressed=true]")`)

	usePanelByKeyboardAndMouse(p)
	usePanelsDialogs(p, foot)
	usePanelByTouch(p)

	foot.unplug()
	j.stop()
	p.await(`$("alert").textContent.includes("device is gone")`)
	p.screenshot("phone-lost")
	l.expect(`Waiting for the device`)
	j.start(jackRate)
	p.await(`document.body.dataset.state === "running" && !$("alert").textContent`)
	p.awaitValue("extent", "147 cents", 147)
	p.await(`$("presets").lastChild.value === "bridge & verse"`)

	l.end(os.Interrupt)
	p.await(`document.body.dataset.state === "offline"`)
	strange := p.MustEval(`(url) => [stream.url, ...performance.getEntriesByType("resource").map((r) => r.name)]
		.filter((name) => !name.startsWith(url) || !name.endsWith("?token=kept")).concat(faults)`, url).Arr()
	if len(strange) > 0 {
		t.Errorf("errors, or requests to elsewhere or without the token: %v", strange)
	}
}

func TestPanelAndStatusLineTellOfAWithheldVibrato(t *testing.T) {
	t.Parallel()
	tool(t, "chromium")
	mix := make([]float32, 4*jackRate) // a note, with a chord in the microphone too
	for hz, gain := range map[float64]float32{349: 1, 196: 0.35, 261.6: 0.35, 493.9: 0.35} {
		for i, x := range (synth.Voice{Pitch: synth.Constant(hz), Timbre: synth.Bowed}).Render(jackRate, 4) {
			mix[i] += gain * x
		}
	}
	l := startJACK(t).live("--panel", "127.0.0.1:0", "--play", liveFile(t, jackRate, mix))
	p := openPanel(t, l.panelURL(), 3*patience)
	p.MustSetViewport(375, 635, 2, true)
	p.await(`$("notice").textContent.includes("withheld: a chord")`)
	p.screenshot("phone-withheld")
	l.await("vibrato withheld: a chord")
	l.send("udp", "/vibfx/preset", "s", "straight") // which asks for none
	p.await(`!$("notice").textContent`)
}

func usePanelByKeyboardAndMouse(p browserPage) {
	p.MustElement("#strip").MustFocus()
	p.Keyboard.MustType(input.Tab, input.ArrowRight, input.ArrowRight)
	p.awaitValue("rate", "7.2 Hz", 7.2)
	p.screenshot("desktop-keyboard")
	p.Keyboard.MustType(input.Tab, input.End)
	p.awaitValue("extent", "200 cents", 200)
	p.Keyboard.MustType(input.Delete)
	p.awaitValue("extent", "40 cents", 40)
	p.MustElement(`#shape [value=sine]`).MustClick()
	p.Keyboard.MustType(input.ArrowRight, input.KeyB)
	p.await(`values.shape === 1 && values.bypass === 1 && $("bypass").ariaPressed === "true"`)
	p.await(`$("bypass-state").textContent === "Bypassed" && $("state").textContent === "Bypassed"`)
	p.screenshot("desktop-bypassed")
	p.Keyboard.MustType(input.KeyB)
	p.await(`values.bypass === 0`)

	x, y, _ := p.centre("#delay")
	p.Mouse.MustMoveTo(x, y).MustClick(proto.InputMouseButtonLeft)
	p.awaitValue("delay", "1000 ms", 1000)
}

func usePanelsDialogs(p browserPage, foot pedal) {
	p.MustElement("#save").MustClick()
	p.MustElement("dialog input").MustInput("pop").MustType(input.Enter)
	p.await(`document.querySelector("dialog [type=submit]").textContent === "Replace"`)
	p.screenshot("desktop-save")
	p.MustElement("dialog input").MustSelectAllText().MustType(input.KeyB, input.KeyR).MustInput("idge & verse").MustType(input.Enter)
	p.await(`!document.querySelector("dialog") && document.querySelector("#presets [aria-pressed=true]")?.value === "bridge & verse" && !values.bypass`)

	p.await(`midiState?.ports.length`)
	p.MustElement("#midi").MustClick()
	p.MustElement("dialog select").MustSelect("Formant")
	p.MustElement("dialog [type=submit]").MustClick()
	p.await(`midiState.learning === "formant"`)
	foot.send("b00410")
	p.await(`document.querySelector("dialog .routes").textContent.includes("controller 4 on channel 1")`)
	p.screenshot("desktop-midi")
	p.Keyboard.MustType(input.Escape)
	foot.send("b0047f")
	p.awaitValue("formant", "100 %", 1)
	foot.send("c000", "c00b")
	p.awaitValue("formant", "0 %", 0)
	p.awaitValue("rate", "7.2 Hz", 7.2)
}

func usePanelByTouch(p browserPage) {
	if err := (proto.EmulationSetTouchEmulationEnabled{Enabled: true}).Call(p); err != nil {
		p.t.Fatal(err)
	}
	for _, size := range [][2]int{{320, 568}, {375, 635}, {844, 390}, {820, 1180}, {390, 844}} {
		p.MustSetViewport(size[0], size[1], 2, true)
		p.await(fmt.Sprintf(`innerWidth === %d && document.documentElement.scrollWidth === innerWidth`, size[0]))
		p.await(`[...document.querySelectorAll("button, input")].every((e) => e.offsetHeight >= 44 && e.offsetWidth >= 34)`)
		p.MustEval(`() => scrollTo(0, 0)`)
		p.screenshot(fmt.Sprintf("touch-%dx%d", size[0], size[1]))
		p.await(`["#strip", "#rate", "#extent", "#trace", "#presets [value=synth]"].every((selector) =>
			document.querySelector(selector).getBoundingClientRect().bottom <= $("actions").getBoundingClientRect().top)`)
		p.await(`$("bypass").getBoundingClientRect().bottom <= innerHeight`)
	}
	p.tap(`#presets [value=opera]`)
	p.awaitValue("extent", "97 cents", 97)
	p.tap(`#sync [value="1/16"]`)
	p.await(`values.sync === 4`)

	p.MustEval(`() => playBlankVideo()`) // as where there is no wake lock
	p.await(`!$("awake").paused && $("awake").videoWidth > 0`)

	// Bypass answers at once after a flick.
	p.swipe("#extent", 0.25, 0)
	p.tap("#bypass")
	p.await(`values.bypass === 1`)
	p.awaitValue("extent", "147 cents", 147)

	// Neither a stray touch nor a scroll moves a fader.
	p.tap("#gain")
	p.screenshot("phone-bypassed")
	p.swipe("#gain", 0.04, 0.3)
	p.tap("#bypass")
	p.await(`values.bypass === 0`)
	p.awaitValue("gain", "0.0 dB", 0)
}

func (l liveRun) panelURL() string {
	_, rest, _ := strings.Cut(l.String(), "Panel    ")
	url, _, _ := strings.Cut(rest, "\n")
	return url
}

func TestPanelRefusesOtherSites(t *testing.T) {
	t.Parallel()
	url := startJACK(t).live("--panel=0").panelURL()
	if !strings.HasPrefix(url, "http://127.0.0.1:") {
		t.Fatalf("a port alone is served at %q", url)
	}
	for _, c := range []struct {
		host, origin string
		status       int
	}{{"", "", http.StatusNoContent}, {"site.example", "", http.StatusForbidden}, {"", "http://site.example", http.StatusForbidden}} {
		request, err := http.NewRequestWithContext(t.Context(), http.MethodPost, url+"set/bypass", strings.NewReader("on"))
		if err != nil {
			t.Fatal(err)
		}
		request.Host = c.host
		request.Header.Set("Origin", c.origin)
		reply, err := http.DefaultClient.Do(request)
		if err != nil {
			t.Fatal(err)
		}
		if _ = reply.Body.Close(); reply.StatusCode != c.status {
			t.Errorf("%+v: status %d", c, reply.StatusCode)
		}
	}
}
