// Package panel serves the control page: one embedded page, a stream of events
// that keeps it in step with the show, and the posts by which it changes it.
package panel

import (
	"cmp"
	"crypto/rand"
	"errors"
	"fmt"
	"io"
	"log"
	"net"
	"net/http"
	"net/netip"
	"strings"
	"time"

	"github.com/vibfx/vibfx/control"
	"github.com/vibfx/vibfx/effect"
	"github.com/vibfx/vibfx/internal/stage/midi"
	"github.com/vibfx/vibfx/internal/stage/show"
	"github.com/vibfx/vibfx/internal/stage/webpage"
)

// DefaultAddress is where the page is served unless the user says otherwise.
const DefaultAddress = "127.0.0.1:9138"

const (
	maxStreams   = 16
	maxBodyBytes = 1024
	timeout      = 5 * time.Second // to read a request, or to write a reply or an event
	tokenLength  = 16              // base-32 digits: 80 bits, and short enough to type
)

// A Monitor tells the page what a [show.Show] is doing.
type Monitor interface {
	Status() show.Status
	Trace(dst []show.Point, from int64) ([]show.Point, int64)
}

// MIDI is what the page needs of a [midi.Input].
type MIDI interface {
	State() *midi.State
	Learn(target string) error
	Forget(source string) error
}

// A Config says what to serve, and where.
type Config struct {
	Address string // HOST:PORT
	Token   string // to use again after a restart; empty for a new one
	Console *control.Console
	Monitor Monitor
	MIDI    MIDI // nil without one
}

// A Server serves the page until Close.
type Server struct {
	address netip.AddrPort
	gate    webpage.Gate
	http    *http.Server
}

// Listen starts a server.
func Listen(c Config) (*Server, error) {
	listener, err := net.Listen("tcp", c.Address)
	if err != nil {
		if opErr, ok := errors.AsType[*net.OpError](err); ok {
			err = opErr.Err
		}
		return nil, fmt.Errorf("cannot serve the control page on %s: %w", c.Address, err)
	}
	s := &Server{address: netip.MustParseAddrPort(listener.Addr().String())}
	s.gate = newGate(s.address.Addr(), c.Token)
	s.http = &http.Server{
		Handler:        s.gate.Guard(newHandler(c)),
		ReadTimeout:    timeout,
		WriteTimeout:   timeout,
		IdleTimeout:    time.Minute,
		MaxHeaderBytes: 32 << 10,
		ErrorLog:       log.New(io.Discard, "", 0), // it would write over the status line
	}
	go func() { _ = s.http.Serve(listener) }() // it ends with Close
	return s, nil
}

func newGate(bound netip.Addr, token string) webpage.Gate {
	if bound.IsLoopback() {
		return webpage.Gate{}
	}
	return webpage.Gate{Token: cmp.Or(token, strings.ToLower(rand.Text()[:tokenLength]))}
}

// Address is the HOST:PORT in use.
func (s *Server) Address() string { return s.address.String() }

// Token is what requests must carry; it is empty on loopback.
func (s *Server) Token() string { return s.gate.Token }

// URLs lists the addresses to open: one, or one for each network if the server listens on all.
func (s *Server) URLs() []string {
	own, _ := net.InterfaceAddrs() // without them, loopback is still offered
	return urls(s.address, s.gate.Token, own)
}

func urls(bound netip.AddrPort, token string, own []net.Addr) []string {
	url := func(host netip.Addr) string {
		page := "http://" + netip.AddrPortFrom(host, bound.Port()).String() + "/"
		if token != "" {
			page += "?token=" + token
		}
		return page
	}
	if !bound.Addr().IsUnspecified() {
		return []string{url(bound.Addr())}
	}
	var all []string
	for _, a := range own {
		if p, err := netip.ParsePrefix(a.String()); err == nil && p.Addr().Is4() && p.Addr().IsGlobalUnicast() {
			all = append(all, url(p.Addr()))
		}
	}
	return append(all, url(netip.AddrFrom4([4]byte{127, 0, 0, 1})))
}

// Close drops every connection.
func (s *Server) Close() error { return s.http.Close() }

func newHandler(c Config) http.Handler {
	mux := http.NewServeMux()
	mux.Handle("GET /{$}", newPage())
	stream := newEvents(c)
	mux.Handle("GET /events", stream)
	saver := &presetSaver{console: c.Console, saved: stream.updateSetup}
	mux.Handle("POST /preset/save", action(func(_ *http.Request, name string) error { return saver.save(name, false) }))
	mux.Handle("POST /preset/replace", action(func(_ *http.Request, name string) error { return saver.save(name, true) }))
	if c.MIDI != nil {
		mux.Handle("POST /midi/learn", action(func(_ *http.Request, target string) error { return c.MIDI.Learn(target) }))
		mux.Handle("POST /midi/forget", action(func(_ *http.Request, source string) error { return c.MIDI.Forget(source) }))
	}
	mux.Handle("POST /set/{name}", action(func(r *http.Request, body string) error {
		param, ok := effect.LookupParam(r.PathValue("name"))
		if !ok {
			return fmt.Errorf("there is no parameter %q", r.PathValue("name"))
		}
		v, err := param.Parse(body)
		if err == nil {
			c.Console.Set(param, v)
		}
		return err
	}))
	mux.Handle("POST /preset", action(func(_ *http.Request, name string) error { return c.Console.SelectPreset(name) }))
	mux.Handle("POST /retrigger", action(func(*http.Request, string) error {
		c.Console.Retrigger()
		return nil
	}))
	return mux
}

// An action is a post with a short text for its body.
type action func(r *http.Request, body string) error

func (a action) ServeHTTP(w http.ResponseWriter, r *http.Request) {
	body, err := io.ReadAll(http.MaxBytesReader(w, r.Body, maxBodyBytes))
	if err == nil {
		err = a(r, string(body))
	}
	switch {
	case errors.Is(err, errNameTaken):
		http.Error(w, err.Error(), http.StatusConflict)
	case err != nil:
		http.Error(w, err.Error(), http.StatusBadRequest)
	default:
		w.WriteHeader(http.StatusNoContent)
	}
}
