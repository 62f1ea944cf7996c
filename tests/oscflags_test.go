package tests

import "testing"

func TestOSCFlagsAreChecked(t *testing.T) {
	for want, args := range map[string][]string{
		"--osc is HOST:PORT":      {"--osc", "99999"},
		"--feedback is HOST:PORT": {"--feedback", "127.0.0.1:0"},
		"--allow is an address":   {"--allow", "127.0.0.1/40"},
		"--allow needs":           {"--allow", ""},
		`did you mean "reaper"?`:  {"--map", "reper"},
		"--daw is HOST:PORT":      {"--map", "reaper", "--daw", "127.0.0.1:0"},
		"--daw needs a --map":     {"--daw", "8000"},
		"--midi needs":            {"--midi", ""},
		"nothing with --osc off":  {"--osc", "off", "--monitor"},
	} {
		vibfxFails(t, 2, want, append([]string{"live"}, args...)...)
	}
}
