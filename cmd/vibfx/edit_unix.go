//go:build unix

package main

import (
	"os/exec"
	"syscall"
)

// detach keeps the Ctrl-C that ends the editor from ending a browser that it started.
func detach(cmd *exec.Cmd) { cmd.SysProcAttr = &syscall.SysProcAttr{Setpgid: true} }
