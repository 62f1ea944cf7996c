package wasmtoc

import (
	"encoding/binary"
	"fmt"
	"math"
	"os"
	"os/exec"
	"path/filepath"
	"slices"
	"strings"
	"testing"
)

func sized(content ...byte) []byte {
	return append(binary.AppendUvarint(nil, uint64(len(content))), content...)
}

func section(id byte, items ...[]byte) []byte {
	return append([]byte{id}, sized(slices.Concat(binary.AppendUvarint(nil, uint64(len(items))), slices.Concat(items...))...)...)
}

// assemble makes a module that exports each body as "fN", from two 64-bit integers to one.
func assemble(bodies ...string) []byte {
	var types, exports, codes [][]byte
	for i, body := range bodies {
		types = append(types, []byte{0})
		exports = append(exports, append(sized(fmt.Append(nil, "f", i)...), 0, byte(i)))
		codes = append(codes, sized([]byte("\x00"+body+"\x0b")...))
	}
	return slices.Concat([]byte("\x00asm\x01\x00\x00\x00"), section(1, []byte{0x60, 2, 0x7e, 0x7e, 1, 0x7e}), section(3, types...),
		section(5, []byte{0, 1}), section(7, exports...), section(10, codes...), section(11, []byte("\x00\x41\x08\x0b\x02\xfe\xff")))
}

const (
	a, b           = "\x20\x00", "\x20\x01"
	floats, toBits = a + "\xbf" + b + "\xbf", "\xbd"
	wrap, extend   = "\xa7", "\xad"
	trap           = 0xdead
)

func bits(x float64) int64 { return int64(math.Float64bits(x)) }

// These are where C and WebAssembly differ. The plugin's tests cover the common instructions.
var cases = []struct {
	name, body string
	a, b, want int64
}{
	{"a signed division", a + b + "\x7f", -7, 2, -3},
	{"a division by zero", a + b + "\x7f", 1, 0, trap},
	{"the lowest number modulo -1", a + b + "\x81", math.MinInt64, -1, 0},
	{"a 32-bit signed remainder", a + wrap + b + wrap + "\x6f\xac", -7, 4, -3},
	{"a shift beyond the width", a + b + "\x86", 1, 65, 2},
	{"a signed shift", a + b + "\x87", -8, 1, -4},
	{"a rotation to the right", a + b + "\x8a", 1, 1, math.MinInt64},
	{"the leading zeros of 0", a + "\x79", 0, 0, 64},
	{"a signed comparison", a + b + "\x53" + extend, -1, 0, 1},
	{"the lesser zero", floats + "\xa4" + toBits, 0, math.MinInt64, math.MinInt64},
	{"the greater zero", floats + "\xa5" + toBits, math.MinInt64, 0, 0},
	{"a minimum with a NaN", floats + "\xa4" + a + "\xbf\x61" + extend, bits(1), bits(math.NaN()), 0},
	{"rounding a half", a + "\xbf\x9e" + toBits, bits(2.5), 0, bits(2)},
	{"truncating too much", a + "\xbf\xfc\x06", bits(1e30), 0, math.MaxInt64},
	{"truncating a NaN", a + "\xbf\xfc\x06", bits(math.NaN()), 0, 0},
	{"a signed load of the data", a + wrap + "\x32\x00\x08", 0, 0, -2},
	{"an address beyond the memory", a + wrap + "\x33\x00\x08", 1 << 31, 0, 0xfffe},
	{"a copy beyond the memory", "\x41\x00\x41\x00" + a + wrap + "\xfc\x0a\x00\x00" + a, 1 << 30, 0, trap},
	{"a local that changes under an operand", a + b + "\x21\x00" + a + "\x7d", 5, 3, 2},
	{"an if with a result, over an operand", a + b + wrap + "\x04\x7e\x42\x01\x05\x42\x02\x0b\x7c", 10, 0, 12},
	{"a branch out of the function", "\x42\x07" + a + wrap + "\x0d\x00\x1a" + b, 1, 9, 7},
}

const harness = `#include <stdio.h>
#include "wasm.h"
static Wasm w;
void wasm_trap(Wasm *unused) { longjmp(w.trap, 1); }
static void try(u64 (*f)(Wasm *, u64, u64), u64 a, u64 b) {
	if (setjmp(w.trap)) printf("%%d\n", %d); else printf("%%lld\n", (long long)f(&w, a, b));
}
int main(void) { __builtin_memcpy(w.memory, wasm_image, WASM_IMAGE_BYTES); %s }
`

func TestTranslationComputesAsWebAssemblyDoes(t *testing.T) {
	if _, err := exec.LookPath("cc"); err != nil {
		t.Skip("there is no C compiler")
	}
	var bodies []string
	calls := ""
	for i, c := range cases {
		bodies = append(bodies, c.body)
		calls += fmt.Sprintf("try(wasm_f%d, %du, %du);", i, uint64(c.a), uint64(c.b))
	}
	program, err := Translate(assemble(bodies...))
	if err != nil {
		t.Fatal(err)
	}
	folder := t.TempDir()
	for name, text := range map[string][]byte{
		"module.h": program.Header, "all.c": slices.Concat(program.Code, program.Runtime, fmt.Appendf(nil, harness, trap, calls)),
	} {
		if err := os.WriteFile(filepath.Join(folder, name), text, 0o666); err != nil {
			t.Fatal(err)
		}
	}
	run := filepath.Join(folder, "run")
	if out, err := exec.Command("cc", "-O1", "-I../core", "-I"+folder, "-o", run, filepath.Join(folder, "all.c"), "-lm").CombinedOutput(); err != nil {
		t.Fatalf("%v: %s", err, out)
	}
	out, err := exec.Command(run).Output()
	if err != nil {
		t.Fatal(err)
	}
	got := strings.Fields(string(out))
	for i, c := range cases {
		if got[i] != fmt.Sprint(c.want) {
			t.Errorf("%s gives %s, want %d", c.name, got[i], c.want)
		}
	}
}

func TestWhatGoDoesNotEmitIsRefused(t *testing.T) {
	whole := assemble(a)
	for want, wasm := range map[string][]byte{
		"not a WebAssembly module": []byte("\x7fELF"), "cut short": whole[:len(whole)-1],
		"unsupported instruction 0xfd": assemble("\xfd\x0c"), "an operand is missing": assemble("\x7c"),
	} {
		if _, err := Translate(wasm); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("got %v, want %q", err, want)
		}
	}
}

func FuzzTranslate(f *testing.F) {
	for _, c := range cases {
		f.Add(assemble(c.body))
	}
	f.Fuzz(func(t *testing.T, wasm []byte) {
		if program, err := Translate(wasm); err == nil && len(program.Header) == 0 {
			t.Error("no error, and no header")
		}
	})
}
