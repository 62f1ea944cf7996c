package control

import (
	"errors"
	"fmt"
	"io"
	"net"
	"net/netip"
	"slices"
	"sync"
	"time"

	"github.com/vibfx/vibfx/internal/format/osc"
)

// ServerConfig says where a [Server] listens, and to whom.
type ServerConfig struct {
	// Addr is the HOST:PORT to listen on, over both UDP and TCP. An empty host
	// is 127.0.0.1, and port 0 is any free one.
	Addr string

	// Allow, if not empty, lists the only senders that are heard.
	Allow []netip.Prefix

	// Feedback, if not empty, is a HOST:PORT that gets changed values and
	// meters over UDP, and a copy of every reply.
	Feedback string

	// Maps add foreign addresses. One that they know is not also taken for ours.
	Maps []*Map

	// Monitor, if not nil, gets a line for each message, one to a Write, from a
	// goroutine of its own. Lines are skipped when it falls behind.
	Monitor io.Writer
}

// A Server changes a [Console] as OSC messages ask. Its methods may be called
// from any goroutine.
type Server struct {
	allow    []netip.Prefix
	udp      *net.UDPConn
	tcp      *net.TCPListener
	feedback *net.UDPConn // nil without one
	closing  chan struct{}
	workers  sync.WaitGroup

	timedReplies chan []reply // more than it holds are dropped

	mu         sync.Mutex // never held during I/O
	closed     bool
	decoder    osc.Decoder
	dispatcher dispatcher
	schedule   schedule
	alarm      *time.Timer    // for the head of the schedule
	settling   bool           // held-back values are about to be applied
	clients    map[*peer]bool // over TCP
}

// Listen starts a server, which runs until it is closed.
func Listen(c *Console, config ServerConfig) (*Server, error) {
	s := &Server{allow: slices.Clone(config.Allow), closing: make(chan struct{}), clients: map[*peer]bool{}}
	s.timedReplies = make(chan []reply, maxConnections)
	err := s.bind(config.Addr)
	if err != nil {
		return nil, fmt.Errorf("cannot listen for OSC on %s: %w", config.Addr, plainNetError(err))
	}
	if config.Feedback != "" {
		if s.feedback, err = s.dialFeedback(config.Feedback); err != nil {
			s.closeSockets()
			return nil, fmt.Errorf("cannot send feedback to %s: %w", config.Feedback, plainNetError(err))
		}
	}
	s.dispatcher = newDispatcher(c, config.Maps, newMonitor(config.Monitor))
	s.alarm = time.AfterFunc(maxAhead, s.ring)
	s.workers.Go(s.serveUDP)
	s.workers.Go(s.serveTCP)
	s.workers.Go(s.sendTimedReplies)
	if s.feedback != nil {
		s.workers.Go(s.sendFeedback)
	}
	return s, nil
}

// Addr returns the address that the server listens on.
func (s *Server) Addr() netip.AddrPort { return unmap(s.tcp.Addr().(*net.TCPAddr).AddrPort()) }

// Close stops the server and drops the messages that are waiting. Once it
// returns, the server changes nothing more. Later calls do nothing.
func (s *Server) Close() error {
	s.mu.Lock()
	again := s.closed
	s.closed = true
	s.mu.Unlock()
	if again {
		return nil
	}
	close(s.closing)
	s.alarm.Stop()
	s.closeSockets()
	s.workers.Wait()
	s.dispatcher.monitor.close()
	return nil
}

var errNotAllowed = errors.New("the sender is not allowed")

func (s *Server) allows(p *peer) bool {
	ip := p.addr.Addr().WithZone("")
	if len(s.allow) == 0 || slices.ContainsFunc(s.allow, func(net netip.Prefix) bool { return net.Contains(ip) }) {
		return true
	}
	s.refuse(p, errNotAllowed)
	return false
}

func (s *Server) refuse(from *peer, why error) {
	s.mu.Lock()
	defer s.mu.Unlock()
	if !s.closed {
		s.dispatcher.monitor.refused(from, osc.Message{}, why)
	}
}

// receive does all that a packet asks, with nothing from another in between.
func (s *Server) receive(packet []byte, from *peer) {
	s.mu.Lock()
	if s.closed {
		s.mu.Unlock()
		return
	}
	now, d := time.Now(), &s.dispatcher
	from.heard = now
	s.releaseDue(now)
	if len(d.maps) > 0 {
		_ = s.decoder.Decode(packet, func(m osc.Message) { // the second pass reports any error
			if m.Time.Wait(osc.At(now)) == 0 {
				d.hearNames(m)
			}
		})
	}
	err := s.decoder.Decode(packet, func(m osc.Message) {
		if wait := m.Time.Wait(osc.At(now)); wait == 0 {
			d.dispatch(m, from)
		} else if err := s.schedule.add(m, from, now, wait); err != nil {
			d.monitor.refused(from, m, err)
		} else {
			d.monitor.waiting(from, m, wait)
		}
	})
	if err != nil && d.monitor != nil {
		d.monitor.refused(from, osc.Message{}, fmt.Errorf("%w, in the packet %.32q", err, packet))
	}
	s.setAlarm()
	replies := d.takeReplies()
	s.mu.Unlock()
	s.send(replies)
}

func (s *Server) ring() {
	s.mu.Lock()
	defer s.mu.Unlock()
	if !s.closed {
		s.releaseDue(time.Now())
		s.setAlarm()
	}
}

func (s *Server) setAlarm() {
	if len(s.schedule.waiting) > 0 {
		s.alarm.Reset(time.Until(s.schedule.waiting[0].due))
	}
	if !s.settling && s.dispatcher.owesHeld() {
		s.settling = true
		time.AfterFunc(settleTime, s.settle)
	}
}

// settleTime lets a DAW that has named our device send that device's values,
// so that those held back from the device before it are not heard in passing.
const settleTime = 50 * time.Millisecond

func (s *Server) settle() {
	s.mu.Lock()
	defer s.mu.Unlock()
	if s.settling = false; !s.closed {
		s.dispatcher.releaseHeld()
	}
}

func (s *Server) releaseDue(now time.Time) {
	s.schedule.release(now, s.dispatcher.dispatch)
	if replies := s.dispatcher.takeReplies(); replies != nil {
		select {
		case s.timedReplies <- replies:
		default:
		}
	}
}

// sendTimedReplies answers the queries that waited, so that a client that is
// slow to read holds up neither the schedule nor another sender.
func (s *Server) sendTimedReplies() {
	for {
		select {
		case replies := <-s.timedReplies:
			s.send(replies)
		case <-s.closing:
			return
		}
	}
}

// send answers the askers, and the feedback address too: many programs send
// from one port and listen on another.
func (s *Server) send(replies []reply) {
	for _, r := range replies {
		r.to.send(r.packet)
		if s.feedback != nil && r.to.addr != unmap(s.feedback.RemoteAddr().(*net.UDPAddr).AddrPort()) {
			_ = writeDatagram(s.feedback, r.packet)
		}
	}
}
