package control

import (
	"cmp"
	"errors"
	"fmt"
	"net"
	"strconv"

	"github.com/vibfx/vibfx/internal/format/osc"
)

// A refresh is the message that makes a DAW send all its values and names again.
type refresh struct {
	address string
	args    []osc.Arg
	port    int // where the DAW listens, unless its user has chosen another
}

// Refresh asks the sender of each map that has a [refresh] table for its whole
// state, over UDP. An empty host is 127.0.0.1, and port 0 is the map's own.
// It cannot tell whether anyone listens.
func (s *Server) Refresh(host string, port int) (err error) {
	for i := range s.dispatcher.maps {
		if r := s.dispatcher.maps[i].refresh; r != nil {
			err = errors.Join(err, s.ask(net.JoinHostPort(cmp.Or(host, "127.0.0.1"), strconv.Itoa(cmp.Or(port, r.port))), r))
		}
	}
	return err
}

// ask sends from the server's own port, since some DAWs answer to where a message came from.
func (s *Server) ask(hostPort string, r *refresh) error {
	to, err := resolve(hostPort)
	switch {
	case err != nil:
	case s.Addr().Addr().IsLoopback() && !to.IP.IsLoopback():
		err = errors.New("vibfx listens only on this machine, so it could not hear the answer")
	default:
		_, err = s.udp.WriteToUDP(osc.Append(nil, r.address, r.args...), to)
	}
	if err != nil {
		return fmt.Errorf("cannot ask %s for its state: %w", hostPort, plainNetError(err))
	}
	return nil
}
