package userfile

import (
	"errors"
	"os"
	"path/filepath"
	"testing"
)

func TestASharedFileStaysSharedWhenReplaced(t *testing.T) {
	path := filepath.Join(t.TempDir(), "band.toml")
	if err := errors.Join(Write(path, []byte("old")), os.Chmod(path, 0o666), Write(path, []byte("new"))); err != nil {
		t.Fatal(err)
	}
	if info, err := os.Stat(path); err != nil || info.Mode().Perm() != 0o666 {
		t.Errorf("%v, %v", info, err)
	}
}
