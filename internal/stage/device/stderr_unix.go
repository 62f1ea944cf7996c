//go:build cgo && unix

package device

import (
	"os"

	"golang.org/x/sys/unix"
)

// KeepStderr moves os.Stderr to a descriptor of its own, so that the program's
// messages still appear while the drivers are silenced. Call it before other
// goroutines use os.Stderr.
func KeepStderr() {
	if fd, err := duplicateStderr(); err == nil {
		original, os.Stderr = os.Stderr, os.NewFile(uintptr(fd), os.Stderr.Name())
	}
}

// original is held so that the garbage collector does not close descriptor 2.
var original *os.File //nolint:unused // see above

func duplicateStderr() (int, error) {
	return unix.FcntlInt(uintptr(unix.Stderr), unix.F_DUPFD_CLOEXEC, 0)
}

// silenceStderr points descriptor 2 at the null device until restore is called:
// ALSA and JACK print dozens of harmless errors there as PortAudio probes them.
// Setting VIBFX_DRIVER_LOG lets them through.
func silenceStderr() (restore func()) {
	null, err := os.OpenFile(os.DevNull, os.O_WRONLY, 0)
	if err != nil {
		return func() {}
	}
	defer func() { _ = null.Close() }()
	saved, err := duplicateStderr()
	if err != nil {
		return func() {}
	}
	if os.Getenv("VIBFX_DRIVER_LOG") == "" {
		_ = unix.Dup2(int(null.Fd()), unix.Stderr)
	}
	return func() {
		_ = unix.Dup2(saved, unix.Stderr)
		_ = unix.Close(saved)
	}
}
