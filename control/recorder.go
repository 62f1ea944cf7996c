package control

import (
	"errors"
	"fmt"
	"os"
	"sync"
	"time"

	"github.com/vibfx/vibfx/effect"
	"github.com/vibfx/vibfx/internal/format/userfile"
)

const (
	flushInterval = 100 * time.Millisecond // the most that a crash loses
	maxPending    = 1 << 14                // rows kept while the disk stalls
)

// A recorder gathers changes for the goroutine that writes them. The console's
// lock guards it.
type recorder struct {
	sampleRate float64
	frames     func() int64
	latest     float64 // the last time stamp, which no later one may precede
	pending    []point
}

// Record writes the settings to an automation file at path, replacing any that
// is there, and adds every change until stop is called. The file is readable
// at all times, so it survives a crash. stop reports the first failure to write.
//
// frames is the clock: how many frames of the take have gone into the effect.
// It must return at once and must not call the console. The time stamps allow
// for the attached processor's latency, so they are times of the take.
func (c *Console) Record(path string, sampleRate int, frames func() int64) (stop func() error, err error) {
	if sampleRate <= 0 {
		return nil, fmt.Errorf("cannot record automation at %d Hz", sampleRate)
	}
	r := &recorder{sampleRate: float64(sampleRate), frames: frames}
	head := fmt.Appendf(nil, "%s\n%s\n", recordedMark, columnNames)
	c.mu.Lock()
	if c.recorder != nil {
		c.mu.Unlock()
		return nil, errors.New("automation is already being recorded")
	}
	for param, v := range c.values {
		head = point{param: effect.Param(param), value: v}.appendRow(head)
	}
	c.recorder = r
	c.mu.Unlock()

	f, err := startLog(path, head)
	if err != nil {
		c.drain(r, true)
		return nil, err
	}
	stopping, done := make(chan struct{}), make(chan error, 1)
	go func() { done <- userfile.Blame(path, errors.Join(c.writeLog(f, r, stopping), f.Close())) }()
	return sync.OnceValue(func() error {
		close(stopping)
		return <-done
	}), nil
}

func startLog(path string, head []byte) (*os.File, error) {
	if err := userfile.Write(path, head); err != nil {
		return nil, err
	}
	f, err := os.OpenFile(path, os.O_WRONLY|os.O_APPEND, 0)
	return f, userfile.Blame(path, err)
}

func (c *Console) writeLog(f *os.File, r *recorder, stopping <-chan struct{}) error {
	tick := time.NewTicker(flushInterval)
	defer tick.Stop()
	var rows []byte
	for last := false; !last; {
		select {
		case <-tick.C:
		case <-stopping:
			last = true
		}
		rows = rows[:0]
		for _, p := range c.drain(r, last) {
			rows = p.appendRow(rows)
		}
		if len(rows) == 0 {
			continue
		}
		if _, err := f.Write(rows); err != nil {
			c.drain(r, true)
			return err
		}
	}
	return f.Sync()
}

// drain takes r's pending changes and, the last time, disconnects it.
func (c *Console) drain(r *recorder, last bool) []point {
	c.mu.Lock()
	defer c.mu.Unlock()
	points := r.pending
	r.pending = nil
	if last {
		c.recorder = nil
	}
	return points
}

// log notes a change. The caller holds the lock.
func (c *Console) log(param effect.Param, v float64) {
	r := c.recorder
	if r == nil {
		return
	}
	frames := r.frames()
	if c.processor != nil {
		frames -= int64(c.processor.Latency())
	}
	r.latest = max(r.latest, float64(frames)/r.sampleRate)

	// Of several values between two blocks of audio, the engine hears the last.
	full := len(r.pending) >= maxPending
	for i := len(r.pending) - 1; i >= 0 && (full || r.pending[i].seconds == r.latest); i-- {
		if r.pending[i].param == param {
			r.pending[i].seconds, r.pending[i].value = r.latest, v
			return
		}
	}
	r.pending = append(r.pending, point{seconds: r.latest, param: param, value: v})
}
