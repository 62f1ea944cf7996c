//go:build !cgo

package device

import (
	"context"
	"errors"
)

var errNoCgo = errors.New("this build cannot use a sound card: it was made with CGO_ENABLED=0, and the sound drivers need cgo. " +
	"Install a C compiler and, except on Windows, PortAudio (portaudio19-dev, or brew install portaudio), and build again with CGO_ENABLED=1")

// List says why this build has no devices.
func List(context.Context) ([]Device, error) { return nil, errNoCgo }

// Open says why this build has no devices.
func Open(context.Context, Request) (*Stream, error) { return nil, errNoCgo }

// A Stream cannot be opened in this build.
type Stream struct{}

// Start says why this build has no devices.
func (*Stream) Start(context.Context, Callback, func(string)) error { return errNoCgo }

// Info describes nothing.
func (*Stream) Info() Info { return Info{} }

// Close says why this build has no devices.
func (*Stream) Close() error { return errNoCgo }
