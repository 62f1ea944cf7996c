package wasmtoc

import (
	"fmt"
	"strings"
)

// A block is an open block, loop or if. The function's body is the outermost.
type block struct {
	op     int
	label  string
	result value   // the variable for what it gives, if anything
	outer  []value // the operand stack around it
	start  int     // the number of statements before its first

	// Go compiles a jump as "set local 0 to the target's number, and go back
	// to the loop that holds the function", whose first act is to branch on
	// that local. targets is that branch's table, so that a jump is one goto.
	targets []string
}

// control translates the instructions that open blocks, close them and leave them.
func (t *translator) control(op int) {
	switch op {
	case opUnreachable:
		t.emit("wasm_trap(w);")
	case opBlock, opLoop, opIf:
		t.open(op, valueTypes[t.byte()])
	case opElse:
		t.endArm()
		t.emit("}else{")
	case opEnd:
		t.end()
	case opBr:
		b := t.target()
		t.emit(t.carry(b) + "goto " + t.landing(b) + ";")
	case opBrIf:
		condition, b := t.pop(), t.target()
		t.emit("if(" + condition.c + "){" + t.carry(b) + "goto " + b.label + ";}")
	case opBrTable:
		t.branchTable()
	case opReturn:
		t.emit(t.carry(t.blocks[0]) + "goto " + t.blocks[0].label + ";")
	default:
		t.fail("unsupported instruction %#x", op)
	}
}

func (t *translator) open(op int, result valueType) {
	t.labels++
	b := &block{op: op, label: fmt.Sprint("L", t.labels)}
	if result != "" {
		b.result = value{result, t.temporary(result)}
	}
	switch op {
	case opLoop:
		t.emit(b.label + ":;")
	case opIf:
		t.emit("if(" + t.pop().c + "){")
	default:
		t.spill()
	}
	b.start, b.outer, t.stack = len(t.statements), t.stack, nil
	t.blocks = append(t.blocks, b)
}

// endArm finishes a block's instructions, or those before an else.
func (t *translator) endArm() {
	if b := t.blocks[len(t.blocks)-1]; b.result.c != "" && len(t.stack) > 0 {
		t.variable(b.result, true, false)
	}
	t.stack = nil
}

func (t *translator) end() {
	t.endArm()
	b := t.blocks[len(t.blocks)-1]
	t.blocks = t.blocks[:len(t.blocks)-1]
	switch b.op {
	case opIf:
		t.emit("}" + b.label + ":;")
	case opBlock:
		t.emit(b.label + ":;")
	}
	if len(t.blocks) == 0 {
		t.emit("return " + b.result.c + ";")
	}
	if t.stack = b.outer; b.result.c != "" {
		t.stack = append(t.stack, b.result)
	}
}

// target reads which block a branch names.
func (t *translator) target() *block { return t.blocks[len(t.blocks)-1-t.below(len(t.blocks))] }

// carry returns the statement with which a branch to b gives it its result.
func (t *translator) carry(b *block) string {
	if b.result.c == "" || b.op == opLoop || len(t.stack) == 0 {
		return ""
	}
	return b.result.c + "=" + t.stack[len(t.stack)-1].c + ";"
}

// landing returns the label at which a branch to b ends up.
func (t *translator) landing(b *block) string {
	if len(b.targets) > 0 {
		var number uint32
		if _, err := fmt.Sscanf(t.statements[len(t.statements)-1], "v0=%du;", &number); err == nil {
			return b.targets[min(int(number), len(b.targets)-1)]
		}
	}
	return b.label
}

func (t *translator) branchTable() {
	var targets []string
	t.each(func(int) { targets = append(targets, t.target().label) })
	otherwise := t.target()
	if otherwise.result.c != "" {
		t.fail("unsupported table of branches with a result")
	}
	targets = append(targets, otherwise.label)
	index := t.pop().c
	for _, b := range t.blocks {
		if b.op == opLoop && b.start == len(t.statements) && index == "v0" {
			b.targets = targets
		}
	}
	// Nearly every call enters a function at its top.
	var c strings.Builder
	fmt.Fprintf(&c, "if(__builtin_expect(!%s,1))goto %s;switch(%[1]s){", index, targets[0])
	last := len(targets) - 1
	for first, i := 0, 0; i < last; i++ {
		if i+1 == last || targets[i+1] != targets[i] {
			fmt.Fprintf(&c, "case %d ... %d:goto %s;", first, i, targets[i])
			first = i + 1
		}
	}
	t.emit(c.String() + "default:goto " + otherwise.label + ";}")
}
