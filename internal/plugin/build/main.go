// Build makes the LV2, VST3 and CLAP bundles for one system. It runs on Linux,
// at the root of the source tree.
//
//	build [-system linux|windows|darwin] [-check] RELEASE FOLDER
//
// CC names the compiler for Linux. DPF names the folder that holds the clap and
// travesty headers, and LV2 the one that holds lv2, if they are not Debian's.
package main

import (
	"cmp"
	"flag"
	"fmt"
	"log"
	"os"
	"os/exec"
	"path/filepath"

	"github.com/vibfx/vibfx/internal/plugin"
	"github.com/vibfx/vibfx/internal/plugin/wasmtoc"
)

const sources = "internal/plugin"

// A build is one run of the program.
type build struct {
	system       system
	release, out string
	check        bool
	work         string // holds the generated C, and the objects
}

func main() {
	log.SetFlags(0)
	name := flag.String("system", "linux", "linux, windows or darwin")
	check := flag.Bool("check", false, "take warnings for errors, and build the test programs too")
	flag.Parse()
	system, known := systems[*name]
	if flag.NArg() != 2 || !known {
		log.Fatal("usage: build [-system linux|windows|darwin] [-check] RELEASE FOLDER")
	}
	b := build{system: system, release: flag.Arg(0), out: flag.Arg(1), check: *check}
	if err := b.run(); err != nil {
		log.Fatal(err)
	}
}

func (b *build) run() (err error) {
	if b.work, err = os.MkdirTemp("", "vibfx-plugin-"); err != nil {
		return err
	}
	defer os.RemoveAll(b.work)
	if err := b.generate(); err != nil {
		return err
	}
	if err := b.linkHeaders(); err != nil {
		return err
	}
	libraries := map[string][][]byte{} // by format, for each processor
	for _, t := range b.system.targets {
		if err := b.buildFor(t, libraries); err != nil {
			return err
		}
	}
	return b.bundle(libraries)
}

// generate writes the engine and the tables as C.
func (b *build) generate() error {
	module := filepath.Join(b.work, "engine.wasm")
	// With no paths or stamps in it, the module changes only when the engine does.
	cmd := exec.Command("go", "build", "-buildmode=c-shared", "-trimpath", "-buildvcs=false", "-ldflags=-buildid=",
		"-o", module, "./"+sources+"/engine")
	cmd.Env = append(os.Environ(), "GOOS=wasip1", "GOARCH=wasm", "CGO_ENABLED=0")
	if err := run(cmd); err != nil {
		return err
	}
	wasm, err := os.ReadFile(module)
	if err != nil {
		return err
	}
	program, err := wasmtoc.Translate(wasm)
	if err != nil {
		return fmt.Errorf("translating the engine: %w", err)
	}
	files, err := plugin.Tables(b.release)
	if err != nil {
		return err
	}
	files["module.h"], files["runtime.c"], files["code.c"] = program.Header, program.Runtime, program.Code
	return writeFiles(b.work, files)
}

// linkHeaders gathers the formats' headers, away from Linux's own, which a cross compiler must not see.
func (b *build) linkHeaders() error {
	dpf := cmp.Or(os.Getenv("DPF"), "/usr/share/dpf/distrho/src")
	lv2 := cmp.Or(os.Getenv("LV2"), "/usr/include")
	for name, parent := range map[string]string{"clap": dpf, "travesty": dpf, "lv2": lv2} {
		folder, err := filepath.Abs(filepath.Join(parent, name))
		if err == nil {
			_, err = os.Stat(folder)
		}
		if err != nil {
			return fmt.Errorf("the %s headers are missing (see docs/install.md): %w", name, err)
		}
		if err := os.Symlink(folder, filepath.Join(b.work, name)); err != nil {
			return err
		}
	}
	return nil
}

func run(cmd *exec.Cmd) error {
	cmd.Stdout, cmd.Stderr = os.Stderr, os.Stderr
	if err := cmd.Run(); err != nil {
		return fmt.Errorf("%s: %w", cmd, err)
	}
	return nil
}

// writeFiles replaces files, and does not write into them, since a running host may have one mapped.
func writeFiles(folder string, files map[string][]byte) error {
	for name, content := range files {
		path := filepath.Join(folder, name)
		if err := os.MkdirAll(filepath.Dir(path), 0o755); err != nil {
			return err
		}
		_ = os.Remove(path) // if that matters, writing fails too
		if err := os.WriteFile(path, content, 0o644); err != nil {
			return err
		}
	}
	return nil
}
