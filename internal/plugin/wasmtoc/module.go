package wasmtoc

import (
	"bytes"
	"encoding/binary"
	"errors"
	"fmt"
)

const (
	pageBytes = 1 << 16
	maxImage  = 1 << 26 // bytes of initial data; far more than any engine has
	maxCount  = 1 << 17 // of locals or table entries
)

// A valueType is the C type of a WebAssembly value.
type valueType string

const (
	i32 valueType = "u32"
	i64 valueType = "u64"
	f32 valueType = "f32"
	f64 valueType = "f64"
)

var valueTypes = map[byte]valueType{0x7f: i32, 0x7e: i64, 0x7d: f32, 0x7c: f64}

type signature struct{ params, results []valueType }

// result is empty if there is none. Go's functions have one at most.
func (s signature) result() valueType {
	if len(s.results) == 0 {
		return ""
	}
	return s.results[0]
}

type function struct {
	signature
	name     string // Go's symbol; for an import, its own name
	imported bool
	export   string
	code     []byte
}

type global struct {
	valueType
	initial int64
}

// A module is the part of a WebAssembly module that Go's linker fills.
type module struct {
	signatures []signature
	functions  []*function
	imports    int // how many of the functions
	globals    []global
	table      map[uint64]int // the function in each slot
	pages      int
	image      []byte // the memory's first contents, from address 0
}

// A reader decodes the binary format. After a failure it returns zeros.
type reader struct {
	data []byte
	err  error
}

func (r *reader) fail(format string, args ...any) {
	if r.err == nil {
		r.err = fmt.Errorf(format, args...)
	}
	r.data = nil
}

func (r *reader) take(n int) []byte {
	if n > len(r.data) {
		r.fail("the module is cut short")
		return make([]byte, 8)
	}
	taken := r.data[:n]
	r.data = r.data[n:]
	return taken
}

func (r *reader) byte() byte { return r.take(1)[0] }

// below reads an unsigned number, which must be less than limit.
func (r *reader) below(limit int) int {
	v, n := binary.Uvarint(r.data)
	if n <= 0 || v >= uint64(limit) {
		r.fail("a number is missing or out of range")
		return 0
	}
	r.take(n)
	return int(v)
}

func (r *reader) unsigned() int { return r.below(1<<31 - 1) }

func (r *reader) signed() (v int64) {
	for shift := 7; ; shift += 7 {
		b := r.byte()
		v |= int64(b&0x7f) << (shift - 7)
		if b < 0x80 {
			spare := max(0, 64-shift)
			return v << spare >> spare
		}
	}
}

func (r *reader) bytes() []byte { return r.take(r.unsigned()) }

// each reads a vector, by calling item for each element.
func (r *reader) each(item func(i int)) {
	for i, n := 0, r.unsigned(); i < n && r.err == nil; i++ {
		item(i)
	}
}

func (r *reader) valueType() valueType {
	t, ok := valueTypes[r.byte()]
	if !ok {
		r.fail("unsupported type of value")
	}
	return t
}

func (r *reader) valueTypes() (types []valueType) {
	r.each(func(int) { types = append(types, r.valueType()) })
	return types
}

// constant reads an initialiser.
func (r *reader) constant() int64 {
	op, v, end := r.byte(), r.signed(), r.byte()
	if op != opI32Const && op != opI64Const || end != opEnd {
		r.fail("unsupported initialiser")
	}
	return v
}

// offset reads where a segment of the table or the memory goes.
func (r *reader) offset(limit int64) int {
	if flags, at := r.unsigned(), r.constant(); flags == 0 && at >= 0 && at < limit {
		return int(at)
	}
	r.fail("unsupported segment")
	return 0
}

// pick reads an index into list.
func pick[T any](r *reader, list []T) (item T) {
	if i := r.below(len(list)); r.err == nil {
		item = list[i]
	}
	return item
}

func parse(wasm []byte) (*module, error) {
	rest, ok := bytes.CutPrefix(wasm, []byte("\x00asm\x01\x00\x00\x00"))
	if !ok {
		return nil, errors.New("not a WebAssembly module")
	}
	m, file := &module{table: map[uint64]int{}}, &reader{data: rest}
	for len(file.data) > 0 {
		id, section := file.byte(), &reader{data: file.bytes()}
		if m.readSection(id, section); section.err != nil {
			return nil, fmt.Errorf("section %d: %w", id, section.err)
		}
	}
	return m, file.err
}

func (m *module) readSection(id byte, r *reader) {
	const custom, types, imports, functions, table, memory, globals, exports, elements, code, data = 0, 1, 2, 3, 4, 5, 6, 7, 9, 10, 11
	switch id {
	case custom:
		if string(r.bytes()) == "name" {
			m.readNames(r)
		}
	case types:
		r.each(func(int) {
			r.byte()
			m.signatures = append(m.signatures, signature{r.valueTypes(), r.valueTypes()})
		})
	case imports:
		r.each(func(int) {
			_, name, kind := r.bytes(), string(r.bytes()), r.byte()
			if kind != 0 {
				r.fail("the import %s is not a function", name)
			}
			m.functions = append(m.functions, &function{signature: pick(r, m.signatures), name: name, imported: true})
			m.imports++
		})
	case functions:
		r.each(func(int) { m.functions = append(m.functions, &function{signature: pick(r, m.signatures)}) })
	case table: // its size follows from the elements
	case memory:
		r.take(2) // one memory, and whether it has a maximum
		m.pages = r.unsigned()
	case globals:
		r.each(func(int) {
			t, _ := r.valueType(), r.byte()
			m.globals = append(m.globals, global{t, r.constant()})
		})
	case exports:
		r.each(func(int) {
			if name, kind := string(r.bytes()), r.byte(); kind != 0 {
				r.unsigned()
			} else if f := pick(r, m.functions); f != nil {
				f.export = name
			}
		})
	case elements:
		r.each(func(int) {
			at := r.offset(maxCount)
			r.each(func(i int) { m.table[uint64(at+i)] = r.below(len(m.functions)) })
		})
	case code:
		r.each(func(i int) {
			if m.imports+i >= len(m.functions) {
				r.fail("code for a function that was not declared")
				return
			}
			m.functions[m.imports+i].code = r.bytes()
		})
	case data:
		r.each(func(int) {
			at, content := r.offset(maxImage), r.bytes()
			m.image = append(m.image, make([]byte, max(0, at+len(content)-len(m.image)))...)
			copy(m.image[at:], content)
		})
	default:
		r.fail("unsupported section")
	}
}

func (m *module) readNames(r *reader) {
	const functionNames = 1
	if kind, _ := r.byte(), r.unsigned(); kind != functionNames {
		return
	}
	r.each(func(int) {
		if f, name := pick(r, m.functions), string(r.bytes()); f != nil && !f.imported {
			f.name = name
		}
	})
}
