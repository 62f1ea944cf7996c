//go:build !cgo

package device

import (
	"strings"
	"testing"
)

func TestWithoutCgoItSaysWhy(t *testing.T) {
	_, listErr := List(t.Context())
	_, openErr := Open(t.Context(), Request{})
	for _, err := range []error{listErr, openErr} {
		if err == nil || !strings.Contains(err.Error(), "CGO_ENABLED=0") {
			t.Errorf("got %v", err)
		}
	}
}
