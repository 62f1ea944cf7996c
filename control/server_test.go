package control

import (
	"bufio"
	"bytes"
	"errors"
	"io"
	"math/rand/v2"
	"net"
	"net/netip"
	"os"
	"os/exec"
	"runtime"
	"slices"
	"strconv"
	"strings"
	"testing"
	"time"

	"github.com/vibfx/vibfx/effect"
	"github.com/vibfx/vibfx/internal/format/osc"
)

// patience is long, for a busy machine; no passing test waits it out.
const patience = 30 * time.Second

func must[T any](v T, err error) T {
	if err != nil {
		panic(err)
	}
	return v
}

func serve(t testing.TB, config ServerConfig) (*Console, *Server) {
	t.Helper()
	c := newTestConsole()
	config.Addr = ":0"
	s := must(Listen(c, config))
	t.Cleanup(func() { s.Close() })
	return c, s
}

func dial(t testing.TB, network string, s *Server) net.Conn {
	t.Helper()
	conn := must(net.Dial(network, s.Addr().String()))
	t.Cleanup(func() { conn.Close() })
	_ = conn.SetDeadline(time.Now().Add(patience))
	return conn
}

func packet(text string) []byte {
	m := message(text)
	return osc.Append(nil, m.Address, m.Args...)
}

func eventually(t *testing.T, c *Console, param effect.Param, want float64) {
	t.Helper()
	for start := time.Now(); c.Get(param) != want; time.Sleep(2 * time.Millisecond) {
		if time.Since(start) > patience {
			t.Fatalf("%s is %g, want %g", param, c.Get(param), want)
		}
	}
}

// awaitDatagram reads until a message comes.
func awaitDatagram(t *testing.T, conn net.Conn, want string) {
	t.Helper()
	for b := make([]byte, 1024); ; {
		n, err := conn.Read(b)
		if err != nil {
			t.Fatalf("waiting for %s: %v", want, err)
		}
		if decoded(b[:n]) == want {
			return
		}
	}
}

// watch returns a pipe to write to, and a function that reads it up to a line that holds some text.
func watch(t *testing.T) (*os.File, func(string)) {
	r, w, err := os.Pipe()
	if err != nil {
		t.Fatal(err)
	}
	t.Cleanup(func() { r.Close(); w.Close() })
	_ = r.SetDeadline(time.Now().Add(patience))
	lines := bufio.NewScanner(r)
	return w, func(want string) {
		t.Helper()
		var seen []string
		for lines.Scan() {
			if seen = append(seen, lines.Text()); strings.Contains(lines.Text(), want) {
				return
			}
		}
		t.Fatalf("no line holds %q in %q", want, seen)
	}
}

func TestQueriesOverEachTransport(t *testing.T) {
	_, s := serve(t, ServerConfig{})
	if !s.Addr().Addr().IsLoopback() {
		t.Errorf("listens on %v", s.Addr())
	}
	udp := dial(t, "udp", s)
	must(udp.Write(osc.Bundle(osc.Immediately, packet("/vibfx/rate 7"), packet("/vibfx/rate"))))
	awaitDatagram(t, udp, "/vibfx/rate 7")
	for _, framing := range []osc.Framing{osc.LengthPrefix, osc.SLIP} {
		tcp := dial(t, "tcp", s)
		must(tcp.Write(framing.Append(framing.Append(nil, packet("/vibfx/gain -2")), packet("/vibfx/gain")))) // -2 starts with SLIP's end byte
		stream := must(osc.NewStream(tcp))
		if got := decoded(must(stream.Next())); got != "/vibfx/gain -2" || stream.Framing != framing {
			t.Errorf("framing %d: got %s in framing %d", framing, got, stream.Framing)
		}
	}
}

func TestFeedbackFollowsAPreset(t *testing.T) {
	desk := must(net.ListenUDP("udp", &net.UDPAddr{IP: net.IPv4(127, 0, 0, 1)}))
	defer desk.Close()
	_ = desk.SetDeadline(time.Now().Add(patience))
	c, s := serve(t, ServerConfig{Feedback: desk.LocalAddr().String()})
	awaitDatagram(t, desk, "/vibfx/meter/level -120")
	if err := c.SelectPreset("opera"); err != nil {
		t.Fatal(err)
	}
	awaitDatagram(t, desk, "/vibfx/extent 97")
	awaitDatagram(t, desk, "/vibfx/extent/norm 0.485")
	must(dial(t, "udp", s).Write(packet("/vibfx/tempo")))
	awaitDatagram(t, desk, "/vibfx/tempo 120")
	if _, err := s.dialFeedback(s.Addr().String()); err == nil {
		t.Error("feedback to the server itself is taken")
	}
}

