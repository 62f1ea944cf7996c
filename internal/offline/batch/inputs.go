package batch

import (
	"fmt"
	"os"
	"path/filepath"
	"slices"
	"strings"

	"github.com/vibfx/vibfx/internal/format/userfile"
)

// In a folder only the name can tell a take from the project files around it.
var soundExtensions = []string{
	".wav", ".wave", ".bwf", ".rf64", ".w64", ".aif", ".aiff", ".aifc", ".flac", ".mp3", ".mp2",
	".m4a", ".aac", ".ogg", ".oga", ".opus", ".caf", ".wma", ".wv", ".ape", ".au", ".amr", ".mka",
}

// An Input is a file to work on.
type Input struct {
	Path string
	Name string // the path below the folder that it was found in, or else its last element
	Err  error  // why Path, a folder, gave no files; [Run] reports it as a failure
}

// Expand replaces each folder among paths with the sound files in and below it,
// in order of name. It leaves out hidden files and folders, links to folders,
// and the folders in skip. Other paths pass unchecked, and a path given twice
// counts once.
func Expand(paths []string, skip ...string) []Input {
	var skipped []os.FileInfo
	for _, path := range skip {
		if info, err := os.Stat(path); err == nil {
			skipped = append(skipped, info)
		}
	}
	var inputs []Input
	for _, path := range paths {
		if info, err := os.Stat(path); err != nil || !info.IsDir() {
			inputs = append(inputs, Input{Path: path, Name: filepath.Base(path)})
		} else if found := walk(path, "", skipped); len(found) > 0 {
			inputs = append(inputs, found...)
		} else {
			inputs = append(inputs, Input{Path: path, Err: fmt.Errorf("%s: no sound files in this folder", path)})
		}
	}
	seen := map[string]bool{}
	return slices.DeleteFunc(inputs, func(in Input) bool {
		key, err := filepath.Abs(in.Path)
		again := err == nil && seen[key]
		seen[key] = true
		return again
	})
}

func walk(root, below string, skipped []os.FileInfo) []Input {
	folder := filepath.Join(root, below)
	entries, err := os.ReadDir(folder)
	if err != nil {
		return []Input{{Path: folder, Err: userfile.Blame(folder, err)}}
	}
	var inputs []Input
	for _, entry := range entries {
		name := filepath.Join(below, entry.Name())
		path := filepath.Join(root, name)
		switch {
		case strings.HasPrefix(entry.Name(), "."):
		case entry.IsDir():
			info, err := os.Stat(path)
			if err != nil || !slices.ContainsFunc(skipped, func(s os.FileInfo) bool { return os.SameFile(s, info) }) {
				inputs = append(inputs, walk(root, name, skipped)...)
			}
		case slices.Contains(soundExtensions, strings.ToLower(filepath.Ext(name))):
			// A named pipe would wait for ever. A broken link stays in, to be reported.
			if info, err := os.Stat(path); err != nil || info.Mode().IsRegular() {
				inputs = append(inputs, Input{Path: path, Name: name})
			}
		}
	}
	return inputs
}
