package render

import (
	"errors"
	"fmt"
	"io/fs"
	"os"
	"path/filepath"
	"slices"
	"strings"

	"golang.org/x/text/unicode/norm"

	"github.com/vibfx/vibfx/internal/format/audiofile"
	"github.com/vibfx/vibfx/internal/format/userfile"
	"github.com/vibfx/vibfx/internal/offline/batch"
)

// stat is os.Stat, with audiofile.Stdio standing for stream.
func stat(path string, stream *os.File) (fs.FileInfo, error) {
	if path == audiofile.Stdio {
		return stream.Stat()
	}
	return os.Stat(path)
}

// isFile reports whether an input's path leads to a file.
func isFile(path string, file fs.FileInfo) bool {
	input, err := stat(path, os.Stdin)
	return err == nil && input.Mode().IsRegular() && os.SameFile(input, file)
}

// checkTarget reports why the job may not write to path.
func (j Job) checkTarget(path string) error {
	target, err := stat(path, os.Stdout)
	if errors.Is(err, fs.ErrNotExist) {
		if _, err := os.Stat(filepath.Dir(path)); err != nil {
			return fmt.Errorf("%s: there is no folder %s", path, filepath.Dir(path))
		}
		target, err = os.Lstat(path) // A link that leads nowhere is still somebody's.
	}
	if errors.Is(err, fs.ErrNotExist) {
		return nil
	} else if err != nil {
		return userfile.Blame(path, err)
	}
	switch {
	case isFile(j.In, target):
		return fmt.Errorf("%s: is the input itself, which is never overwritten: choose another output", path)
	case slices.ContainsFunc(j.Sources, func(source string) bool { return isFile(source, target) }):
		return fmt.Errorf("%s: is an input, which is never overwritten: choose another output", path)
	case path == audiofile.Stdio:
		return nil
	case target.IsDir():
		return fmt.Errorf("%s: is a folder", path)
	}
	return userfile.CheckFree(path, j.Force)
}

// Targets names an output in dir for each input: the input's own name and
// sub-folder, with the container's extension. Without a container, a WAV, AIFF
// or FLAC name stays and any other becomes WAV. Names that would meet, even on
// a disk that ignores case, are numbered.
//
// It sets the Err of an input whose output would replace any of the inputs.
func Targets(inputs []batch.Input, dir string, container audiofile.Container) []string {
	targets, taken := make([]string, len(inputs)), map[string]bool{}
	claim := func(path string) bool {
		if real, err := filepath.EvalSymlinks(path); err == nil {
			path = real
		} else if real, err := filepath.EvalSymlinks(filepath.Dir(path)); err == nil {
			path = filepath.Join(real, filepath.Base(path))
		}
		if abs, err := filepath.Abs(path); err == nil {
			path = abs
		}
		key := strings.ToLower(norm.NFC.String(path))
		free := !taken[key]
		taken[key] = true
		return free
	}
	// Names that need no change come first, so that a.wav is not pushed aside by a.mp3.
	for i, in := range inputs {
		if path := filepath.Join(dir, in.Name); in.Err == nil && outputName(in.Name, container) == in.Name && claim(path) {
			targets[i] = path
		}
	}
	for i, in := range inputs {
		if targets[i] != "" || in.Err != nil {
			continue
		}
		path := filepath.Join(dir, outputName(in.Name, container))
		ext := filepath.Ext(path)
		targets[i] = path
		for n := 2; !claim(targets[i]); n++ {
			targets[i] = fmt.Sprintf("%s-%d%s", strings.TrimSuffix(path, ext), n, ext)
		}
	}
	protectInputs(inputs, targets)
	return targets
}

func outputName(name string, container audiofile.Container) string {
	if own, err := audiofile.ContainerFor(name); err == nil && (container == "" || container == own) {
		return name
	}
	if container == "" {
		container = audiofile.WAV
	}
	return strings.TrimSuffix(name, filepath.Ext(name)) + "." + strings.ToLower(string(container))
}

func protectInputs(inputs []batch.Input, targets []string) {
	bySize := map[int64][]fs.FileInfo{} // so that not every pair is compared
	for _, in := range inputs {
		if info, err := os.Stat(in.Path); err == nil {
			bySize[info.Size()] = append(bySize[info.Size()], info)
		}
	}
	for i, path := range targets {
		target, err := os.Stat(path)
		if err == nil && slices.ContainsFunc(bySize[target.Size()], func(in fs.FileInfo) bool { return os.SameFile(in, target) }) {
			inputs[i].Err = fmt.Errorf("%s: its output %s is an input, which is never overwritten: choose another --out-dir", inputs[i].Path, path)
		}
	}
}
