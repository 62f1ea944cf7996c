package userfile

import "testing"

func TestSeconds(t *testing.T) {
	for text, want := range map[string]float64{"0": 0, "83.5": 83.5, "83.5 s": 83.5, "1:23.5": 83.5, "90:00": 5400, "1:01:23.5": 3683.5} {
		if got, err := Seconds(text); got != want || err != nil {
			t.Errorf("Seconds(%q) = %v, %v; want %v", text, got, err, want)
		}
	}
	for _, text := range []string{"", "-1", "1:-5", "1:60", "1:", "1:2:3:4", "NaN", "Inf", "1e9", "250ms", "1,5"} {
		if got, err := Seconds(text); err == nil {
			t.Errorf("Seconds(%q) = %v, want an error", text, got)
		}
	}
}

func FuzzSeconds(f *testing.F) {
	f.Add("1:23.5s")
	f.Fuzz(func(t *testing.T, text string) {
		if got, err := Seconds(text); err == nil && !(0 <= got && got <= maxSeconds) {
			t.Errorf("Seconds(%q) = %v", text, got)
		}
	})
}
