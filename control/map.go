package control

import (
	"embed"
	"errors"
	"fmt"
	"io/fs"
	"math"
	"os"
	"slices"
	"strings"

	"github.com/vibfx/vibfx/internal/format/osc"
	"github.com/vibfx/vibfx/internal/format/userfile"
)

// Version 2 adds MIDI routes, switch modes, more actions, several guards and [refresh].
const mapVersion = 2

//go:embed maps/reaper.toml maps/bitwig.toml maps/ardour.toml
var builtinMaps embed.FS

// A Map leads the OSC addresses of a sender that cannot use ours, and MIDI
// messages, to the parameters. It never changes once loaded.
type Map struct {
	routes  []route
	guards  []guard
	refresh *refresh // nil if the sender cannot be asked for its state
}

// LoadMap returns a built-in map, "reaper", "bitwig" or "ardour", or reads one
// from a TOML file. Errors name the file and the line.
func LoadMap(nameOrPath string) (*Map, error) {
	if text, err := builtinMaps.ReadFile("maps/" + strings.ToLower(nameOrPath) + ".toml"); err == nil {
		return parseMap(nameOrPath, string(text))
	}
	if _, err := os.Stat(nameOrPath); errors.Is(err, fs.ErrNotExist) && !strings.ContainsAny(nameOrPath, `./\`) {
		return nil, userfile.NameError{Kind: "map", Name: nameOrPath, Valid: []string{"reaper", "bitwig", "ardour"}}
	}
	text, err := userfile.ReadText(nameOrPath, userfile.MiB)
	if err != nil {
		return nil, err
	}
	return parseMap(nameOrPath, text)
}

// A mapFile is the path that errors name.
type mapFile string

func (f mapFile) blame(e userfile.Entry, err error) error {
	return userfile.BlameLine(string(f), e.Line, err)
}

func parseMap(path, text string) (*Map, error) {
	entries, err := userfile.ParseTOML(path, text, mapVersion)
	if err != nil {
		return nil, err
	}
	f, m := mapFile(path), &Map{}
	for _, e := range entries {
		switch e.Key {
		case "route":
			var r route
			r, err = f.route(e)
			m.routes = append(m.routes, r)
		case "guard":
			var g guard
			g, err = f.guard(e)
			m.guards = append(m.guards, g)
		case "refresh":
			m.refresh, err = f.refresh(e)
		default:
			err = f.blame(e, userfile.Unknown("key", e.Key, []string{"route", "guard", "refresh", "version"}))
		}
		if err != nil {
			return nil, err
		}
	}
	if len(m.routes) == 0 {
		return nil, fmt.Errorf("%s: no [[route]] in this map", path)
	}
	return m, nil
}

// A mapKey is a key that a table may hold, with how to read it.
type mapKey struct {
	name     string
	required bool
	read     func(userfile.Entry) error
}

// readTable reads a table's entries in the order of keys, so that later ones
// can rely on earlier ones.
func (f mapFile) readTable(table userfile.Entry, keys ...mapKey) error {
	var names []string
	for _, k := range keys {
		names = append(names, k.name)
	}
	given := map[string]userfile.Entry{}
	for _, e := range table.Table {
		if !slices.Contains(names, e.Key) {
			return f.blame(e, userfile.Unknown("key", e.Key, names))
		}
		given[e.Key] = e
	}
	for _, k := range keys {
		if e, ok := given[k.name]; ok {
			if err := k.read(e); err != nil {
				return f.blame(e, err)
			}
		} else if k.required {
			return f.blame(table, fmt.Errorf("this %s has no %s", table.Key, k.name))
		}
	}
	return nil
}

func (f mapFile) guard(table userfile.Entry) (g guard, err error) {
	err = f.readTable(table,
		addressKey(&g.address),
		mapKey{"listed_at", false, addressKey(&g.listedAt).read},
		mapKey{"contains", true, func(e userfile.Entry) error {
			text, err := e.Text()
			g.contains = strings.ToLower(text)
			return err
		}})
	return g, err
}

func (f mapFile) refresh(table userfile.Entry) (*refresh, error) {
	r := &refresh{}
	return r, f.readTable(table,
		addressKey(&r.address),
		mapKey{"port", true, func(e userfile.Entry) (err error) {
			r.port, err = readWhole(e, 1, 65535)
			return err
		}},
		mapKey{"value", false, func(e userfile.Entry) error {
			v, err := readWhole(e, math.MinInt32, math.MaxInt32)
			r.args = []osc.Arg{osc.Int(v)}
			return err
		}})
}

func addressKey(address *string) mapKey {
	return mapKey{"address", true, func(e userfile.Entry) (err error) {
		if *address, err = e.Text(); err == nil && (!strings.HasPrefix(*address, "/") || len(*address) > osc.MaxAddress) {
			err = fmt.Errorf("an address starts with a slash and has at most %d bytes, unlike %.60q", osc.MaxAddress, *address)
		}
		return err
	}}
}
