package midi

import (
	"encoding/json"
	"errors"
	"fmt"
	"io/fs"
	"os"
	"path/filepath"
	"regexp"
	"slices"
	"strconv"
	"strings"

	"github.com/vibfx/vibfx/control"
	"github.com/vibfx/vibfx/effect"
	"github.com/vibfx/vibfx/internal/format/midimsg"
	"github.com/vibfx/vibfx/internal/format/userfile"
	"github.com/vibfx/vibfx/presets"
)

const (
	mapVersion = 2
	bankSelect = 0 // the controller that many pedals send before a program change

	// presetTarget and a preset's name make the target that selects it.
	presetTarget = "preset "
)

var actions = []string{"preset/next", "preset/previous", "bypass/toggle", "tap", "retrigger"}

func targets() (all []string) {
	for _, p := range effect.Params() {
		all = append(all, p.String())
	}
	return append(all, actions...)
}

// A Route is a learned one, in words.
type Route struct {
	Source string `json:"source"`
	Target string `json:"target"`
}

// A learner holds the learned map as its file's tables, so that what a user has changed there by hand is kept.
type learner struct {
	tables  []userfile.Entry
	problem string
	broken  bool // the file cannot be read, and must not be written over

	target string          // that waits for a control
	last   midimsg.Message // a controller that has just been learned, whose other seven bits may follow
	lastTo string
}

// Learn gives a target to the next control that moves: a parameter, an action,
// or "preset NAME". An empty one ends the wait.
func (in *Input) Learn(target string) error {
	name, isPreset := strings.CutPrefix(target, presetTarget)
	isPreset = isPreset && slices.ContainsFunc(in.config.Console.Presets(), func(p presets.Preset) bool { return p.Name == name })
	if target != "" && !isPreset && !slices.Contains(targets(), target) {
		return userfile.Unknown("target", target, targets())
	}
	in.mu.Lock()
	defer in.mu.Unlock()
	defer in.publish()
	if in.loadLearned(); in.learner.broken && target != "" {
		return errors.New(in.learner.problem)
	}
	in.learner.target = target
	return nil
}

// Forget removes the learned routes from a [Route.Source].
func (in *Input) Forget(source string) error {
	in.mu.Lock()
	defer in.mu.Unlock()
	defer in.publish()
	if in.loadLearned(); !in.learner.broken {
		in.replace(source)
	}
	if in.learner.problem != "" {
		return errors.New(in.learner.problem)
	}
	return nil
}

// learnFrom reports whether it took the message for a route.
func (in *Input) learnFrom(message []byte) bool {
	m, err := midimsg.Parse(message)
	if err != nil || m.Kind == midimsg.Clock {
		return false
	}
	in.mu.Lock()
	defer in.mu.Unlock()
	l := &in.learner
	last := l.last
	l.last = midimsg.Message{}
	switch {
	case last.Kind == midimsg.Controller && m.Kind == last.Kind && m.Channel == last.Channel &&
		m.Number^last.Number == midimsg.FineOffset && m.Number < 2*midimsg.FineOffset:
		m.Number %= midimsg.FineOffset
		table := routeTable(m, l.lastTo)
		table.Table = append(table.Table, entry("bits", "14"))
		l.tables = l.without(describe(routeTable(last, l.lastTo)).Source)
		in.replace(describe(table).Source, table)
	case l.target != "" && suits(m, l.target):
		table := routeTable(m, l.target)
		if in.replace(describe(table).Source, table); l.problem == "" {
			in.config.Say(fmt.Sprintf("MIDI     learned: %s is %s", describe(table).Source, l.target))
		}
		l.last, l.lastTo, l.target = m, l.target, ""
	default:
		return false
	}
	in.publish()
	return true
}

// suits tells whether a message can be what the user moved for this target.
func suits(m midimsg.Message, target string) bool {
	switch _, isParam := effect.LookupParam(target); m.Kind {
	case midimsg.Controller:
		return m.Number != bankSelect && m.Number != bankSelect+midimsg.FineOffset
	case midimsg.Note:
		return m.Value > 0
	case midimsg.Program:
		return !isParam
	}
	return true
}

func entry(key string, values ...string) userfile.Entry {
	return userfile.Entry{Key: key, Values: values}
}

