package main

import (
	"cmp"
	"os"
	"runtime"
	"strings"
)

// A system is an operating system's way of building and laying out plugins.
type system struct {
	targets         []target
	lv2, vst3, clap string // where each library goes in the output folder
	apple           bool   // bundles have a property list, and libraries hold every target
	program         string // the ending of a program's name
}

// A target is a compiler for one processor.
type target struct {
	cc      []string // with the flags that every use of it needs
	avx2    []string // more, for the second set of kernels on x86-64
	library []string // for linking
	libs    []string
}

var avx2 = []string{"-mavx2", "-mfma"}

var systems = map[string]system{
	"linux": {
		targets: []target{linux()},
		lv2:     "vibfx.lv2/vibfx.so",
		vst3:    "vibfx.vst3/Contents/" + strings.NewReplacer("amd64", "x86_64", "arm64", "aarch64").Replace(runtime.GOARCH) + "-linux/vibfx.so",
		clap:    "vibfx.clap",
	},
	"windows": {
		targets: []target{{
			cc: []string{"x86_64-w64-mingw32-gcc"},
			// On Windows, gcc does not align the stack for the registers that it spills.
			avx2:    append([]string{"-Wa,-muse-unaligned-vector-move"}, avx2...),
			library: []string{"-shared", "-s", "-static-libgcc", "-Wl,--no-insert-timestamp"},
		}},
		lv2: "vibfx.lv2/vibfx.dll", vst3: "vibfx.vst3/Contents/x86_64-win/vibfx.vst3", clap: "vibfx.clap",
		program: ".exe",
	},
	"darwin": {
		targets: []target{darwin("x86_64", "10.13", avx2), darwin("arm64", "11.0", nil)},
		lv2:     "vibfx.lv2/vibfx.dylib", vst3: "vibfx.vst3/Contents/MacOS/vibfx", clap: "vibfx.clap/Contents/MacOS/vibfx",
		apple: true,
	},
}

func linux() target {
	t := target{
		cc: append(strings.Fields(cmp.Or(os.Getenv("CC"), "cc")), "-fPIC"),
		// With "now", the audio thread never waits for the dynamic linker.
		library: []string{"-shared", "-s", "-Wl,-z,now,-z,defs"},
		libs:    []string{"-lm"},
	}
	if runtime.GOARCH == "amd64" {
		t.avx2 = avx2
	}
	return t
}

func darwin(processor, oldest string, avx2 []string) target {
	sdk := sources + "/darwin"
	return target{
		cc:   []string{"clang", "--target=" + processor + "-apple-macos" + oldest, "-nostdlibinc", "-I" + sdk, "-fno-stack-protector"},
		avx2: avx2,
		library: []string{
			"-bundle", "-nostdlib", "-fuse-ld=lld", "-Wno-unused-command-line-argument", "-Wl,-dead_strip",
			"-Wl,-platform_version,macos," + oldest + "," + oldest,
		},
		libs: []string{sdk + "/libSystem.tbd"},
	}
}
