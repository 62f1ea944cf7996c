package realtime

import (
	"context"

	"golang.org/x/sys/windows"
)

// The process's memory stays resident up to the first of these sizes.
const residentBytes, mostBytes = 128 << 20, 1 << 30

// Thread returns 0: the driver raises its own thread.
func Thread() int { return 0 }

// claim raises the whole process and keeps its memory resident. It says in one line what was refused.
func claim(context.Context, int) (refused string) {
	process := windows.CurrentProcess()
	return refusal(windows.SetPriorityClass(process, windows.HIGH_PRIORITY_CLASS),
		windows.SetProcessWorkingSetSizeEx(process, residentBytes, mostBytes, windows.QUOTA_LIMITS_HARDWS_MIN_ENABLE|windows.QUOTA_LIMITS_HARDWS_MAX_DISABLE), "")
}
