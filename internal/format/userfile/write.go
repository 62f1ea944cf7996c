// Package userfile reads and writes the files that users keep: text in the
// encodings that editors produce, and output that appears whole or not at all.
package userfile

import (
	"crypto/rand"
	"errors"
	"fmt"
	"io/fs"
	"os"
	"path/filepath"
)

// A Draft is a file being written under a hidden name beside its destination.
type Draft struct {
	*os.File
	path string
}

// Create starts a file that appears at path only on Commit. A link at path is
// followed, and a file that it replaces passes on its permissions. Callers
// defer Discard.
func Create(path string) (*Draft, error) {
	if target, err := filepath.EvalSymlinks(path); err == nil {
		path = target
	}
	mode := fs.FileMode(0o666)
	old, err := os.Stat(path)
	replacing := err == nil
	if replacing {
		if !old.Mode().IsRegular() {
			return nil, fmt.Errorf("%s: not a regular file", path)
		}
		mode = old.Mode().Perm()
	}
	name := filepath.Join(filepath.Dir(path), ".vibfx-"+rand.Text()[:10]+".tmp")
	f, err := os.OpenFile(name, os.O_RDWR|os.O_CREATE|os.O_EXCL, mode)
	if err != nil {
		return nil, Blame(path, err)
	}
	if replacing {
		_ = f.Chmod(mode) // The umask has narrowed it. Some disks keep no permissions.
	}
	return &Draft{f, path}, nil
}

// Commit puts the finished file in its place.
func (d *Draft) Commit() error {
	err := errors.Join(d.Sync(), d.Close())
	if err == nil {
		err = os.Rename(d.Name(), d.path)
	}
	if err != nil {
		d.Discard()
	}
	return Blame(d.path, err)
}

// Discard removes the draft. After Commit it does nothing.
func (d *Draft) Discard() {
	_ = d.Close()
	_ = os.Remove(d.Name())
}

// Write stores data at path, whole or not at all.
func Write(path string, data []byte) error {
	d, err := Create(path)
	if err != nil {
		return err
	}
	defer d.Discard()
	if _, err := d.Write(data); err != nil {
		return Blame(path, err)
	}
	return d.Commit()
}

// CheckFree refuses a path that is taken, even by a link that leads nowhere,
// unless force is set.
func CheckFree(path string, force bool) error {
	if _, err := os.Lstat(path); err == nil && !force {
		return fmt.Errorf("%s: already exists: add --force to replace it", path)
	}
	return nil
}

// Blame words an error as "path: cause", without the system call or a draft's
// hidden name. It returns nil for nil.
func Blame(path string, err error) error {
	if err == nil {
		return nil
	}
	if pathErr, ok := errors.AsType[*fs.PathError](err); ok {
		err = pathErr.Err
	} else if linkErr, ok := errors.AsType[*os.LinkError](err); ok {
		err = linkErr.Err
	}
	return fmt.Errorf("%s: %w", path, err)
}
