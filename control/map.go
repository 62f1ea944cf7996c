package control

import (
	"embed"
	"errors"
	"fmt"
	"io/fs"
	"math"
	"os"
	"slices"
	"strconv"
	"strings"

	"github.com/vibfx/vibfx/effect"
	"github.com/vibfx/vibfx/internal/format/osc"
	"github.com/vibfx/vibfx/internal/format/userfile"
)

const mapVersion = 1

//go:embed maps/*.toml
var builtinMaps embed.FS

// A Map leads the addresses of a sender that cannot use ours to the
// parameters. It never changes once loaded.
type Map struct {
	routes []route
	guard  guard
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
			m.guard, err = f.guard(e)
		default:
			err = f.blame(e, userfile.Unknown("key", e.Key, []string{"route", "guard", "version"}))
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
		mapKey{"contains", true, func(e userfile.Entry) error {
			text, err := e.Text()
			g.contains = strings.ToLower(text)
			return err
		}})
	return g, err
}

func (f mapFile) route(table userfile.Entry) (r route, err error) {
	err = f.readTable(table,
		addressKey(&r.address),
		mapKey{"index", false, r.readIndex},
		mapKey{"parameter", true, r.readTarget},
		mapKey{"range", false, r.readRange},
		mapKey{"onto", false, r.readOnto},
		mapKey{"value", false, r.readValue},
		mapKey{"always", false, r.readAlways})
	return r, err
}

func addressKey(address *string) mapKey {
	return mapKey{"address", true, func(e userfile.Entry) (err error) {
		if *address, err = e.Text(); err == nil && (!strings.HasPrefix(*address, "/") || len(*address) > osc.MaxAddress) {
			err = fmt.Errorf("an address starts with a slash and has at most %d bytes, unlike %.60q", osc.MaxAddress, *address)
		}
		return err
	}}
}

func (r *route) readIndex(e userfile.Entry) error {
	if len(e.Values) >= osc.MaxArgs {
		return fmt.Errorf("index has at most %d values", osc.MaxArgs-1)
	}
	for _, text := range e.Values {
		a := osc.String(text)
		if v, err := number(a); err == nil {
			a = osc.Float(v)
		}
		r.index = append(r.index, a)
	}
	return nil
}

func (r *route) readTarget(e userfile.Entry) error {
	name, err := e.Text()
	if err != nil {
		return err
	}
	switch name = strings.ToLower(strings.TrimSpace(name)); name {
	case presetName:
		r.target.kind = presetKind
	case retriggerName:
		r.target.kind = retriggerKind
	default:
		param, err := userfile.Lookup("parameter", name, effect.Params(), presetName, retriggerName)
		if err != nil {
			return err
		}
		r.target = valueEndpoint(param)
	}
	return nil
}

func (r *route) readRange(e userfile.Entry) (err error) {
	r.in, err = readSpan(e, finiteNumber)
	return err
}

func (r *route) readOnto(e userfile.Entry) (err error) {
	if r.in == nil {
		return errors.New("onto needs the sender's range, as in range = [0, 1]")
	}
	r.onto, err = readSpan(e, r.parse)
	return err
}

func (r *route) readValue(e userfile.Entry) error {
	text, err := e.Text()
	switch {
	case err != nil:
		return err
	case r.in != nil || r.target.kind == retriggerKind:
		return errors.New("value is what a button sets, and goes with neither range nor retrigger")
	case r.target.kind == valueKind:
		_, err = r.parse(text)
	}
	r.value = new(osc.String(text))
	return err
}

func (r *route) readAlways(e userfile.Entry) (err error) {
	text, _ := e.Text()
	if r.always, err = strconv.ParseBool(text); err != nil {
		return errors.New("always is true or false")
	}
	return nil
}

// parse reads a value of the route's target.
func (r *route) parse(text string) (float64, error) {
	if r.target.kind == valueKind {
		return parseValue(r.target.param, text)
	}
	return finiteNumber(text)
}

func finiteNumber(text string) (float64, error) {
	v, err := number(osc.String(text))
	if err != nil || math.Abs(v) > math.MaxFloat32 {
		return 0, fmt.Errorf("%.40q is not a usable number", text)
	}
	return v, nil
}

func readSpan(e userfile.Entry, parse func(string) (float64, error)) (*span, error) {
	var (
		ends [2]float64
		err  error
	)
	for i := 0; len(e.Values) == 2 && i < 2 && err == nil; i++ {
		ends[i], err = parse(e.Values[i])
	}
	if err == nil && ends[0] == ends[1] {
		err = fmt.Errorf("%s is two different values, as in [0, 1]", e.Key)
	}
	return &span{ends[0], ends[1]}, err
}
