//go:build !cgo || !unix

package device

// KeepStderr does nothing where no driver has to be silenced.
func KeepStderr() {}
