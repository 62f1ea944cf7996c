package control

import (
	"net"
	"time"

	"github.com/vibfx/vibfx/internal/format/osc"
)

const (
	feedbackInterval = 34 * time.Millisecond // just under 30 Hz
	meterRepeatTicks = 30                    // a still meter is sent about once a second, as a sign of life
)

// sendFeedback sends every value, and then those that change, until the server closes.
func (s *Server) sendFeedback() {
	endpoints := newEndpoints()
	sent := make([]osc.Arg, len(endpoints))
	var packet []byte
	tick := time.NewTicker(feedbackInterval)
	defer tick.Stop()
	for n := 0; ; n++ {
		for i := range endpoints {
			e := &endpoints[i]
			if e.isButton() {
				continue
			}
			value := e.read(s.dispatcher.console)
			if value == sent[i] && (e.kind != meterKind || n%meterRepeatTicks != 0) {
				continue
			}
			// What could not be sent, as while the network is down, is tried again.
			if packet = osc.Append(packet[:0], e.address, value); writeDatagram(s.feedback, packet) == nil {
				sent[i] = value
			}
		}
		select {
		case <-tick.C:
		case <-s.closing:
			return
		}
	}
}

// writeDatagram tries twice, because a write that reports that an earlier
// datagram found no listener sends nothing itself.
func writeDatagram(conn *net.UDPConn, packet []byte) error {
	_, err := conn.Write(packet)
	if err != nil {
		_, err = conn.Write(packet)
	}
	return err
}