func routeTable(m midimsg.Message, target string) userfile.Entry {
	keys := []userfile.Entry{entry("midi", string(m.Kind)), entry("channel", strconv.Itoa(m.Channel))}
	if m.Kind != midimsg.Pressure && m.Kind != midimsg.PitchBend {
		keys = append(keys, entry("number", strconv.Itoa(m.Number)))
	}
	if name, ok := strings.CutPrefix(target, presetTarget); ok {
		keys = append(keys, entry("parameter", "preset"), entry("value", name))
	} else if keys = append(keys, entry("parameter", target)); target == effect.Gain.String() {
		keys = append(keys, entry("onto", effect.Gain.Format(effect.Gain.Spec().Min), "0")) // a pedal pushed home must not howl
	}
	return userfile.Entry{Key: "route", Table: keys}
}

func describe(table userfile.Entry) Route {
	words := func(keys ...string) (all []string) {
		for _, key := range keys {
			if i := slices.IndexFunc(table.Table, func(e userfile.Entry) bool { return e.Key == key }); i >= 0 {
				all = append(all, table.Table[i].Values...)
			}
		}
		return all
	}
	r := Route{Source: strings.Join(words("address", "midi", "number"), " "), Target: strings.Join(words("parameter", "value"), " ")}
	if channel := words("channel"); channel != nil {
		r.Source += " on channel " + channel[0]
	}
	return r
}

func (l *learner) routes() []Route {
	routes := []Route{}
	for _, table := range l.tables {
		if table.Key == "route" {
			routes = append(routes, describe(table))
		}
	}
	return routes
}

func (l *learner) without(source string) []userfile.Entry {
	return slices.DeleteFunc(slices.Clone(l.tables), func(table userfile.Entry) bool { return describe(table).Source == source })
}

// replace saves the learned map with other routes for a source, and starts to use it.
func (in *Input) replace(source string, routes ...userfile.Entry) {
	path, tables := in.config.LearnedPath, append(in.learner.without(source), routes...)
	err := userfile.Blame(filepath.Dir(path), os.MkdirAll(filepath.Dir(path), 0o777))
	if len(tables) == 0 {
		if err = userfile.Blame(path, os.Remove(path)); errors.Is(err, fs.ErrNotExist) {
			err = nil
		}
	} else if err == nil {
		err = userfile.Write(path, mapText(tables))
	}
	if in.loadLearned(); err != nil {
		in.learner.problem = "The learned routes cannot be saved: " + err.Error()
		in.config.Say(in.learner.problem)
	}
}

func mapText(tables []userfile.Entry) []byte {
	plainNumber := regexp.MustCompile(`^-?(0|[1-9]\d{0,8})(\.\d+)?$`)
	text := fmt.Appendf(nil, "# Written by MIDI learn, and used whenever vibfx live has --midi.\nversion = %d\n", mapVersion)
	for _, table := range tables {
		text = fmt.Appendf(text, "\n[[%s]]\n", table.Key)
		for _, e := range table.Table {
			values := slices.Clone(e.Values)
			for i, v := range values {
				if !plainNumber.MatchString(v) {
					quoted, _ := json.Marshal(v) // a string cannot fail, and TOML quotes as JSON does
					values[i] = string(quoted)
				}
			}
			value := strings.Join(values, ", ")
			if len(values) != 1 {
				value = "[" + value + "]"
			}
			text = fmt.Appendf(text, "%s = %s\n", e.Key, value)
		}
	}
	return text
}

// loadLearned reads the learned map, and starts to use it. If it has a mistake, the routes in use stay.
func (in *Input) loadLearned() {
	l, path := &in.learner, in.config.LearnedPath
	tables, maps, err := readLearned(path)
	if l.broken = err != nil; !l.broken {
		l.tables, l.problem = tables, ""
		in.control.SetMaps(append(maps, in.config.Maps...)...)
	} else if problem := "The learned MIDI routes cannot be read; mend or delete " + err.Error(); problem != l.problem {
		l.problem = problem
		in.config.Say(problem)
	}
}

func readLearned(path string) ([]userfile.Entry, []*control.Map, error) {
	if !userfile.IsRegular(path) {
		return nil, nil, nil
	}
	m, err := control.LoadMap(path)
	if err != nil {
		return nil, nil, err
	}
	text, err := userfile.ReadText(path, userfile.MiB)
	if err != nil {
		return nil, nil, err
	}
	tables, err := userfile.ParseTOML(path, text, mapVersion)
	return tables, []*control.Map{m}, err
}
