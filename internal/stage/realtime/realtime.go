// Package realtime asks the system to put the process's sound before other work:
// real-time priority for the audio thread, and memory that is never paged out.
//
// The audio callback is Go code, and Go's scheduler now and then parks it until
// another of the process's threads has run. If that thread has ordinary priority,
// the sound waits behind any busy program: a priority inversion. So the
// commonest cause of parking, preemption, is kept away, and the other threads are
// raised too, to just above ordinary programs.
package realtime

import (
	"context"
	"runtime"
	"strings"
	"time"
)

// yieldInterval must be well under the 10 ms after which Go preempts a goroutine.
const yieldInterval = time.Millisecond

// Claim favours the audio thread, given by its [Thread] number, until ctx ends.
// It says in one line what the system refused.
func Claim(ctx context.Context, audioThread int) (refused string) {
	go preventPreemption(ctx)
	return claim(ctx, audioThread)
}

// preventPreemption keeps Go's scheduler from taking the callbacks for one long
// run. Its monitor thread (sysmon) preempts whatever it finds on a processor that
// has scheduled nothing for 10 ms, and a call from C does not count as scheduling.
// In an otherwise idle process, it is the callback itself that wakes the monitor.
// Each yield here counts, on the idle processor that the callback will take next.
func preventPreemption(ctx context.Context) {
	for ctx.Err() == nil {
		time.Sleep(yieldInterval)
		runtime.Gosched()
	}
}

// refusal says in one line what the system would not give, or is empty.
func refusal(priority, memory error, advice string) string {
	var missing []string
	if priority != nil {
		missing = append(missing, "real-time priority")
	}
	if memory != nil {
		missing = append(missing, "locked memory")
	}
	if missing == nil {
		return ""
	}
	return "No " + strings.Join(missing, " or ") + ", so a busy computer may cause drop-outs" + advice + "."
}
