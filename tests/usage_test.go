package tests

import (
	"path/filepath"
	"strings"
	"testing"
)

func TestWrongUsageIsExplainedAndExitsWith2(t *testing.T) {
	for args, want := range map[string]string{
		"sing":                                 "unknown command",
		"help sing":                            "unknown command",
		"help style lern":                      `did you mean "learn"?`,
		"--loud":                               "unknown flag",
		"presets shwo opera":                   `did you mean "show"?`,
		"style lern":                           `did you mean "learn"?`,
		"analyze":                              "usage is: vibfx analyze FILE...",
		"render a.wav b.wav --extnt 4":         "did you mean --extent?",
		"render a.wav b.wav -rate 4":           "did you mean --rate?",
		"render a.wav b.wav --shape sin":       `did you mean "sine"?`,
		"render a.wav b.wav --latency 1":       "from 2 to 900 ms",
		"edit":                                 "usage is: vibfx edit FILE",
		"edit -":                               "not standard input",
		"render - b.wav --follow -":            "cannot be both",
		"render a.wav b.wav --follow-amount 1": "needs --follow",
		"render a.wav b.wav --follow-amount 9": "from 0 to 2",
		"render a b.wav --edits e --rate 6":    "--rate does not go with --edits",
		"render . b.wav":                       "--out-dir",
		"info --sample-rate 44.1":              "takes a whole number",
	} {
		vibfxFails(t, 2, want, strings.Fields(args)...)
	}
}

func TestErrorsCarryNoControlCharacters(t *testing.T) {
	const name = "a\x1b[2J\nb\u009b.wav"
	for _, args := range [][]string{{"render", name, "out.wav"}, {"render", name, "--out-dir", t.TempDir()}, {"edit", name}} {
		if o := finish(t, command(t, args...)); !strings.Contains(o.stderr, `a\x1b[2J\nb\u009b.wav`) || strings.ContainsAny(o.stderr, "\x1b\u009b") {
			t.Errorf("%q: %q", args, o.stderr)
		}
	}
}

func TestValuesAreTakenAsPeopleTypeThem(t *testing.T) {
	path := filepath.Join(t.TempDir(), "p.toml")
	vibfx(t, "presets", "save", "--bypass", "off", path, "--strip", "50%", "--delay", "150ms")
	for _, want := range []string{`bypass = "off"`, "strip = 0.5", "delay = 150"} {
		if text := string(bytesIn(t, path)); !strings.Contains(text, want) {
			t.Errorf("%s is missing from:\n%s", want, text)
		}
	}
}
