package control

import (
	"errors"
	"fmt"
	"regexp"
	"slices"
	"strconv"
	"strings"

	"github.com/vibfx/vibfx/effect"
	"github.com/vibfx/vibfx/internal/format/userfile"
	"github.com/vibfx/vibfx/presets"
)

const (
	automationVersion = 1
	recordedMark      = "# vibfx automation version 1 (recorded)"
	columnNames       = "time,parameter,value,curve"

	maxAutomationBytes = 512 * userfile.MiB // hours of every fader moving at once
)

// The two things that can be asked for besides a parameter's value.
const (
	presetName    = "preset"
	retriggerName = "retrigger"
)

// ReadAutomation reads an automation file: a CSV with the columns time,
// parameter, value and, optionally, curve ("step" or "ramp"). Errors name the
// file and the line.
func ReadAutomation(path string) (*Automation, error) {
	text, err := userfile.ReadText(path, maxAutomationBytes)
	if err != nil {
		return nil, err
	}
	return parseAutomation(path, text, presets.Load)
}

func parseAutomation(path, text string, load func(string) (presets.Preset, error)) (*Automation, error) {
	if err := checkAutomationVersion(text); err != nil {
		return nil, userfile.Blame(path, err)
	}
	r := automationReader{load: load, loaded: map[string]presets.Preset{}}
	var err error
	if r.sheet, err = newSheet(path, text); err != nil {
		return nil, err
	}
	// A crash can cut a recording's last row short.
	torn := 0
	if strings.HasPrefix(text, recordedMark+"\n") {
		torn = strings.Count(text, "\n") + 1
	}
	var times []rowTime
	for line, row := range r.sheet.rows() {
		if err := r.take(row); err == nil && len(r.points) > 0 {
			times = append(times, rowTime{line, r.points[len(r.points)-1].seconds})
		} else if err != nil && line != torn {
			return nil, userfile.BlameLine(path, line, err)
		}
	}
	return &Automation{path, lanesOf(r.points), times}, nil
}

// A rowTime is when the row on a line of the file takes effect.
type rowTime struct {
	line    int
	seconds float64
}

// CheckLength reports the rows that lie past the end of a take that is so many
// seconds long, as an error that names the file and the first such line. The
// automation plays all the same, so callers show it as a warning.
func (a *Automation) CheckLength(seconds float64) error {
	const rounding = 0.001 // a row typed at the take's printed length is not past it
	past := func(r rowTime) bool { return r.seconds > seconds+rounding }
	first := slices.IndexFunc(a.rows, past)
	if first < 0 {
		return nil
	}
	others, more := 0, ""
	for _, r := range a.rows[first+1:] {
		if past(r) {
			others++
		}
	}
	if others > 0 {
		more = ", like " + userfile.Counted(others, "more row")
	}
	row := a.rows[first]
	return userfile.BlameLine(a.path, row.line, fmt.Errorf("the row at %g s is past the end of the take (%.3f s)%s", row.seconds, seconds, more))
}

func checkAutomationVersion(text string) error {
	mark := regexp.MustCompile(`(?im)^[\s"]*#\s*vibfx automation version (\d+)`)
	if found := mark.FindStringSubmatch(text[:min(len(text), 4096)]); found != nil {
		version, _ := strconv.Atoi(found[1])
		return userfile.CheckVersion(version, automationVersion)
	}
	return nil
}

type automationReader struct {
	sheet  *sheet
	load   func(string) (presets.Preset, error)
	loaded map[string]presets.Preset
	points []point
}

func (r *automationReader) take(row row) (err error) {
	if row.err != nil {
		return row.err
	}
	var p point
	if p.seconds, err = r.seconds(row.time); err != nil {
		return err
	}
	if p.ramp, err = parseCurve(row.curve); err != nil {
		return err
	}
	switch strings.ToLower(row.parameter) {
	case presetName:
		return r.takePreset(p, row.value)
	case retriggerName:
		if p.ramp {
			return errors.New("retrigger cannot ramp")
		}
		p.param = retrigger
	default:
		if p.param, err = userfile.Lookup("parameter", row.parameter, effect.Params(), presetName, retriggerName); err != nil {
			return err
		}
		if p.ramp && isChoice(p.param) {
			return fmt.Errorf("%s is a choice and cannot ramp", p.param)
		}
		if p.value, err = r.value(p.param, row.value); err != nil {
			return err
		}
	}
	r.points = append(r.points, p)
	return nil
}

// takePreset adds a point for each of a preset's settings. In a ramp, the
// choices among them switch at its end.
func (r *automationReader) takePreset(at point, name string) (err error) {
	preset, ok := r.loaded[name]
	if !ok {
		if preset, err = r.load(name); err != nil {
			return err
		}
		r.loaded[name] = preset
	}
	for param, v := range preset.Settings() {
		r.points = append(r.points, point{at.seconds, param, v, at.ramp && !isChoice(param)})
	}
	return nil
}

func isChoice(param effect.Param) bool { return param.Spec().Choices != nil }

func parseCurve(text string) (ramp bool, err error) {
	switch strings.ToLower(text) {
	case "", "step":
		return false, nil
	case "ramp":
		return true, nil
	}
	return false, userfile.Unknown("curve", text, []string{"step", "ramp"})
}

// seconds reads "83.5", "83.5 s", "1:23.5" or "0:01:23.5".
func (r *automationReader) seconds(text string) (float64, error) {
	number, err := r.sheet.number(strings.TrimSpace(strings.TrimSuffix(text, "s")), true)
	if err != nil {
		return 0, err
	}
	return userfile.Seconds(number)
}

func (r *automationReader) value(param effect.Param, text string) (float64, error) {
	number, err := r.sheet.number(text, param.Spec().Max >= 1000)
	if err != nil {
		return 0, err
	}
	return parseValue(param, number)
}

// appendRow writes a step as a line of an automation file. Microseconds are
// enough to name a frame at any sample rate.
func (p point) appendRow(b []byte) []byte {
	if p.param == retrigger {
		return fmt.Appendf(b, "%.6f,%s,,\n", p.seconds, retriggerName)
	}
	return fmt.Appendf(b, "%.6f,%s,%s,\n", p.seconds, p.param, p.param.Format(p.value))
}
