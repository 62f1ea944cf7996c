package control

import (
	"cmp"
	"errors"
	"net"
	"net/netip"
	"os"
	"sync/atomic"
	"time"

	"github.com/vibfx/vibfx/internal/format/osc"
)

const (
	maxConnections = 64
	udpBufferBytes = 4 << 20               // asked of the system, to ride out a DAW's flood
	writeTimeout   = time.Second           // after which a TCP client gets no more replies
	retryPause     = 10 * time.Millisecond // after a failed read or accept
	bindAttempts   = 20                    // at a port that is free for both protocols
)

// A peer is a sender, and the way back to it.
type peer struct {
	addr    netip.AddrPort
	udp     *net.UDPConn // the server's socket, or nil over TCP
	tcp     net.Conn
	framing osc.Framing
	deaf    atomic.Bool // it does not read its replies
	heard   time.Time   // under the server's lock
}

func (p *peer) String() string {
	if p.udp != nil {
		return "udp " + p.addr.String()
	}
	return "tcp " + p.addr.String()
}

func (p *peer) send(packet []byte) {
	if p.udp != nil {
		_, _ = p.udp.WriteToUDPAddrPort(packet, p.addr)
	} else if !p.deaf.Load() {
		_ = p.tcp.SetWriteDeadline(time.Now().Add(writeTimeout))
		if _, err := p.tcp.Write(p.framing.Append(nil, packet)); err != nil {
			p.deaf.Store(true)
		}
	}
}

func unmap(a netip.AddrPort) netip.AddrPort { return netip.AddrPortFrom(a.Addr().Unmap(), a.Port()) }

func resolve(hostPort string) (*net.UDPAddr, error) {
	host, port, err := net.SplitHostPort(hostPort)
	if err != nil {
		return nil, err
	}
	return net.ResolveUDPAddr("udp", net.JoinHostPort(cmp.Or(host, "127.0.0.1"), port))
}

// plainNetError drops the names of the operation and the system call.
func plainNetError(err error) error {
	if call, ok := errors.AsType[*os.SyscallError](err); ok {
		return call.Err
	}
	return err
}

func (s *Server) bind(hostPort string) error {
	addr, err := resolve(hostPort)
	if err != nil {
		return err
	}
	for range bindAttempts {
		if s.tcp, err = net.ListenTCP("tcp", net.TCPAddrFromAddrPort(addr.AddrPort())); err != nil {
			return err
		}
		if s.udp, err = net.ListenUDP("udp", &net.UDPAddr{IP: addr.IP, Zone: addr.Zone, Port: int(s.Addr().Port())}); err == nil {
			_ = s.udp.SetReadBuffer(udpBufferBytes)
			return nil
		}
		if _ = s.tcp.Close(); addr.Port != 0 {
			break
		}
	}
	return err
}

func (s *Server) dialFeedback(hostPort string) (*net.UDPConn, error) {
	addr, err := resolve(hostPort)
	if err != nil {
		return nil, err
	}
	conn, err := net.DialUDP("udp", nil, addr)
	if err != nil {
		return nil, err
	}
	own, to := s.Addr(), unmap(addr.AddrPort())
	local := to.Addr().IsLoopback() || addr.IP.Equal(conn.LocalAddr().(*net.UDPAddr).IP)
	if to == own || to.Port() == own.Port() && own.Addr().IsUnspecified() && local {
		_ = conn.Close()
		return nil, errors.New("that is where vibfx itself listens")
	}
	return conn, nil
}

func (s *Server) closeSockets() {
	_, _ = s.udp.Close(), s.tcp.Close()
	if s.feedback != nil {
		_ = s.feedback.Close()
	}
	s.mu.Lock()
	defer s.mu.Unlock()
	for p := range s.clients {
		_ = p.tcp.Close()
	}
}

// carryOn pauses after a socket's error, and reports whether the server still runs.
func (s *Server) carryOn() bool {
	select {
	case <-s.closing:
		return false
	case <-time.After(retryPause):
		return true
	}
}

func (s *Server) serveUDP() {
	packet := make([]byte, osc.MaxPacket)
	from := &peer{}
	for {
		n, addr, err := s.udp.ReadFromUDPAddrPort(packet)
		if err != nil {
			if !s.carryOn() {
				return
			}
			continue
		}
		if addr = unmap(addr); addr != from.addr {
			from = &peer{addr: addr, udp: s.udp}
		}
		if s.allows(from) {
			s.receive(packet[:n], from)
		}
	}
}

func (s *Server) serveTCP() {
	for {
		conn, err := s.tcp.AcceptTCP()
		if err != nil {
			if !s.carryOn() {
				return
			}
			continue
		}
		remote, _ := conn.RemoteAddr().(*net.TCPAddr)
		p := &peer{addr: unmap(remote.AddrPort()), tcp: conn}
		if s.allows(p) && s.admit(p) {
			s.workers.Go(func() { s.serveClient(p) })
		} else {
			_ = conn.Close()
		}
	}
}

// admit makes room, if it must, by dropping the client that has been silent
// longest, first of all one that never spoke: dead connections must not lock
// the performer out.
func (s *Server) admit(p *peer) bool {
	s.mu.Lock()
	defer s.mu.Unlock()
	if len(s.clients) >= maxConnections {
		var idlest *peer
		for q := range s.clients {
			if idlest == nil || q.heard.Before(idlest.heard) {
				idlest = q
			}
		}
		delete(s.clients, idlest)
		_ = idlest.tcp.SetReadDeadline(time.Now())
	}
	s.clients[p] = true
	return !s.closed
}

func (s *Server) serveClient(p *peer) {
	err := s.readClient(p)
	if errors.Is(err, osc.ErrNotOSC) {
		s.refuse(p, err)
	}
	_ = p.tcp.Close()
	s.mu.Lock()
	defer s.mu.Unlock()
	delete(s.clients, p)
}

func (s *Server) readClient(p *peer) error {
	stream, err := osc.NewStream(p.tcp)
	if err != nil {
		return err
	}
	p.framing = stream.Framing
	for {
		switch packet, err := stream.Next(); {
		case errors.Is(err, osc.ErrTooLong):
			s.refuse(p, err)
		case err != nil:
			return err
		default:
			s.receive(packet, p)
		}
	}
}
