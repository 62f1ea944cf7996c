package jack

import (
	"slices"
	"strings"
	"testing"
)

// A fakeServer holds each port's peers.
type fakeServer struct {
	ports map[string][]string
	left  []string
}

func (s *fakeServer) Left() (clients []string) {
	clients, s.left = s.left, nil
	return clients
}

func (s *fakeServer) Peers(port string) ([]string, bool) {
	peers, ok := s.ports[port]
	return peers, ok
}

func (s *fakeServer) Connect(a, b string) bool {
	s.ports[a], s.ports[b] = append(s.ports[a], b), append(s.ports[b], a)
	return true
}

// do takes a step: a look, or a port that is unplugged, leaves, joins or connects itself to in_1.
func (s *fakeServer) do(step string, b *Patchbay) {
	verb, port, _ := strings.Cut(step, " ")
	switch verb {
	case "look":
		b.Look()
	case "join":
		s.ports[port] = nil
	case "patch":
		s.Connect(port, "v:in_1")
	default:
		for _, peer := range s.ports[port] {
			s.ports[peer] = slices.DeleteFunc(slices.Clone(s.ports[peer]), func(p string) bool { return p == port })
		}
		if s.ports[port] = nil; verb == "leave" {
			delete(s.ports, port)
			s.left = append(s.left, strings.Split(port, ":")[0])
		}
	}
}

func TestPatchbay(t *testing.T) {
	for steps, want := range map[string]string{
		"leave mic:1, look, join mic:1":               "mic:1 desk:1, Lost The",
		"leave mic:1, join mic:1":                     "mic:1 desk:1, Lost The", // between two looks
		"unplug mic:1, look, leave mic:1, join mic:1": "mic:1 desk:1, Lost The",
		"leave desk:1, look, join desk:1":             "mic:1 desk:1, Lost The",
		"leave mic:1":                                 "desk:1, Lost",
		"unplug mic:1":                                "desk:1, ", // on purpose
		"leave mic:1, look, join mic:1, patch mic:1":  "desk:1, Lost",
	} {
		s := &fakeServer{ports: map[string][]string{"v:in_1": nil}}
		s.Connect("mic:1", "v:in_0")
		s.Connect("v:out_0", "desk:1")
		var said []string
		b := NewPatchbay(s, []string{"v:in_0", "v:in_1"}, []string{"v:out_0"}, func(line string) { said = append(said, strings.Fields(line)[0]) })
		for step := range strings.SplitSeq(steps+strings.Repeat(", look", 2*graceLooks), ", ") {
			s.do(step, b)
		}
		if got := strings.Join(slices.Concat(s.ports["v:in_0"], s.ports["v:out_0"]), " ") + ", " + strings.Join(said, " "); got != want {
			t.Errorf("%s: got %q, want %q", steps, got, want)
		}
	}
}
