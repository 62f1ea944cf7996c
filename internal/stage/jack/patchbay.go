// Package jack watches the connections of a JACK server, and makes again those
// that were lost because a client went and came back. It loads libjack at run
// time, so the program starts without it. No sound passes through it.
package jack

import (
	"fmt"
	"slices"
	"strings"
)

// A Server is what a [Patchbay] needs of a JACK server.
type Server interface {
	Left() (clients []string)
	Peers(port string) (peers []string, exists bool)
	Connect(source, sink string) bool
}

// graceLooks is how long after a connection has gone its client may still
// leave. If it stays, someone has undone the connection on purpose.
const graceLooks = 8

// A Patchbay keeps a client's connections: every source of its inputs, and the
// sinks that its outputs had at the start.
type Patchbay struct {
	server  Server
	inputs  []string
	say     func(line string)
	patches []*patch
	looks   int
}

type patch struct {
	own, peer   string // ports
	isSource    bool   // the peer is
	first, last int    // looks at which it was seen connected
	gone        bool   // the peer has left
	back        bool   // and was there again at the last look
}

// NewPatchbay notes the connections of these ports. say is told of each loss and return.
func NewPatchbay(s Server, inputs, outputs []string, say func(line string)) *Patchbay {
	b := &Patchbay{server: s, inputs: inputs, say: say}
	b.note(outputs, false)
	b.note(inputs, true)
	return b
}

func (b *Patchbay) note(ports []string, areInputs bool) {
	for _, own := range ports {
		peers, _ := b.server.Peers(own)
		for _, peer := range peers {
			if !slices.ContainsFunc(b.patches, func(p *patch) bool { return p.own == own && p.peer == peer }) {
				b.patches = append(b.patches, &patch{own: own, peer: peer, isSource: areInputs, first: b.looks, last: b.looks})
			}
		}
	}
}

// Look is called a few times a second.
func (b *Patchbay) Look() {
	b.looks++
	left := b.server.Left()
	b.note(b.inputs, true)
	b.patches = slices.DeleteFunc(slices.Clone(b.patches), func(p *patch) bool { return !b.tend(p, left) })
}

// tend reports whether the patch is still wanted.
func (b *Patchbay) tend(p *patch, left []string) bool {
	role, source, sink := "output", p.own, p.peer
	if p.isSource {
		role, source, sink = "source", p.peer, p.own
	}
	peers, exists := b.server.Peers(p.peer)
	client, _, _ := strings.Cut(p.peer, ":")
	switch {
	case slices.Contains(peers, p.own):
	case !p.gone && exists && !slices.Contains(left, client):
		return b.looks-p.last < graceLooks
	case !p.gone:
		p.gone = true
		b.say(fmt.Sprintf("Lost the JACK %s %q. It will be connected again when it returns.", role, p.peer))
		return true
	case !exists || !p.back: // a client that connects itself is given the time to
		p.back = exists
		return true
	case b.isNewlyPatched(p):
		return false
	case !b.server.Connect(source, sink): // it may not be active yet
		return true
	}
	if p.gone {
		b.say(fmt.Sprintf("The JACK %s %q is back, and connected to %s.", role, p.peer, p.own))
	}
	p.last, p.gone, p.back = b.looks, false, false
	return true
}

// isNewlyPatched tells whether p's peer has come back on another of our ports.
func (b *Patchbay) isNewlyPatched(p *patch) bool {
	return slices.ContainsFunc(b.patches, func(q *patch) bool { return q.peer == p.peer && q.first > p.last })
}
