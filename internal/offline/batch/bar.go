package batch

import (
	"fmt"
	"os"
	"sync"
	"time"

	"github.com/schollz/progressbar/v3"
	"golang.org/x/term"
)

const (
	stepsPerFile = 1000
	// barInterval also holds back the first drawing, so quick work shows no bar.
	barInterval = 200 * time.Millisecond
)

// A bar shows progress on standard error. It is nil, and does nothing, if that
// is not a terminal. Errors in drawing it are no reason to stop the work.
type bar struct {
	mu          sync.Mutex
	widget      *progressbar.ProgressBar
	steps       []int // of each file
	total, done int
	next        time.Time
	shown       bool
}

func newBar(files int) *bar {
	if files == 0 || !term.IsTerminal(int(os.Stderr.Fd())) {
		return nil
	}
	return &bar{
		widget: progressbar.NewOptions(files*stepsPerFile+1, // Never full, since a full one stays on the screen.
			progressbar.OptionSetWriter(os.Stderr), progressbar.OptionSetWidth(30), progressbar.OptionSetPredictTime(true)),
		steps: make([]int, files),
		next:  time.Now().Add(barInterval),
	}
}

func (b *bar) set(file int, share float64) {
	if b == nil || !(share > 0) {
		return
	}
	b.mu.Lock()
	defer b.mu.Unlock()
	steps := max(b.steps[file], int(min(share, 1)*stepsPerFile))
	if steps == stepsPerFile && b.steps[file] < steps {
		b.done++
	}
	b.total += steps - b.steps[file]
	b.steps[file] = steps
	if now := time.Now(); now.After(b.next) {
		b.next, b.shown = now.Add(barInterval), true
		_ = b.widget.Set(b.total)
		b.widget.Describe(fmt.Sprintf("%d of %d", b.done, len(b.steps)))
	}
}

// aside wipes the bar for as long as print runs.
func (b *bar) aside(print func()) {
	if b != nil {
		b.mu.Lock()
		defer b.mu.Unlock()
		if b.shown {
			_ = b.widget.Clear()
			b.shown = false
		}
	}
	print()
}

func (b *bar) close() { b.aside(func() {}) }
