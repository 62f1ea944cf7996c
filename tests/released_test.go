package tests

import (
	"encoding/json"
	"flag"
	"fmt"
	"go/importer"
	"go/token"
	"go/types"
	"io"
	"maps"
	"net"
	"os"
	"path/filepath"
	"regexp"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/vibfx/vibfx/control"
	"github.com/vibfx/vibfx/effect"
	"github.com/vibfx/vibfx/internal/plugin"
	"github.com/vibfx/vibfx/internal/stage/device"
)

var recordRelease = flag.String("record-release", "", "write what is new since the last release to testdata/released/VERSION.txt")

// names is a set of lines, each of which states one thing that users may rely on.
type names map[string]bool

func (n names) add(words ...string) { n[strings.Join(words, " ")] = true }

func TestNothingReleasedGoesMissing(t *testing.T) {
	released, folder := names{}, filepath.Join("testdata", "released")
	lists, _ := filepath.Glob(filepath.Join(folder, "*.txt"))
	for _, list := range lists {
		for line := range strings.Lines(storedText(t, list)) {
			if filepath.Base(list) != *recordRelease+".txt" {
				released.add(strings.TrimSpace(line))
			}
		}
	}
	now := names{}
	now.addGo(t)
	now.addCommand(t)
	now.addOSC(t, released)
	now.addJSON(t)
	now.addPorts(t)
	for _, line := range slices.Sorted(maps.Keys(released)) {
		if !now[line] {
			t.Errorf("released, and now missing: %s", line)
		}
		delete(now, line)
	}
	if *recordRelease != "" {
		storeText(t, filepath.Join(folder, *recordRelease+".txt"), strings.Join(slices.Sorted(maps.Keys(now)), "\n")+"\n")
	} else if len(released) == 0 {
		t.Errorf("%s lists nothing", folder)
	}
}

// addGo adds the exported names with their types, and the constants' values.
func (n names) addGo(t *testing.T) {
	source := importer.ForCompiler(token.NewFileSet(), "source", nil)
	for _, name := range []string{"control", "effect", "pitchshift", "presets", "vibrato"} {
		pkg, err := source.Import("github.com/vibfx/vibfx/" + name)
		if err != nil {
			t.Fatal(err)
		}
		for _, id := range pkg.Scope().Names() {
			n.addObject(name, pkg.Scope().Lookup(id))
		}
	}
}

var parameterName = regexp.MustCompile(`([(,] ?)\w+ `)

func (n names) addObject(owner string, o types.Object) {
	if !o.Exported() {
		return
	}
	name, kind := owner+"."+o.Name(), parameterName.ReplaceAllString(types.TypeString(o.Type(), (*types.Package).Name), "$1")
	if c, ok := o.(*types.Const); ok {
		kind += " = " + c.Val().String()
	}
	n.add("go", name, kind)
	if _, ok := o.(*types.TypeName); !ok {
		return
	}
	for method := range types.NewMethodSet(types.NewPointer(o.Type())).Methods() {
		n.addObject(name, method.Obj())
	}
	if s, ok := o.Type().Underlying().(*types.Struct); ok {
		for field := range s.Fields() {
			n.addObject(name, field)
		}
	}
}

// addCommand adds a command's flags, and its subcommands, from its help.
func (n names) addCommand(t *testing.T, path ...string) {
	help, name := vibfx(t, append(slices.Clone(path), "--help")...), strings.Join(append([]string{"vibfx"}, path...), " ")
	n.add("command", name)
	for _, m := range regexp.MustCompile(`(?m)^  (?:(-\w), |    )(--[\w-]+)`).FindAllStringSubmatch(help, -1) {
		if n.add("flag", name, m[2]); m[1] != "" {
			n.add("flag", name, m[1])
		}
	}
	_, commands, _ := strings.Cut(help, "Available Commands:\n")
	commands, _, _ = strings.Cut(commands, "\n\n")
	for line := range strings.Lines(commands) {
		if sub := strings.Fields(line)[0]; sub != "help" && sub != "completion" {
			n.addCommand(t, append(slices.Clone(path), sub)...)
		}
	}
}

