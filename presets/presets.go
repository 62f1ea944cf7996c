// Package presets holds named sets of parameter values: those built in, and
// the user's own, which are TOML files in the user's configuration folder.
// Its functions may be called from any goroutine but the audio thread.
package presets

import (
	"embed"
	"errors"
	"fmt"
	"io/fs"
	"maps"
	"os"
	"path/filepath"
	"slices"
	"strings"

	"github.com/vibfx/vibfx/effect"
	"github.com/vibfx/vibfx/internal/format/userfile"
)

const extension = ".toml"

// A Preset is a named set of parameter values.
type Preset struct {
	Name        string // its file's name, without the extension
	Path        string // its file; empty if it is built in
	Description string
	Source      string                   // where its figures come from
	Values      map[effect.Param]float64 // only those that it names
}

// Settings returns every value that choosing the preset sets. What it does not
// name goes back to the default, so it sounds the same whatever came before.
// Gain, bypass and tempo belong to the show, not to the sound, and are left
// out unless it names them.
func (p Preset) Settings() map[effect.Param]float64 {
	all := map[effect.Param]float64{}
	for _, param := range effect.Params() {
		if param != effect.Gain && param != effect.Bypass && param != effect.Tempo {
			all[param] = param.Spec().Default
		}
	}
	maps.Copy(all, p.Values)
	return all
}

//go:embed builtin/*.toml
var builtinFiles embed.FS

// builtinNames only ever grows at its end: controllers pick presets by number.
var builtinNames = []string{"straight", "subtle", "pop", "ballad", "opera", "enka", "violin", "cello", "flute", "double", "synth"}

// Builtin returns the presets that come with the program, in their permanent order.
func Builtin() []Preset {
	all := make([]Preset, len(builtinNames))
	for i, name := range builtinNames {
		text, err := builtinFiles.ReadFile("builtin/" + name + extension)
		if err == nil {
			all[i], err = parse(name+extension, string(text))
		}
		if err != nil {
			panic(err)
		}
	}
	return all
}

// List returns the built-in presets, then the user's in order of name. One of
// the user's takes the place of a built-in one of the same name. The list is
// good even with an error, which names the files that had to be left out.
func List() ([]Preset, error) {
	all := Builtin()
	paths, err := userPaths()
	for _, path := range paths {
		p, readErr := read(path)
		if readErr != nil {
			err = errors.Join(err, readErr)
		} else if i := index(all, p.Name); i >= 0 {
			all[i] = p
		} else {
			all = append(all, p)
		}
	}
	return all, err
}

// Load returns a preset by name, in any case, or from a file. It takes for a
// path whatever holds a slash or ends in ".toml".
func Load(nameOrPath string) (Preset, error) {
	if isPath(nameOrPath) {
		return read(nameOrPath)
	}
	paths, err := userPaths()
	names := slices.Clone(builtinNames)
	for _, path := range paths {
		if strings.EqualFold(nameOf(path), nameOrPath) {
			return read(path)
		}
		names = append(names, nameOf(path))
	}
	all := Builtin()
	if i := index(all, nameOrPath); i >= 0 {
		return all[i], nil
	}
	return Preset{}, errors.Join(userfile.NameError{Kind: "preset", Name: nameOrPath, Valid: names}, err)
}

// Save stores p, whole or not at all, under a name in the user's folder or at
// a path, told apart as by [Load]. It replaces what was there, ignores p's Name
// and Path, and returns the file's path.
func Save(nameOrPath string, p Preset) (path string, err error) {
	text, err := p.TOML()
	if err != nil {
		return "", err
	}
	if path, err = Path(nameOrPath); err != nil {
		return "", err
	}
	if !isPath(nameOrPath) {
		if err := os.MkdirAll(filepath.Dir(path), 0o777); err != nil {
			return "", userfile.Blame(filepath.Dir(path), err)
		}
	}
	return path, userfile.Write(path, text)
}

func index(all []Preset, name string) int {
	return slices.IndexFunc(all, func(p Preset) bool { return strings.EqualFold(p.Name, name) })
}

func hasExtension(path string) bool { return strings.EqualFold(filepath.Ext(path), extension) }

func isPath(s string) bool { return strings.ContainsAny(s, `/\`) || hasExtension(s) }

func nameOf(path string) string { return strings.TrimSuffix(filepath.Base(path), filepath.Ext(path)) }

func read(path string) (Preset, error) {
	text, err := userfile.ReadText(path, userfile.MiB)
	if err != nil {
		return Preset{}, err
	}
	p, err := parse(path, text)
	p.Path = path
	return p, err
}

func userFolder() (string, error) {
	config, err := os.UserConfigDir()
	return filepath.Join(config, "vibfx", "presets"), err
}

// userPaths lists the user's preset files. A user with no folder has none.
func userPaths() ([]string, error) {
	folder, homeless := userFolder()
	var (
		files []fs.DirEntry
		err   error
		paths []string
	)
	if homeless == nil {
		files, err = os.ReadDir(folder)
	}
	if errors.Is(err, fs.ErrNotExist) {
		return nil, nil
	}
	for _, f := range files {
		if hasExtension(f.Name()) && !strings.HasPrefix(f.Name(), ".") {
			paths = append(paths, filepath.Join(folder, f.Name()))
		}
	}
	slices.SortFunc(paths, func(a, b string) int {
		return strings.Compare(strings.ToLower(nameOf(a)), strings.ToLower(nameOf(b)))
	})
	return paths, userfile.Blame(folder, err)
}

// Path returns the file that [Save] would write, whether or not it exists.
func Path(nameOrPath string) (string, error) {
	if isPath(nameOrPath) {
		return nameOrPath, nil
	}
	name := nameOrPath
	const forbidden = `<>:"|?*` // by Windows, where the file may be taken
	if name == "" || name != strings.TrimSpace(name) || name[0] == '.' ||
		strings.ContainsFunc(name, func(r rune) bool { return r < ' ' || strings.ContainsRune(forbidden, r) }) {
		return "", fmt.Errorf("%q cannot name a preset: start with a letter or digit, and use none of %s", name, forbidden)
	}
	folder, err := userFolder()
	if err != nil {
		return "", fmt.Errorf("no folder for presets (%w); give a path that ends in %s", err, extension)
	}
	paths, _ := userPaths()
	if i := slices.IndexFunc(paths, func(path string) bool { return strings.EqualFold(nameOf(path), name) }); i >= 0 {
		return paths[i], nil
	}
	return filepath.Join(folder, name+extension), nil
}
