package panel

import (
	"encoding/json"
	"math"
	"net"
	"net/http"
	"net/http/httptest"
	"net/netip"
	"path/filepath"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/vibfx/vibfx/control"
	"github.com/vibfx/vibfx/effect"
	"github.com/vibfx/vibfx/internal/stage/show"
	"github.com/vibfx/vibfx/presets"
)

// singer is a Monitor of a held A4.
type singer struct{}

func (singer) Status() show.Status {
	return show.Status{Meter: effect.Meter{MidlineHz: 440, RateHz: math.NaN(), LevelDB: -18}, Card: show.Card{Name: "a \"card\"\n"}}
}

func (singer) Trace(dst []show.Point, from int64) ([]show.Point, int64) {
	return append(dst, show.Point{Hz: [3]float32{880, 440, 220}, PeakIn: 0.5}, show.Point{}), from + 2
}

func testConfig() Config {
	return Config{Address: "127.0.0.1:0", Console: control.NewConsole(nil, presets.Builtin()), Monitor: singer{}}
}

// serve answers one request in memory, as a server bound to that address would.
func serve(c Config, bound string, r *http.Request) *httptest.ResponseRecorder {
	w := httptest.NewRecorder()
	newGate(netip.MustParseAddr(bound), c.Token).Guard(newHandler(c)).ServeHTTP(w, r)
	return w
}

func TestGate(t *testing.T) {
	for _, c := range []struct {
		bound, url, header, value string
		passes                    bool
	}{
		{"127.0.0.1", "http://127.0.0.1:9138/set/rate", "", "", true},
		{"127.0.0.1", "http://localhost:9138/set/rate", "Origin", "http://localhost:9138", true},
		{"::1", "http://[::1]:9138/set/rate", "Origin", "http://[::1]:9138", true},
		{"127.0.0.1", "http://site.example:9138/set/rate", "Origin", "http://site.example:9138", false},
		{"127.0.0.1", "http://localhost.example:9138/set/rate", "", "", false},
		{"127.0.0.1", "http://localhost:9138/set/rate", "Origin", "http://site.example", false},
		{"127.0.0.1", "http://localhost:9138/set/rate", "Origin", "http://localhost:8080", false},
		{"127.0.0.1", "http://localhost:9138/set/rate", "Origin", "null", false},
		{"127.0.0.1", "http://localhost:9138/set/rate", "Sec-Fetch-Site", "cross-site", false},
		{"0.0.0.0", "http://stage.example:9138/set/rate?token=right", "Origin", "http://stage.example:9138", true},
		{"0.0.0.0", "http://stage.example:9138/set/rate?token=right", "Origin", "http://site.example", false},
		{"0.0.0.0", "http://stage.example:9138/set/rate?token=wrong", "", "", false},
		{"0.0.0.0", "http://localhost:9138/set/rate", "", "", false},
		{"192.0.2.7", "http://192.0.2.7:9138/set/rate?token=", "", "", false},
	} {
		config := testConfig()
		config.Token = "right"
		r := httptest.NewRequest(http.MethodPost, c.url, strings.NewReader("7"))
		if c.header != "" {
			r.Header.Set(c.header, c.value)
		}
		w := serve(config, c.bound, r)
		if changed := config.Console.Get(effect.Rate) == 7; changed != c.passes || (w.Code == http.StatusForbidden) == c.passes {
			t.Errorf("%+v: status %d, changed %v", c, w.Code, changed)
		}
	}
	for _, path := range []string{"/", "/events"} {
		if w := serve(testConfig(), "0.0.0.0", httptest.NewRequest(http.MethodGet, path, nil)); w.Code != http.StatusForbidden {
			t.Errorf("%s without the token: status %d", path, w.Code)
		}
	}
}

func TestTokensAreRandomAndPrinted(t *testing.T) {
	everywhere := netip.MustParseAddrPort("[::]:9138")
	token := newGate(everywhere.Addr(), "").Token
	if len(token) != tokenLength || token == newGate(everywhere.Addr(), "").Token {
		t.Errorf("token %q", token)
	}
	var own []net.Addr
	for _, ip := range []string{"127.0.0.1", "192.0.2.7", "fe80::1"} {
		own = append(own, &net.IPNet{IP: net.ParseIP(ip), Mask: net.CIDRMask(120, 128)})
	}
	got := urls(everywhere, token, own)
	if want := []string{"http://192.0.2.7:9138/?token=" + token, "http://127.0.0.1:9138/?token=" + token}; !slices.Equal(got, want) {
		t.Errorf("got %q, want %q", got, want)
	}
	// A URL of this length is a version 3 code: 29 modules, and the margin.
	if code, err := QRCode(got[0]); err != nil || strings.Count(code, "\n") != 16 || !strings.Contains(code, "  █▀▀▀▀▀█ ") {
		t.Errorf("%v:\n%s", err, code)
	}
}