func TestLibloBothWays(t *testing.T) {
	if _, err := exec.LookPath("oscdump"); err != nil {
		t.Skip("liblo's tools are not installed")
	}
	probe := must(net.ListenUDP("udp", &net.UDPAddr{IP: net.IPv4(127, 0, 0, 1)}))
	port := strconv.Itoa(probe.LocalAddr().(*net.UDPAddr).Port)
	probe.Close()
	out, await := watch(t)
	dump := exec.Command("oscdump", "-L", port)
	dump.Stdout = out
	if err := dump.Start(); err != nil {
		t.Fatal(err)
	}
	defer func() { _, _ = dump.Process.Kill(), dump.Wait() }()
	_, s := serve(t, ServerConfig{Feedback: ":" + port})
	await("/vibfx/meter/level f -120")
	for _, c := range [][]string{
		{"udp", "/vibfx/rate", "d", "6.5", "/vibfx/rate f 6.500000"},
		{"tcp", "/vibfx/shape", "s", "saw", "/vibfx/shape i 3"},
		{"tcp", "/vibfx/preset", "h", "4", `/vibfx/preset s "opera"`},
	} {
		must(exec.Command("oscsend", "osc."+c[0]+"://"+s.Addr().String(), c[1], c[2], c[3]).Output())
		await(c[4])
	}
}

func TestMonitorSaysWhatBecameOfEachMessage(t *testing.T) {
	out, await := watch(t)
	_, s := serve(t, ServerConfig{Monitor: out})
	udp := dial(t, "udp", s)
	for want, p := range map[string][]byte{
		"/vibfx/rate 99 -> rate = 12 Hz":                       packet("/vibfx/rate 99"),
		`ignored: no such address; did you mean "/vibfx/rate"`: packet("/vibfx/rtae 1"),
		`unknown preset "opra"; did you mean "opera"?`:         packet("/vibfx/preset opra"),
		"ignored: a button's release":                          packet("/vibfx/retrigger 0"),
		"-> answered /vibfx/tempo 120":                         packet("/vibfx/tempo"),
		`neither a message nor a bundle, in the packet "hi"`:   []byte("hi"),
		"check the sender's clock":                             osc.Bundle(osc.At(time.Now().Add(time.Hour)), packet("/vibfx/rate 1")),
	} {
		must(udp.Write(p))
		await(want)
	}
}

func TestAllow(t *testing.T) {
	out, await := watch(t)
	c, s := serve(t, ServerConfig{Monitor: out, Allow: []netip.Prefix{netip.MustParsePrefix("192.0.2.0/24")}})
	must(dial(t, "udp", s).Write(packet("/vibfx/rate 1")))
	await("not allowed")
	if _, err := dial(t, "tcp", s).Read(make([]byte, 1)); !errors.Is(err, io.EOF) || c.Get(effect.Rate) == 1 {
		t.Errorf("a stranger got in: %v, rate %g", err, c.Get(effect.Rate))
	}
	c, s = serve(t, ServerConfig{Allow: []netip.Prefix{netip.MustParsePrefix("127.0.0.0/8")}})
	must(dial(t, "udp", s).Write(packet("/vibfx/rate 1")))
	eventually(t, c, effect.Rate, 1)
}

func TestTimeTagsWait(t *testing.T) {
	c, s := serve(t, ServerConfig{})
	due := time.Now().Add(200 * time.Millisecond)
	udp := dial(t, "udp", s)
	must(udp.Write(osc.Bundle(osc.Immediately,
		osc.Bundle(osc.At(due.Add(-time.Hour)), packet("/vibfx/extent 1")),
		osc.Bundle(osc.At(due), packet("/vibfx/rate 2"), packet("/vibfx/rate 3"), packet("/vibfx/rate")))))
	eventually(t, c, effect.Extent, 1)
	awaitDatagram(t, udp, "/vibfx/rate 3")
	if early := time.Until(due); early > time.Millisecond {
		t.Errorf("came %v early", early)
	}
}

