package wasmtoc

import (
	"encoding/binary"
	"regexp"
	"slices"
)

var (
	// These serve errors, panics, the collector and diagnostics. Each becomes a
	// trap, which leaves out all that only they call.
	trapped = regexp.MustCompile(`^(fmt\.[Ee]rrorf|internal_bisect\..*|runtime\.(gopanic|goPanic\w+|panic\w+|sigpanic|throw|` +
		`fatal\w*|print\w+|traceback\w*|traceLocker\..*|initMetrics|gcStart|gcAssistAlloc|wbBufFlush|__sweepLocked_\.sweep))$`)

	// These start the collector, open the standard files and index Unicode's tables. Each returns at once.
	skipped = regexp.MustCompile(`^(runtime\.gcenable|(os|syscall|unicode)\.init(\.\d+)?)$`)
)

// isGo tells whether a function follows Go's convention: it takes the place to
// resume at, and returns whether the stack is being unwound.
func (s signature) isGo() bool {
	return slices.Equal(s.params, []valueType{i32}) && slices.Equal(s.results, []valueType{i32})
}

// functionAt finds the function whose address is pc. Go keeps the table's slot above the low 16 bits.
func (m *module) functionAt(pc uint64) (index int, ok bool) {
	index, ok = m.table[pc>>16]
	return index, ok && pc&0xffff == 0
}

// reachable translates the functions that the exports can reach, by a call or
// through an address in the code or the data.
//
// A method that only reflection or a conversion between interfaces can find has
// no such address. It is left out, and a call of it traps.
func (m *module) reachable() (map[int]body, error) {
	all := make([]body, len(m.functions))
	var pending []int
	inCode := map[uint64]bool{}
	for i, f := range m.functions {
		if f.export != "" {
			pending = append(pending, i)
		}
		if f.imported {
			continue
		}
		b, err := m.translate(f)
		if err != nil {
			return nil, err
		}
		for _, c := range b.constants {
			inCode[c] = true
		}
		all[i] = replace(f, b)
	}
	closures, roots := m.addressesInData(inCode)
	pending = append(pending, roots...)

	kept := map[int]body{}
	for ; len(pending) > 0; pending = pending[1:] {
		i := pending[0]
		if _, seen := kept[i]; seen {
			continue
		}
		kept[i] = all[i]
		pending = append(pending, all[i].calls...)
		for _, c := range all[i].constants {
			if f, ok := m.functionAt(c); ok {
				pending = append(pending, f)
			} else if f, ok := closures[c]; ok {
				pending = append(pending, f)
			}
		}
	}
	return kept, nil
}

func replace(f *function, b body) body {
	switch {
	case trapped.MatchString(f.name):
		return body{variables: f.params, statements: []string{"wasm_trap(w);"}}
	case skipped.MatchString(f.name):
		// Global 0 is Go's stack pointer, and the callee pops the return address.
		return body{variables: f.params, statements: []string{"w->globals.g0+=8;", "return 0;"}}
	}
	return b
}

// addressesInData finds the functions whose addresses are in the data. Where
// only code points at such a word, it is a function value, needed only if that
// code is: closures gives those by the word's address. The rest are roots.
func (m *module) addressesInData(inCode map[uint64]bool) (closures map[uint64]int, roots []int) {
	inData, found := map[uint64]bool{}, map[uint64]int{}
	for at := 0; at+8 <= len(m.image); at += 8 {
		word := binary.LittleEndian.Uint64(m.image[at:])
		inData[word] = true
		if f, ok := m.functionAt(word); ok {
			found[uint64(at)] = f
		}
	}
	closures = map[uint64]int{}
	for at, f := range found {
		if inCode[at] && !inData[at] {
			closures[at] = f
		} else {
			roots = append(roots, f)
		}
	}
	return closures, roots
}
