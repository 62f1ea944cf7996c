package dsp

import "golang.org/x/sys/cpu"

// vector is whether this processor can run the assembly.
var vector = cpu.X86.HasAVX2 && cpu.X86.HasFMA
