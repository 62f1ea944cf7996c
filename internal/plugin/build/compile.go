package main

import (
	"errors"
	"os"
	"os/exec"
	"path/filepath"
	"runtime"
	"slices"
	"strconv"
	"sync"
)

var formats = []string{"lv2", "vst3", "clap"}

var (
	// Go fuses no multiplication with an addition in WebAssembly, so neither does its translation.
	common = []string{"-std=gnu11", "-fvisibility=hidden", "-fno-math-errno", "-ffp-contract=off", "-I" + sources + "/core"}

	// The VST3 headers need Microsoft's anonymous members.
	ours = []string{"-O2", "-fms-extensions", "-Wall", "-Wextra", "-Wshadow", "-Wno-unused-parameter"}
)

// A unit is a C file to compile.
type unit struct {
	group  string // the folder whose objects it belongs with
	source string
	flags  []string
	cached bool
}

func (b *build) units(t target) []unit {
	flags := ours
	if b.check {
		flags = append(slices.Clone(ours), "-Werror")
	}
	all := []unit{
		{"core", filepath.Join(b.work, "code.c"), []string{"-O2", "-w"}, true},
		{"core", filepath.Join(b.work, "runtime.c"), []string{"-O0", "-w"}, true},
		{"table", filepath.Join(b.work, "table.c"), flags, false},
	}
	for _, group := range slices.Concat([]string{"core"}, formats, b.testPrograms()) {
		files, _ := filepath.Glob(filepath.Join(sources, group, "*.c")) // the pattern is well formed
		for _, file := range files {
			if filepath.Base(file) != "kernels.c" {
				all = append(all, unit{group, file, flags, false})
				continue
			}
			fused := append(slices.Clone(flags), "-ffp-contract=fast")
			if all = append(all, unit{group, file, fused, false}); t.avx2 != nil {
				all = append(all, unit{group, file, slices.Concat(fused, t.avx2), false})
			}
		}
	}
	return all
}

// testPrograms names the folders of the programs that tests/plugin_test.go runs.
func (b *build) testPrograms() []string {
	if !b.check || b.system.apple {
		return nil
	}
	return []string{"testhost", "coretest"}
}

func (b *build) cc(t target, args ...[]string) error {
	return run(exec.Command(t.cc[0], slices.Concat(t.cc[1:], slices.Concat(args...))...))
}

// compile returns the objects by group.
func (b *build) compile(t target) (map[string][]string, error) {
	folder, err := os.MkdirTemp(b.work, "objects-")
	if err != nil {
		return nil, err
	}
	units, objects := b.units(t), map[string][]string{}
	failures, slots := make([]error, len(units)), make(chan struct{}, runtime.GOMAXPROCS(0))
	var running sync.WaitGroup
	for i, u := range units {
		object := filepath.Join(folder, strconv.Itoa(i)+".o")
		objects[u.group] = append(objects[u.group], object)
		compile := func() error {
			return b.cc(t, common, u.flags, []string{"-isystem", b.work, "-c", u.source, "-o", object})
		}
		slots <- struct{}{}
		running.Go(func() {
			defer func() { <-slots }()
			if u.cached {
				failures[i] = b.throughCache(t, u, object, compile)
			} else {
				failures[i] = compile()
			}
		})
	}
	running.Wait()
	return objects, errors.Join(failures...)
}

// buildFor adds each format's library for one target to libraries.
func (b *build) buildFor(t target, libraries map[string][][]byte) error {
	objects, err := b.compile(t)
	if err != nil {
		return err
	}
	for _, format := range formats {
		path := filepath.Join(b.work, filepath.Base(b.system.lv2))
		if err := b.cc(t, t.library, []string{"-o", path}, objects[format], objects["core"], objects["table"], t.libs); err != nil {
			return err
		}
		library, err := os.ReadFile(path)
		if err != nil {
			return err
		}
		libraries[format] = append(libraries[format], library)
	}
	return b.linkTestPrograms(t, objects)
}

// The host loads the bundles as any other does, and shares only their tables.
func (b *build) linkTestPrograms(t target, objects map[string][]string) error {
	if err := os.MkdirAll(b.out, 0o755); err != nil {
		return err
	}
	objects["coretest"] = append(objects["coretest"], objects["core"]...)
	for _, name := range b.testPrograms() {
		if err := b.cc(t, []string{"-o", filepath.Join(b.out, name+b.system.program)}, objects[name], objects["table"], t.libs); err != nil {
			return err
		}
	}
	return nil
}
