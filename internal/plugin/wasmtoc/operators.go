package wasmtoc

import "strings"

// The instructions that are not in the tables below.
const (
	opUnreachable  = 0x00
	opNop          = 0x01
	opBlock        = 0x02
	opLoop         = 0x03
	opIf           = 0x04
	opElse         = 0x05
	opEnd          = 0x0b
	opBr           = 0x0c
	opBrIf         = 0x0d
	opBrTable      = 0x0e
	opReturn       = 0x0f
	opCall         = 0x10
	opCallIndirect = 0x11
	opDrop         = 0x1a
	opSelect       = 0x1b
	opLocalGet     = 0x20
	opLocalSet     = 0x21
	opLocalTee     = 0x22
	opGlobalGet    = 0x23
	opGlobalSet    = 0x24
	opMemorySize   = 0x3f
	opMemoryGrow   = 0x40
	opI32Const     = 0x41
	opI64Const     = 0x42
	opF32Const     = 0x43
	opF64Const     = 0x44
	opPrefix       = 0xfc
	opMemoryCopy   = opPrefix<<8 | 10
	opMemoryFill   = opPrefix<<8 | 11
)

// An access is a load or a store: the C type in memory, and the type of value that a load gives.
type access struct {
	stored string
	loaded valueType
}

var accesses = map[int]access{
	0x28: {"u32", i32}, 0x29: {"u64", i64}, 0x2a: {"f32", f32}, 0x2b: {"f64", f64},
	0x2c: {"s8", i32}, 0x2d: {"u8", i32}, 0x2e: {"s16", i32}, 0x2f: {"u16", i32},
	0x30: {"s8", i64}, 0x31: {"u8", i64}, 0x32: {"s16", i64}, 0x33: {"u16", i64}, 0x34: {"s32", i64}, 0x35: {"u32", i64},
	0x36: {stored: "u32"}, 0x37: {stored: "u64"}, 0x38: {stored: "f32"}, 0x39: {stored: "f64"},
	0x3a: {stored: "u8"}, 0x3b: {stored: "u16"}, 0x3c: {stored: "u8"}, 0x3d: {stored: "u16"}, 0x3e: {stored: "u32"},
}

// An operator computes a value from one or two others, A and B in its C
// expression. The functions that these name are in operators.h.
type operator struct {
	result     valueType
	expression string
}

var operators = func() map[int]operator {
	const (
		integerTests = "!A; A==B; A!=B; (s#)A<(s#)B; A<B; (s#)A>(s#)B; A>B; (s#)A<=(s#)B; A<=B; (s#)A>=(s#)B; A>=B"
		floatTests   = "A==B; A!=B; A<B; A>B; A<=B; A>=B"
		integers     = "clz#(A); ctz#(A); __builtin_popcountll(A); A+B; A-B; A*B; " +
			"div_s(w,(s#)A,(s#)B); div_u(w,A,B); rem_s(w,(s#)A,(s#)B); rem_u(w,A,B); A&B; A|B; A^B; " +
			"A<<(B%#); (s#)A>>(B%#); A>>(B%#); rotl#(A,B); rotl#(A,-B)"
		floats = "__builtin_fabs#(A); -A; __builtin_ceil#(A); __builtin_floor#(A); __builtin_trunc#(A); __builtin_rint#(A); " +
			"__builtin_sqrt#(A); A+B; A-B; A*B; A/B; minimum(A,B); maximum(A,B); __builtin_copysign#(A,B)"
		toIntegers = "to_s#(A); to_u#(A); to_s#(A); to_u#(A)"
		toFloats   = "(s32)A; A; (s64)A; A; A"
	)
	all := map[int]operator{}
	// Each row is a run of consecutive opcodes, with the text that stands for # in it.
	for _, row := range []struct {
		first             int
		result            valueType
		size, expressions string
	}{
		{0x45, i32, "32", integerTests}, {0x50, i32, "64", integerTests},
		{0x5b, i32, "", floatTests}, {0x61, i32, "", floatTests},
		{0x67, i32, "32", integers}, {0x79, i64, "64", integers},
		{0x8b, f32, "f", floats}, {0x99, f64, "", floats},
		{0xa7, i32, "", "A"}, {0xac, i64, "", "(s32)A; A"},
		{0xb2, f32, "", toFloats}, {0xb7, f64, "", toFloats},
		{0xbc, i32, "", "bits_of_f32(A)"}, {0xbd, i64, "", "bits_of_f64(A)"},
		{0xbe, f32, "", "f32_of_bits(A)"}, {0xbf, f64, "", "f64_of_bits(A)"},
		{0xc0, i32, "", "(s8)A; (s16)A"}, {0xc2, i64, "", "(s8)A; (s16)A; (s32)A"},
		{opPrefix << 8, i32, "32", toIntegers}, {opPrefix<<8 | 4, i64, "64", toIntegers},
	} {
		for i, expression := range strings.Split(strings.ReplaceAll(row.expressions, "#", row.size), "; ") {
			all[row.first+i] = operator{row.result, expression}
		}
	}
	return all
}()
