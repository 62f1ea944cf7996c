package dsp

// vector is whether this processor can run the assembly: every arm64 has NEON.
const vector = true
