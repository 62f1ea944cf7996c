package show

import (
	"io"
	"os"
	"strings"
	"sync/atomic"
	"time"

	"golang.org/x/term"
)

const (
	redrawEvery  = 200 * time.Millisecond
	logEvery     = 50 // redraws, where the output is a file or a pipe
	firstLogAt   = 5
	linesWaiting = 64
	drainTimeout = 200 * time.Millisecond
)

// A Screen prints messages above a status line. It writes on a goroutine of its
// own and drops what it cannot hold, so a terminal that has stopped reading
// holds up nothing. Any goroutine may call its methods.
type Screen struct {
	out      *os.File
	terminal bool
	show     atomic.Pointer[Show]
	lines    chan string
	others   chan message
	closing  chan struct{}
	closed   chan struct{}
	status   []byte
	drawn    int // columns of the status line on the terminal
}

type message struct {
	to   *os.File
	text string
}

// NewScreen starts a screen on out. Callers defer Close.
func NewScreen(out *os.File) *Screen {
	s := &Screen{
		out: out, terminal: term.IsTerminal(int(out.Fd())),
		lines: make(chan string, linesWaiting), others: make(chan message),
		closing: make(chan struct{}), closed: make(chan struct{}),
	}
	go s.run()
	return s
}

// Follow starts the status line of a show.
func (s *Screen) Follow(show *Show) { s.show.Store(show) }

// Say prints a line.
func (s *Screen) Say(line string) {
	select {
	case s.lines <- line + "\n":
	default:
	}
}

// Writer lets whole lines go to a file that may be the same terminal, without
// their running into the status line. Unlike Say, its Write waits.
func (s *Screen) Writer(to *os.File) io.Writer {
	if !s.terminal || !term.IsTerminal(int(to.Fd())) {
		return to
	}
	return screenWriter{s, to}
}

type screenWriter struct {
	*Screen
	to *os.File
}

func (w screenWriter) Write(lines []byte) (int, error) {
	select {
	case w.others <- message{w.to, string(lines)}:
		return len(lines), nil
	case <-w.closing:
		return 0, os.ErrClosed
	}
}

// Close prints what is waiting and removes the status line, if the terminal lets it.
func (s *Screen) Close() {
	close(s.closing)
	select {
	case <-s.closed:
	case <-time.After(drainTimeout):
	}
}

func (s *Screen) run() {
	defer close(s.closed)
	ticker := time.NewTicker(redrawEvery)
	defer ticker.Stop()
	for redraws := 0; ; {
		select {
		case line := <-s.lines:
			s.print(message{s.out, line})
		case m := <-s.others:
			s.print(m)
		case <-ticker.C:
			if show := s.show.Load(); show != nil {
				if redraws++; s.terminal || redraws%logEvery == firstLogAt {
					s.draw(show.Status())
				}
			}
		case <-s.closing:
			for range len(s.lines) {
				s.print(message{s.out, <-s.lines})
			}
			s.erase()
			return
		}
	}
}

// Errors are dropped here and below: there is nowhere left to report them.
func (s *Screen) print(m message) {
	s.erase()
	_, _ = m.to.WriteString(m.text)
}

// erase and draw use no escape codes, which older Windows consoles would print.
func (s *Screen) erase() {
	if s.drawn > 0 {
		_, _ = s.out.WriteString("\r" + strings.Repeat(" ", s.drawn) + "\r")
		s.drawn = 0
	}
}

func (s *Screen) draw(status Status) {
	line := status.AppendLine(s.status[:0])
	end := byte('\n')
	if s.terminal {
		line = append(line, "  "...) // for the ^C that the terminal echoes to push along
		for len(line) < s.drawn {
			line = append(line, ' ')
		}
		if width, _, err := term.GetSize(int(s.out.Fd())); err == nil && width > 1 {
			line = line[:min(len(line), width-1)] // a line that wraps cannot be written over
		}
		s.drawn, end = len(line), '\r'
	}
	line = append(line, end)
	s.status = line
	_, _ = s.out.Write(line)
}
