//go:build !linux && !windows

package realtime

import (
	"context"
	"errors"
)

// Thread returns 0: this system needs no number for the calling thread.
func Thread() int { return 0 }

// claim says that memory cannot be locked. Core Audio gives its thread real-time priority itself.
func claim(context.Context, int) (refused string) { return refusal(nil, errors.ErrUnsupported, "") }