type lineWriter chan string

func (w lineWriter) Write(p []byte) (int, error) {
	w <- string(p)
	return len(p), nil
}

// addOSC adds those of the released, documented and parameters' addresses that a server knows.
func (n names) addOSC(t *testing.T, released names) {
	text := storedText(t, filepath.Join(repository, "docs", "osc.md")) + strings.Join(slices.Collect(maps.Keys(released)), "\n")
	for _, p := range effect.Params() {
		text += fmt.Sprintf(" /vibfx/%v /vibfx/%[1]v/norm", p)
	}
	monitor := make(lineWriter, 1000)
	server, err := control.Listen(control.NewConsole(nil, nil), control.ServerConfig{Addr: "127.0.0.1:0", Monitor: monitor})
	if err != nil {
		t.Fatal(err)
	}
	defer server.Close()
	conn, err := net.Dial("udp", server.Addr().String())
	if err != nil {
		t.Fatal(err)
	}
	defer conn.Close()
	for _, address := range slices.Compact(slices.Sorted(slices.Values(regexp.MustCompile(`/vibfx(/[a-z]+)+`).FindAllString(text, -1)))) {
		if _, err := io.WriteString(conn, address+"\x00\x00\x00\x00"[len(address)%4:]+",\x00\x00\x00"); err != nil {
			t.Fatal(err)
		}
		select {
		case line := <-monitor:
			if !strings.Contains(line, "no such address") {
				n.add("osc", address)
			}
		case <-time.After(10 * time.Second):
			t.Fatalf("the monitor says nothing of %s", address)
		}
	}
}

// addJSON adds the path of each key in what the commands print.
func (n names) addJSON(t *testing.T) {
	dir, singers := t.TempDir(), writeSingers(t)
	take, db := writeSinging(t, filepath.Join(dir, "take.wav"), 220, ornate), filepath.Join(dir, "singers.json")
	folders, _ := os.ReadDir(singers)
	for _, singer := range folders {
		vibfx(t, "singer", "enroll", singer.Name(), filepath.Join(singers, singer.Name()), "--db", db)
	}
	for name, args := range map[string][]string{
		"info": nil, "analyze": {take}, "singer identify": {take, "--db", db}, "singer evaluate": {singers},
		"style learn": {take, "-o", filepath.Join(dir, "library.json")},
	} {
		n.addKeys("json "+name+" ", json.RawMessage(vibfx(t, slices.Concat(strings.Fields(name), args, []string{"--json"})...)))
	}
	card, _ := json.Marshal(device.Device{}) // the machine may have none to list
	n.addKeys("json devices .devices[]", card)
}

func (n names) addKeys(path string, value json.RawMessage) {
	var list []json.RawMessage
	var object map[string]json.RawMessage
	if json.Unmarshal(value, &list) == nil {
		for _, element := range list {
			n.addKeys(path+"[]", element)
		}
	} else if json.Unmarshal(value, &object) == nil {
		for key, member := range object {
			n.add(path + "." + key)
			n.addKeys(path+"."+key, member)
		}
	}
}

// addPorts adds each LV2 port's number and symbol, and the ids in the other formats.
func (n names) addPorts(t *testing.T) {
	files, err := plugin.Turtle("0.2.0")
	if err != nil {
		t.Fatal(err)
	}
	uri := ""
	for _, m := range regexp.MustCompile(`(?m)^<(\S+)>\n\ta lv2:Plugin|lv2:index (\d+) ;\s+lv2:symbol "(\w+)"`).FindAllStringSubmatch(string(files["vibfx.ttl"]), -1) {
		if m[1] != "" {
			uri = m[1]
		} else {
			n.add("port", uri, m[2], m[3])
		}
	}
	for _, k := range plugin.Kinds {
		n.add("plugin", k.URI, k.CLAPID(), fmt.Sprintf("%08x", k.VST3ID()))
	}
	for id, c := range plugin.Controls() {
		n.add("control", fmt.Sprint(id), c.Name)
	}
}
