//go:build cgo

package device

func silenceStderr() (restore func()) { return func() {} }
