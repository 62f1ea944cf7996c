package userfile

import (
	"errors"
	"fmt"
	"slices"
	"strconv"
	"strings"

	"github.com/pelletier/go-toml/v2"
	"github.com/pelletier/go-toml/v2/unstable"
)

// An Entry is a key of a TOML file with the line it stands on, which decoding
// into a struct would lose. Keys are in lower case.
type Entry struct {
	Key    string
	Line   int
	Values []string // one value as text, or an array's
	Table  []Entry  // a table's keys; each table of an array is an Entry of its own
}

// Text returns the entry's only value.
func (e Entry) Text() (string, error) {
	if len(e.Values) != 1 {
		return "", fmt.Errorf("%s takes one value", e.Key)
	}
	return e.Values[0], nil
}

// ParseTOML lists the top-level entries of a file's text, except "version",
// which it checks against the newest that the caller can read.
func ParseTOML(path, text string, newest int) ([]Entry, error) {
	if err := checkSyntax(path, text); err != nil {
		return nil, err
	}
	var (
		w       tomlWalker
		top     []Entry
		current = &top
	)
	w.Reset([]byte(text))
	for w.NextExpression() {
		if node := w.Expression(); node.Kind == unstable.KeyValue {
			*current = append(*current, w.entries(node)...)
		} else {
			top = append(top, w.key(node))
			current = &top[len(top)-1].Table
		}
	}
	if i := slices.IndexFunc(top, func(e Entry) bool { return e.Key == "version" }); i >= 0 {
		version, _ := strconv.Atoi(strings.TrimSuffix(strings.Join(top[i].Values, " "), ".0"))
		if err := CheckVersion(version, newest); err != nil {
			return nil, BlameLine(path, top[i].Line, err)
		}
		top = slices.Delete(top, i, i+1)
	}
	return top, Blame(path, w.Error())
}

func checkSyntax(path, text string) error {
	err := toml.Unmarshal([]byte(text), new(map[string]any))
	syntax, ok := errors.AsType[*toml.DecodeError](err)
	if !ok {
		return Blame(path, err)
	}
	line, _ := syntax.Position()
	cause := strings.TrimPrefix(err.Error(), "toml: ")
	if lines := strings.Split(text, "\n"); line >= 1 && line <= len(lines) && !strings.Contains(cause, "already") {
		cause = fmt.Sprintf("cannot read `%.60s` (%s); write rate = 5.5 or shape = \"sine\", with a decimal point and straight quotes",
			strings.TrimSpace(lines[line-1]), cause)
	}
	return BlameLine(path, line, errors.New(cause))
}

// tomlWalker turns syntax nodes into entries, in the order of the file.
type tomlWalker struct {
	unstable.Parser
	offset, newlines int // how far lines have been counted
}

func (w *tomlWalker) line(node *unstable.Node) int {
	for ; w.offset < int(node.Raw.Offset); w.offset++ {
		if w.Data()[w.offset] == '\n' {
			w.newlines++
		}
	}
	return w.newlines + 1
}

func (w *tomlWalker) key(node *unstable.Node) Entry {
	var (
		parts []string
		line  int
	)
	for it := node.Key(); it.Next(); {
		parts, line = append(parts, strings.ToLower(string(it.Node().Data))), w.line(it.Node())
	}
	return Entry{Key: strings.Join(parts, "."), Line: line}
}

// entries reads one "key = value".
func (w *tomlWalker) entries(pair *unstable.Node) []Entry {
	plain := w.key(pair)
	var (
		tables []Entry
		add    func(*unstable.Node)
	)
	add = func(value *unstable.Node) {
		switch value.Kind {
		case unstable.Array:
			for it := value.Children(); it.Next(); {
				add(it.Node())
			}
		case unstable.InlineTable:
			table := Entry{Key: plain.Key, Line: w.line(value)}
			for it := value.Children(); it.Next(); {
				table.Table = append(table.Table, w.entries(it.Node())...)
			}
			tables = append(tables, table)
		case unstable.Integer, unstable.Float:
			plain.Values = append(plain.Values, strings.ReplaceAll(string(value.Data), "_", ""))
		default:
			plain.Values = append(plain.Values, string(value.Data))
		}
	}
	add(pair.Value())
	if tables == nil || plain.Values != nil {
		return append(tables, plain)
	}
	return tables
}