func TestBadPostsChangeNothing(t *testing.T) {
	c := testConfig()
	for path, bodies := range map[string][]string{
		"/set/rate": {"", "NaN", "99", "fast", strings.Repeat(" ", maxBodyBytes) + "7"},
		"/set/rat":  {"7"},
		"/preset":   {"", "nothing", "./pop.toml"},
	} {
		for _, body := range bodies {
			w := serve(c, "127.0.0.1", httptest.NewRequest(http.MethodPost, "http://localhost"+path, strings.NewReader(body)))
			if w.Code != http.StatusBadRequest || c.Console.Get(effect.Rate) != effect.Rate.Spec().Default {
				t.Errorf("%s %.20q: status %d, rate %g", path, body, w.Code, c.Console.Get(effect.Rate))
			}
		}
	}
}

func TestSavingAPreset(t *testing.T) {
	home := t.TempDir()
	for _, variable := range []string{"HOME", "XDG_CONFIG_HOME", "AppData"} {
		t.Setenv(variable, home)
	}
	c := testConfig()
	c.Console.Set(effect.Gain, -6)
	for _, step := range []struct {
		path, name string
		status     int
	}{
		{"save", " Verse <1 ", http.StatusBadRequest},
		{"save", "", http.StatusBadRequest},
		{"save", filepath.Join(home, "verse"), http.StatusBadRequest},
		{"replace", "verse.toml", http.StatusBadRequest},
		{"save", "\xff", http.StatusBadRequest},
		{"save", "Opera", http.StatusConflict},
		{"save", " Verse 1 ", http.StatusNoContent},
		{"save", "verse 1", http.StatusConflict},
		{"replace", "verse 1", http.StatusNoContent},
	} {
		c.Console.Set(effect.Extent, c.Console.Get(effect.Extent)+1)
		w := serve(c, "127.0.0.1", httptest.NewRequest(http.MethodPost, "http://localhost/preset/"+step.path, strings.NewReader(step.name)))
		if w.Code != step.status {
			t.Errorf("%+v: status %d, %s", step, w.Code, w.Body)
		}
	}
	all, err := presets.List()
	saved := all[len(all)-1]
	if _, hasGain := saved.Values[effect.Gain]; err != nil || len(all) != len(presets.Builtin())+1 || hasGain ||
		saved.Values[effect.Extent] != c.Console.Get(effect.Extent) || c.Console.Preset() != "Verse 1" || len(c.Console.Presets()) != len(all) {
		t.Errorf("saved %+v, %v; the console is at %q", saved, err, c.Console.Preset())
	}
}

func TestFeedSendsChangesOnceAndMakesNoGarbage(t *testing.T) {
	c := testConfig()
	f := newEvents(c).newFeed()
	frame := func() map[string]string {
		events := map[string]string{}
		for event := range strings.SplitSeq(strings.TrimSpace(string(f.next())), "\n\n") {
			name, data, _ := strings.Cut(strings.TrimPrefix(event, "event: "), "\ndata: ")
			if events[name] = data; !json.Valid([]byte(data)) {
				t.Errorf("not JSON: %s", event)
			}
		}
		return events
	}
	if first := frame(); len(first) != 4 || !strings.Contains(first["meter"], `"peak_in_db":-6.02,"peak_out_db":-120.00`) ||
		!strings.Contains(first["meter"], `"trace":[8100.0,6900.0,5700.0,0,0,0]`) {
		t.Errorf("first frame: %v", first)
	}
	if second := frame(); len(second) != 1 {
		t.Errorf("nothing changed, but: %v", second)
	}
	if err := c.Console.SelectPreset("opera"); err != nil {
		t.Fatal(err)
	}
	if third := frame(); !strings.Contains(third["values"], `"preset":"opera"`) {
		t.Errorf("after a preset: %v", third)
	}
	if n := testing.AllocsPerRun(50, func() { f.next() }); n != 0 {
		t.Errorf("%g allocations a frame", n)
	}
}

func TestStreamsAreLimitedAndGivenBack(t *testing.T) {
	s, err := Listen(testConfig())
	if err != nil {
		t.Fatal(err)
	}
	defer s.Close()
	open := func() *http.Response {
		reply, err := http.Get(s.URLs()[0] + "events")
		if err != nil {
			t.Fatal(err)
		}
		t.Cleanup(func() { _ = reply.Body.Close() })
		return reply
	}
	var last *http.Response
	for range maxStreams {
		last = open()
	}
	if extra := open(); last.StatusCode != http.StatusOK || extra.StatusCode != http.StatusServiceUnavailable {
		t.Fatalf("statuses %d and %d", last.StatusCode, extra.StatusCode)
	}
	_ = last.Body.Close()
	for deadline := time.Now().Add(10 * time.Second); open().StatusCode != http.StatusOK; time.Sleep(20 * time.Millisecond) {
		if time.Now().After(deadline) {
			t.Fatal("a closed stream kept its place")
		}
	}

	taken := testConfig()
	taken.Address = s.Address()
	if _, err := Listen(taken); err == nil || !strings.Contains(err.Error(), s.Address()) {
		t.Errorf("on a port in use: %v", err)
	}
}
