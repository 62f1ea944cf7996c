package presets

import (
	"fmt"
	"strconv"
	"strings"

	"github.com/pelletier/go-toml/v2"

	"github.com/vibfx/vibfx/effect"
	"github.com/vibfx/vibfx/internal/format/userfile"
)

const formatVersion = 1

func parse(path, text string) (Preset, error) {
	if strings.TrimSpace(text) == "" {
		return Preset{}, fmt.Errorf("%s: the file is empty", path)
	}
	entries, err := userfile.ParseTOML(path, text, formatVersion)
	if err != nil {
		return Preset{}, err
	}
	p := Preset{Name: nameOf(path), Values: map[effect.Param]float64{}}
	for _, e := range entries {
		if err := p.take(e); err != nil {
			return Preset{}, userfile.BlameLine(path, e.Line, err)
		}
	}
	return p, nil
}

func (p *Preset) take(e userfile.Entry) (err error) {
	switch {
	case e.Table != nil:
		return fmt.Errorf("a preset has no sections; put its keys at the top, without [%s]", e.Key)
	case e.Key == "description":
		p.Description, err = e.Text()
		return err
	case e.Key == "source":
		p.Source, err = e.Text()
		return err
	}
	param, err := userfile.Lookup("key", e.Key, effect.Params(), "description", "source", "version")
	if err != nil {
		return err
	}
	if _, twice := p.Values[param]; twice {
		return fmt.Errorf("%s is given twice", param)
	}
	text, err := e.Text()
	if err != nil {
		return err
	}
	p.Values[param], err = param.Parse(text)
	return userfile.Suggest(err, text, param.Spec().Choices)
}

// TOML returns the text of the preset's file, with each value clamped to its range.
func (p Preset) TOML() ([]byte, error) {
	text, err := toml.Marshal(struct {
		Version     int    `toml:"version"`
		Description string `toml:"description,omitempty"`
		Source      string `toml:"source,omitempty"`
	}{formatVersion, strings.ToValidUTF8(p.Description, "?"), strings.ToValidUTF8(p.Source, "?")})
	text = append(text, '\n')
	for _, param := range effect.Params() {
		v, named := p.Values[param]
		if !named {
			continue
		}
		value := param.Format(v)
		if spec := param.Spec(); spec.Choices != nil {
			value = strconv.Quote(value)
		} else if spec.Unit != "" {
			value += " # " + spec.Unit
		}
		text = fmt.Appendf(text, "%s = %s\n", param, value)
	}
	return text, err
}
