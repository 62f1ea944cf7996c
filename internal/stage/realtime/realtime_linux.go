package realtime

import (
	"context"
	"os"
	"strconv"
	"time"

	"golang.org/x/sys/unix"
)

const (
	// audioPriority is above the kernel's interrupt threads, which have 50, as sound servers are usually set.
	audioPriority = 70

	// otherPriority is above every ordinary program and below all sound.
	otherPriority = 1

	// Linux halts all real-time threads of a core, the audio thread among them, once they
	// have used 95 % of a second. So under a flood of messages the others go back to
	// ordinary priority, for as long as the process uses more than this share of a core.
	mostLoad  = 0.6
	loadCheck = 200 * time.Millisecond

	threadFolder = "/proc/self/task"
)

// Thread returns the system's number for the calling thread.
func Thread() int { return unix.Gettid() }

// claim raises the audio thread, unless a sound server has, and the other
// threads until ctx ends. It locks the memory that is mapped now, as it comes
// into use. It says in one line what was refused.
func claim(ctx context.Context, audioThread int) (refused string) {
	// Locking future memory too would make the program fail once it grew past the limit.
	memory := unix.Mlockall(unix.MCL_CURRENT | unix.MCL_ONFAULT)
	priority := raiseAudio(audioThread)
	// A desktop's rtkit sets this limit, beyond which one long task would have the process killed.
	if priority == nil && limit(unix.RLIMIT_RTTIME) == unix.RLIM_INFINITY {
		setOthers(audioThread, true)
		go keepOthers(ctx, audioThread)
	}
	return refusal(priority, memory, `; see "ulimit -r -l" and the audio group`)
}

func limit(resource int) uint64 {
	var l unix.Rlimit
	_ = unix.Getrlimit(resource, &l) // 0 is the safe answer
	return l.Cur
}

// raiseAudio also keeps the threads that Go starts from the audio thread from inheriting its priority.
func raiseAudio(thread int) error {
	now, err := unix.SchedGetAttr(thread, 0)
	if err != nil {
		return err
	}
	set := func(policy, priority uint32) error {
		return unix.SchedSetAttr(thread, &unix.SchedAttr{Policy: policy, Priority: priority, Flags: unix.SCHED_FLAG_RESET_ON_FORK}, 0)
	}
	if now.Priority > otherPriority {
		_ = set(now.Policy, now.Priority) // the server's priority stands either way
		return nil
	}
	err = set(unix.SCHED_FIFO, audioPriority)
	if allowed := limit(unix.RLIMIT_RTPRIO); err != nil && allowed > 0 {
		err = set(unix.SCHED_FIFO, uint32(min(allowed, audioPriority)))
	}
	return err
}

// setOthers raises or lowers every thread that no sound server has raised.
func setOthers(audioThread int, raised bool) {
	tasks, _ := os.ReadDir(threadFolder)
	for _, task := range tasks {
		thread, _ := strconv.Atoi(task.Name())
		attr, err := unix.SchedGetAttr(thread, 0)
		if err != nil || thread == audioThread || attr.Priority > otherPriority {
			continue
		}
		want := unix.SchedAttr{Policy: unix.SCHED_NORMAL, Nice: attr.Nice}
		if raised {
			want.Policy, want.Priority = unix.SCHED_RR, otherPriority
		}
		_ = unix.SchedSetAttr(thread, &want, 0) // it may have just ended
	}
}

// keepOthers raises the threads that start later, and lowers them all under load.
// It lists them only when their number changes, since a listing leaves garbage.
func keepOthers(ctx context.Context, audioThread int) {
	used := func() time.Duration {
		var t unix.Timespec
		_ = unix.ClockGettime(unix.CLOCK_PROCESS_CPUTIME_ID, &t)
		return time.Duration(t.Nano())
	}
	ticker := time.NewTicker(loadCheck)
	defer ticker.Stop()
	defer setOthers(audioThread, false)
	var folder unix.Stat_t // which has a link for each thread
	for raised, before := true, used(); ; {
		select {
		case <-ctx.Done():
			return
		case <-ticker.C:
		}
		now, threads := used(), folder.Nlink
		_ = unix.Stat(threadFolder, &folder) // without /proc, setOthers can do nothing either
		if calm := (now - before).Seconds() < mostLoad*loadCheck.Seconds(); calm != raised || folder.Nlink != threads {
			raised = calm
			setOthers(audioThread, raised)
		}
		before = now
	}
}
