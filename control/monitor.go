package control

import (
	"fmt"
	"io"
	"strings"
	"sync/atomic"
	"time"

	"github.com/vibfx/vibfx/effect"
	"github.com/vibfx/vibfx/internal/format/osc"
)

const (
	monitorBacklog = 4096                   // lines kept for a slow terminal
	monitorGrace   = 200 * time.Millisecond // to print them when the server closes
)

// A monitor prints a line for each message, and never makes its owner wait.
// A nil monitor does nothing. Its owner's lock guards it.
type monitor struct {
	heard    string   // the message in hand
	outcomes []string // what has become of it
	lines    chan string
	skipped  atomic.Int64
	done     chan struct{}
}

func newMonitor(w io.Writer) *monitor {
	if w == nil {
		return nil
	}
	m := &monitor{lines: make(chan string, monitorBacklog), done: make(chan struct{})}
	go func() {
		defer close(m.done)
		for line := range m.lines {
			if len(m.lines) == 0 && m.skipped.Load() > 0 {
				line += fmt.Sprintf("(%d messages came too fast to show)\n", m.skipped.Swap(0))
			}
			_, _ = io.WriteString(w, line)
		}
	}()
	return m
}

func (m *monitor) close() {
	if m != nil {
		close(m.lines)
		select {
		case <-m.done:
		case <-time.After(monitorGrace):
		}
	}
}

func (m *monitor) begin(sender fmt.Stringer, message osc.Message) {
	if m != nil {
		m.beginText(sender.String() + " " + message.String())
	}
}

func (m *monitor) beginText(heard string) {
	if m != nil {
		m.heard, m.outcomes = strings.TrimSpace(heard), m.outcomes[:0]
	}
}

func (m *monitor) end() {
	if m == nil {
		return
	}
	select {
	case m.lines <- fmt.Sprintf("%s %s -> %s\n", time.Now().Format("15:04:05.000"), m.heard, strings.Join(m.outcomes, "; ")):
	default:
		m.skipped.Add(1)
	}
}

// refused prints a whole line about something that never reached an address.
func (m *monitor) refused(sender fmt.Stringer, message osc.Message, why error) {
	m.begin(sender, message)
	m.ignored(why)
	m.end()
}

func (m *monitor) say(outcome string) {
	if m != nil {
		m.outcomes = append(m.outcomes, outcome)
	}
}

func (m *monitor) ignored(why error) {
	if m != nil && why != nil {
		m.say("ignored: " + why.Error())
	}
}

func (m *monitor) answered(e *endpoint, value osc.Arg) {
	if m != nil {
		m.say(fmt.Sprintf("answered %s %s", e.address, value))
	}
}

func (m *monitor) guarded(open bool) {
	if open {
		m.say("the map follows this device")
	} else {
		m.say("the map is held back: not its device or page")
	}
}

func (m *monitor) changed(e *endpoint, c *Console) {
	switch {
	case m == nil:
	case e.kind == retriggerKind:
		m.say(retriggerName)
	case e.kind == presetKind || e.kind == nextKind || e.kind == previousKind:
		m.say(fmt.Sprintf("%s = %q", presetName, c.Preset()))
	case e.kind == bypassToggleKind:
		m.value(effect.Bypass, c)
	case e.kind == tapKind:
		m.value(effect.Tempo, c)
	default:
		m.value(e.param, c)
	}
}

func (m *monitor) value(param effect.Param, c *Console) {
	if m != nil {
		m.say(strings.TrimSpace(fmt.Sprintf("%s = %s %s", param, param.Format(c.Get(param)), param.Spec().Unit)))
	}
}

// waiting prints a whole line about a message that is kept for later.
func (m *monitor) waiting(sender fmt.Stringer, message osc.Message, wait time.Duration) {
	if m != nil {
		m.begin(sender, message)
		m.say(fmt.Sprintf("waits %v", wait.Round(time.Millisecond)))
		m.end()
	}
}
