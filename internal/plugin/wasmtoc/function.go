package wasmtoc

import (
	"encoding/binary"
	"fmt"
	"slices"
	"strings"
)

// A value is an entry of the operand stack: a C expression without side
// effects, which needs no more brackets to be an operand.
type value struct {
	valueType
	c string
}

// A body is a function's translation.
type body struct {
	variables  []valueType // parameters, locals and temporaries
	statements []string
	calls      []int    // functions that it calls by name
	constants  []uint64 // 64-bit ones, among which are the addresses that it takes
}

type translator struct {
	body
	reader
	module *module
	stack  []value
	blocks []*block
	labels int
}

func (m *module) translate(f *function) (body, error) {
	t := &translator{reader: reader{data: f.code}, module: m}
	t.variables = slices.Clone(f.params)
	t.each(func(int) {
		n := t.below(maxCount - len(t.variables))
		t.variables = append(t.variables, slices.Repeat([]valueType{t.valueType()}, n)...)
	})
	t.open(opBlock, f.result())
	for len(t.blocks) > 0 && t.err == nil {
		op := int(t.byte())
		if op == opPrefix {
			op = op<<8 | t.below(1<<8)
		}
		t.instruction(op)
	}
	if t.err != nil {
		return body{}, fmt.Errorf("%s: %w", f.name, t.err)
	}
	return t.body, nil
}

func (t *translator) push(kind valueType, c string) { t.stack = append(t.stack, value{kind, c}) }

func (t *translator) pop() value {
	if len(t.stack) == 0 {
		t.fail("an operand is missing")
		return value{}
	}
	v := t.stack[len(t.stack)-1]
	t.stack = t.stack[:len(t.stack)-1]
	return v
}

// operands pops n values, and lists them after the instance as a call's arguments.
func (t *translator) operands(n int) string {
	list := ""
	for range n {
		list = "," + t.pop().c + list
	}
	return "w" + list
}

func (t *translator) temporary(kind valueType) string {
	t.variables = append(t.variables, kind)
	return fmt.Sprint("v", len(t.variables)-1)
}

// spill works out the expressions on the stack.
func (t *translator) spill() {
	for i, v := range t.stack {
		t.stack[i].c = t.temporary(v.valueType)
		t.statements = append(t.statements, t.stack[i].c+"="+v.c+";")
	}
}

// emit adds a statement, which may change what the stack's expressions would give.
func (t *translator) emit(statement string) {
	t.spill()
	t.statements = append(t.statements, statement)
}

func (t *translator) call(call string, kind valueType) {
	if kind == "" {
		t.emit(call + ";")
		return
	}
	result := t.temporary(kind)
	t.emit(result + "=" + call + ";")
	t.push(kind, result)
}

func (t *translator) instruction(op int) {
	if o, ok := operators[op]; ok {
		var b value
		if strings.Contains(o.expression, "B") {
			b = t.pop()
		}
		t.push(o.result, "("+string(o.result)+")("+strings.NewReplacer("A", t.pop().c, "B", b.c).Replace(o.expression)+")")
		return
	}
	if a, ok := accesses[op]; ok {
		t.access(a)
		return
	}
	switch op {
	case opNop:
	case opDrop:
		t.pop()
	case opSelect:
		condition, b, a := t.pop(), t.pop(), t.pop()
		t.push(a.valueType, "("+condition.c+"?"+a.c+":"+b.c+")")
	case opLocalGet, opLocalSet, opLocalTee:
		if i := t.below(len(t.variables)); t.err == nil {
			t.variable(value{t.variables[i], fmt.Sprint("v", i)}, op != opLocalGet, op != opLocalSet)
		}
	case opGlobalGet, opGlobalSet:
		if i := t.below(len(t.module.globals)); t.err == nil {
			t.variable(value{t.module.globals[i].valueType, fmt.Sprint("w->globals.g", i)}, op == opGlobalSet, op == opGlobalGet)
		}
	case opI32Const:
		t.push(i32, fmt.Sprintf("%du", uint32(t.signed())))
	case opI64Const:
		v := uint64(t.signed())
		t.constants = append(t.constants, v)
		t.push(i64, fmt.Sprintf("%dull", v))
	case opF32Const:
		t.push(f32, fmt.Sprintf("f32_of_bits(%du)", binary.LittleEndian.Uint32(t.take(4))))
	case opF64Const:
		t.push(f64, fmt.Sprintf("f64_of_bits(%dull)", binary.LittleEndian.Uint64(t.take(8))))
	case opMemorySize:
		t.take(1)
		t.push(i32, "w->pages")
	case opMemoryGrow:
		t.take(1)
		t.call("wasm_grow("+t.operands(1)+")", i32)
	case opMemoryCopy:
		t.take(2)
		t.emit("memory_copy(" + t.operands(3) + ");")
	case opMemoryFill:
		t.take(1)
		t.emit("memory_fill(" + t.operands(3) + ");")
	case opCall:
		if i := t.below(len(t.module.functions)); t.err == nil {
			f := t.module.functions[i]
			t.calls = append(t.calls, i)
			t.call(t.module.symbol(i)+"("+t.operands(len(f.params))+")", f.result())
		}
	case opCallIndirect:
		if s, _ := pick(&t.reader, t.module.signatures), t.byte(); !s.isGo() {
			t.fail("an indirect call that does not follow Go's convention")
		}
		t.call("wasm_call_indirect("+t.operands(2)+")", i32)
	default:
		t.control(op)
	}
}

func (t *translator) variable(v value, set, get bool) {
	if set {
		t.emit(v.c + "=" + t.pop().c + ";")
	}
	if get {
		t.push(v.valueType, v.c)
	}
}

func (t *translator) access(a access) {
	_, offset := t.unsigned(), t.unsigned()
	var stored value
	if a.loaded == "" {
		stored = t.pop()
	}
	address := t.pop().c
	// The memory has a spare page at its end, which allows for an offset of less.
	if offset > pageBytes-8 {
		address, offset = fmt.Sprintf("%s+%du", address, offset), 0
	}
	place := fmt.Sprintf("AT(%s,%s,%d)", a.stored, address, offset)
	if a.loaded == "" {
		t.emit(place + "=" + stored.c + ";")
	} else {
		t.push(a.loaded, "("+string(a.loaded)+")"+place)
	}
}
