package control

import (
	"errors"
	"fmt"
	"slices"
	"sort"
	"time"

	"github.com/vibfx/vibfx/internal/format/osc"
)

const (
	maxWaiting = 1024
	maxAhead   = 10 * time.Second
)

// A schedule holds the messages whose time tags lie ahead, in order of time
// and then of arrival.
type schedule struct {
	waiting []timedMessage
}

type timedMessage struct {
	osc.Message
	from *peer
	due  time.Time // on the monotonic clock, so that setting the date strands nothing
}

var errScheduleFull = errors.New("1,024 messages are already waiting")

func (s *schedule) add(m osc.Message, from *peer, now time.Time, wait time.Duration) error {
	switch {
	case wait > maxAhead:
		return fmt.Errorf("stamped %v ahead, and the limit is %v; check the sender's clock", wait.Round(time.Millisecond), maxAhead)
	case len(s.waiting) >= maxWaiting:
		return errScheduleFull
	}
	// By tag, not by due: equal tags must keep their order whatever the rounding.
	at := sort.Search(len(s.waiting), func(i int) bool { return int64(s.waiting[i].Time-m.Time) > 0 })
	s.waiting = slices.Insert(s.waiting, at, timedMessage{m.Clone(), from, now.Add(wait)})
	return nil
}

// release hands over the messages that are due.
func (s *schedule) release(now time.Time, deliver func(osc.Message, *peer)) {
	n := 0
	for ; n < len(s.waiting) && !s.waiting[n].due.After(now); n++ {
		deliver(s.waiting[n].Message, s.waiting[n].from)
	}
	s.waiting = slices.Delete(s.waiting, 0, n)
}
