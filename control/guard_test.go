package control

import (
	"net"
	"strings"
	"testing"
	"time"

	"github.com/vibfx/vibfx/effect"
	"github.com/vibfx/vibfx/internal/format/osc"
)

func TestGuardKeepsValuesAndLimitsGain(t *testing.T) {
	short := strings.NewReplacer("name", "/track/1/fx/1/name", "gain", "/track/1/fx/1/fxparam/14/value", "bypass", "/track/1/fx/1/fxparam/15/value")
	cases := map[string]string{}
	for messages, want := range map[string]string{
		"name vibfx; bypass 1; name ''; bypass 0; name vibfx": "bypass=off", // a change of song
		"name EQ; gain 1; gain 0.5; name vibfx":               "gain=-6",
		"name EQ; gain 1":                                     "",
		"gain 1":                                              "",
		"gain 0.5":                                            "gain=-6",
		"gain 0.5; gain 1":                                    "gain=0",
		"gain 1; name vibfx":                                  "gain=12",
		"gain 1; name EQ":                                     "",
		"name vibfx; gain 1":                                  "gain=12",
	} {
		cases[short.Replace(messages)] = want
	}
	cases["/vibfx/gain 3; "+short.Replace("gain 1")] = "gain=3"
	checkOutcomes(t, cases, loadMap(t, "reaper"))

	checkOutcomes(t, map[string]string{"/text 9dB; /button 1": "gain=0"}, must(parseMap("f", `
		guard = { address = "/name", contains = "vibfx" }
		route = [{ address = "/text", parameter = "gain" }, { address = "/button", parameter = "gain", value = 6 }]`)))
}

func TestBitwigsOtherPagesChangeNothing(t *testing.T) {
	c, s := serve(t, ServerConfig{Maps: []*Map{loadMap(t, "bitwig")}})
	daw := dial(t, "udp", s)
	turnTo := func(page, value string) {
		must(daw.Write(osc.Bundle(osc.Immediately, packet("/device/param/3/value "+value), packet("/device/page/selected/name "+page))))
		must(daw.Write(packet("/vibfx/extent")))
	}
	must(daw.Write(packet("/device/name vibfx")))
	turnTo("vibfx", "127")
	awaitDatagram(t, daw, "/vibfx/extent 200")
	turnTo("Filter", "0")
	awaitDatagram(t, daw, "/vibfx/extent 200")
	must(daw.Write(packet("/device/page/selected/name vibfx"))) // its knob is at 0 too, so that is not sent again
	eventually(t, c, effect.Extent, 0)
}

func TestBitwigsPageNeedsOurNameOnlyIfOneHasIt(t *testing.T) {
	const onFilterPage = "/device/name vibfx; /device/page/1/name Filter; /device/page/selected/name Filter; "
	checkOutcomes(t, map[string]string{
		onFilterPage + "/device/param/3/value 127":                            "extent=200", // as 0.1.0 had it set up
		onFilterPage + "/device/page/2/name vibfx; /device/param/3/value 127": "",
		"/device/name EQ; /device/page/1/name vibfx; /device/param/3/value 0": "",
	}, loadMap(t, "bitwig"))
}

func TestRefreshAsksEachDAWInItsOwnWords(t *testing.T) {
	daw := must(net.ListenUDP("udp", &net.UDPAddr{IP: net.IPv4(127, 0, 0, 1)}))
	defer daw.Close()
	_ = daw.SetDeadline(time.Now().Add(patience))
	for name, want := range map[string]string{
		"reaper": "/action/41743", "bitwig": "/refresh", "ardour": "/set_surface/feedback 8192", "testdata/version2.toml": "/send/all 1",
	} {
		_, s := serve(t, ServerConfig{Maps: []*Map{loadMap(t, "testdata/version1.toml"), loadMap(t, name)}})
		if err := s.Refresh("", daw.LocalAddr().(*net.UDPAddr).Port); err != nil {
			t.Fatal(err)
		}
		awaitDatagram(t, daw, want)
	}
}
