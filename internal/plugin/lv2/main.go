//go:build lv2

// Lv2 is the plugin's shared library: the Go half of descriptor.c. The build
// tag keeps LV2's headers from being needed by anything but "make plugin".
package main

/*
#cgo pkg-config: lv2
#include <stdint.h>
*/
import "C"

import (
	"fmt"
	"os"
	"runtime"
	"runtime/cgo"
	"runtime/debug"
	"unsafe"

	"github.com/vibfx/vibfx/internal/plugin"
)

func init() {
	// A collection pauses every audio thread, and the runtime would start one
	// each two minutes. Only a removed instance leaves garbage: see vibfxFree.
	debug.SetGCPercent(-1)
}

//export vibfxPorts
func vibfxPorts(kind C.uint32_t) C.uint32_t { return C.uint32_t(plugin.Kinds[kind].Ports()) }

// vibfxNew returns a handle, or 0.
//
//export vibfxNew
func vibfxNew(kind C.uint32_t, sampleRate C.double) C.uintptr_t {
	in, err := plugin.Kinds[kind].New(float64(sampleRate))
	if err != nil {
		fmt.Fprintln(os.Stderr, "vibfx:", err)
		return 0
	}
	return C.uintptr_t(cgo.NewHandle(in))
}

//export vibfxActivate
func vibfxActivate(handle C.uintptr_t) { instance(handle).Activate() }

//export vibfxRun
func vibfxRun(handle C.uintptr_t, ports **C.float, count, frames C.uint32_t) {
	instance(handle).Run(unsafe.Slice((**float32)(unsafe.Pointer(ports)), count), int(frames))
}

//export vibfxFree
func vibfxFree(handle C.uintptr_t) {
	cgo.Handle(handle).Delete()
	runtime.GC()
}

func instance(handle C.uintptr_t) *plugin.Instance {
	return cgo.Handle(handle).Value().(*plugin.Instance)
}

func main() {}
