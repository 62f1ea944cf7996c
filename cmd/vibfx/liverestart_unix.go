//go:build unix

package main

import (
	"os"
	"strconv"
	"syscall"
)

// execSelf replaces the process with a fresh start of itself, under the same id.
func execSelf() error {
	path, err := os.Executable()
	if err != nil {
		return err
	}
	// The stuck driver's descriptors would keep its claim on the device.
	open, _ := os.ReadDir("/dev/fd")
	for _, entry := range open {
		if fd, err := strconv.Atoi(entry.Name()); err == nil && fd > syscall.Stderr {
			syscall.CloseOnExec(fd)
		}
	}
	return syscall.Exec(path, os.Args, os.Environ())
}
