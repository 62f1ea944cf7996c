//go:build cgo

package device

import (
	"context"
	"runtime"
	"sync"
	"time"
)

// driverThread runs every call into the driver on one thread, as Windows' host APIs require.
var driverThread = sync.OnceValue(func() chan<- func() {
	calls := make(chan func())
	go func() {
		runtime.LockOSThread()
		for f := range calls {
			f()
		}
	}()
	return calls
})

// stuck is set once a call has been abandoned on the driver's thread.
var stuck bool

// call runs f on the driver's thread with the drivers' chatter silenced, and
// abandons it at the deadline or when ctx ends.
func call(ctx context.Context, deadline time.Duration, f func() error) error {
	if stuck {
		return ErrStuck
	}
	if err := ctx.Err(); err != nil {
		return err
	}
	defer silenceStderr()()
	done := make(chan error, 1)
	driverThread() <- func() { done <- f() }
	select {
	case err := <-done:
		return err
	case <-ctx.Done():
		stuck = true
		return ctx.Err()
	case <-time.After(deadline):
		stuck = true
		return ErrStuck
	}
}