func TestScheduleKeepsOrderAndLimits(t *testing.T) {
	var s schedule
	now := time.Now()
	add := func(n int, wait time.Duration) error {
		return s.add(osc.Message{Args: []osc.Arg{osc.Int(n)}, Time: osc.At(now.Add(wait))}, nil, now, wait)
	}
	if add(0, maxAhead+time.Millisecond) == nil {
		t.Error("took a message too far ahead")
	}
	for n := range maxWaiting + 1 {
		if err := add(n, time.Duration(2-n%2)*time.Second); (err != nil) != (n == maxWaiting) {
			t.Fatalf("message %d: %v", n, err)
		}
	}
	var got []float64
	s.release(now.Add(time.Second), func(m osc.Message, _ *peer) { got = append(got, m.Args[0].Number) })
	if len(got) != maxWaiting/2 || got[0] != 1 || !slices.IsSorted(got) || len(s.waiting) != maxWaiting/2 {
		t.Errorf("released %v", got)
	}
}

const burstSize = 50_000

// burst sweeps the extent, ends on 123.5, and asks for it.
func burst(framing osc.Framing) (b []byte) {
	for i := range burstSize - 1 {
		b = framing.Append(b, osc.Append(nil, "/vibfx/extent", osc.Int(i%100)))
	}
	return framing.Append(framing.Append(b, packet("/vibfx/extent 123.5")), packet("/vibfx/extent"))
}

func liveHeap() int64 {
	var m runtime.MemStats
	runtime.GC()
	runtime.ReadMemStats(&m)
	return int64(m.HeapAlloc)
}

func TestBurstEndsOnTheLastValue(t *testing.T) {
	stuck, out := io.Pipe() // a terminal that has stopped
	defer stuck.Close()
	c, s := serve(t, ServerConfig{Monitor: out})
	p := must(effect.New(effect.Config{SampleRate: 48000, Channels: 1}))
	c.Attach(p)
	before := liveHeap()
	for _, framing := range []osc.Framing{osc.LengthPrefix, osc.SLIP} {
		tcp := dial(t, "tcp", s)
		must(tcp.Write(burst(framing)))
		if got := decoded(must(must(osc.NewStream(tcp)).Next())); got != "/vibfx/extent 123.5" || p.Get(effect.Extent) != 123.5 {
			t.Errorf("ended on %s, and the effect has %g", got, p.Get(effect.Extent))
		}
	}
	if grown := liveHeap() - before; grown > 2<<20 {
		t.Errorf("the heap grew by %d bytes", grown)
	}

	// The audio thread cannot have waited: it runs with every lock here held.
	s.mu.Lock()
	c.mu.Lock()
	block := make([]float32, 4800)
	p.Process(block, block)
	c.mu.Unlock()
	s.mu.Unlock()
}

func BenchmarkBurst(b *testing.B) {
	_, s := serve(b, ServerConfig{})
	data := burst(osc.LengthPrefix)
	b.ReportAllocs()
	for b.Loop() {
		tcp := dial(b, "tcp", s)
		must(tcp.Write(data))
		must(must(osc.NewStream(tcp)).Next())
	}
}

func TestBadClientsStopNothing(t *testing.T) {
	c, s := serve(t, ServerConfig{})
	performer := dial(t, "tcp", s)
	must(performer.Write(osc.SLIP.Append(nil, packet("/vibfx/delay 1"))))
	eventually(t, c, effect.Delay, 1)

	for range 2 * maxConnections {
		dial(t, "tcp", s)
	}
	noise := make([]byte, 3*osc.MaxPacket)
	must(rand.NewChaCha8([32]byte{}).Read(noise))
	neverReads := bytes.Repeat(osc.SLIP.Append(nil, packet("/vibfx/state")), 2000)
	for _, data := range [][]byte{append([]byte{0xc0}, noise...), {0, 0xff, 0xff, 0xff}, []byte("GET / HTTP/1.1\r\n"), neverReads} {
		_, _ = dial(t, "tcp", s).Write(data)
	}
	udp := dial(t, "udp", s)
	for _, data := range [][]byte{{}, noise[:1000], packet("/v/["), []byte("#bundle\x00"), packet("/vibfx/rate 2")} {
		must(udp.Write(data))
	}
	eventually(t, c, effect.Rate, 2)
	must(performer.Write(osc.SLIP.Append(nil, packet("/vibfx/delay 2"))))
	eventually(t, c, effect.Delay, 2)
	must(dial(t, "tcp", s).Write(osc.SLIP.Append(nil, packet("/vibfx/delay 3"))))
	eventually(t, c, effect.Delay, 3)
}

func TestPortInUse(t *testing.T) {
	c, s := serve(t, ServerConfig{})
	if _, err := Listen(c, ServerConfig{Addr: s.Addr().String()}); err == nil || !strings.Contains(err.Error(), s.Addr().String()) {
		t.Errorf("got %v", err)
	}
}
