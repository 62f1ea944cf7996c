package realtime

import (
	"runtime"
	"strings"
	"testing"
	"time"

	"golang.org/x/sys/unix"
)

// newThread returns the number of a thread that lives as long as the test.
func newThread(t *testing.T) int {
	number := make(chan int)
	go func() {
		runtime.LockOSThread() // and never unlocked, so that the thread ends
		number <- Thread()
		<-t.Context().Done()
	}()
	return <-number
}

func TestThreadsThatAppearLaterAreRaisedToo(t *testing.T) {
	audio, missed := newThread(t), newThread(t)
	if refused := Claim(t.Context(), audio); strings.Contains(refused, "priority") || limit(unix.RLIMIT_RTTIME) != unix.RLIM_INFINITY {
		t.Skip("the system allows no unlimited real-time priority")
	}
	if attr, err := unix.SchedGetAttr(audio, 0); err != nil || attr.Policy != unix.SCHED_FIFO || attr.Flags&unix.SCHED_FLAG_RESET_ON_FORK == 0 {
		t.Errorf("the audio thread has %+v, %v", attr, err)
	}
	// This is the state of a thread that the audio thread has started.
	if err := unix.SchedSetAttr(missed, &unix.SchedAttr{Policy: unix.SCHED_NORMAL, Nice: 19}, 0); err != nil {
		t.Fatal(err)
	}
	for range 100 {
		newThread(t)
		time.Sleep(loadCheck)
		if attr, err := unix.SchedGetAttr(missed, 0); err == nil && attr.Priority == otherPriority {
			return
		}
	}
	t.Error("a thread stayed at ordinary priority")
}
