//go:build cgo && !unix

package device

func nameJACKClient() {}

func silenceStderr() (restore func()) { return func() {} }
