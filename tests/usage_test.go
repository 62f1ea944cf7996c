package tests

import "testing"

func TestWrongUsageExitsWith2(t *testing.T) {
	vibfxFails(t, 2, "unknown command", "sing")
	vibfxFails(t, 2, "unknown flag", "--loud")
}
