package userfile

import (
	"errors"
	"math/rand/v2"
	"os"
	"path/filepath"
	"reflect"
	"runtime"
	"strings"
	"testing"
	"unicode/utf8"
)

func TestDecodeText(t *testing.T) {
	for name, data := range map[string]string{
		"UTF-8":              "aé\nb",
		"BOM and CRLF":       "\xef\xbb\xbfaé\r\nb",
		"old Mac":            "aé\rb",
		"Windows-1252":       "a\xe9\r\nb\x1a",
		"UTF-16 LE":          "\xff\xfea\x00\xe9\x00\r\x00\n\x00b\x00",
		"UTF-16 BE":          "\xfe\xff\x00a\x00\xe9\x00\n\x00b",
		"unmarked UTF-16":    "a\x00\xe9\x00\n\x00b\x00",
		"after a power cut":  "aé\nb\x00\x00\x00",
		"unmarked UTF-16 BE": "\x00a\x00\xe9\x00\n\x00b",
	} {
		if got, err := DecodeText([]byte(data)); got != "aé\nb" {
			t.Errorf("%s: got %q, %v", name, got, err)
		}
	}
}

func TestReadTextNamesTheFileAndTheCause(t *testing.T) {
	path := filepath.Join(t.TempDir(), "a.toml")
	for data, want := range map[string]string{"RIFF\x00\x00WAVE": "not a text file", strings.Repeat("a", 17): "larger than"} {
		if err := os.WriteFile(path, []byte(data), 0o666); err != nil {
			t.Fatal(err)
		}
		if _, err := ReadText(path, 16); err == nil || !strings.HasPrefix(err.Error(), path+": "+want) {
			t.Errorf("got %v, want %s", err, want)
		}
	}
}

func TestReadTextRefusesALargeFileUnread(t *testing.T) {
	noise := make([]byte, sniffBytes)
	_, _ = rand.NewChaCha8([32]byte{}).Read(noise)
	for name, c := range map[string]struct {
		start string
		size  int64
		want  string
	}{
		"sound":             {"RIFF\x24\x00\x00\x10WAVEfmt ", 60 * MiB, "not a text file"},
		"zeros":             {"", 60 * MiB, "not a text file"},
		"noise without NUL": {strings.ReplaceAll(string(noise), "\x00", "a"), 60 * MiB, "not a text file"},
		"noise like UTF-16": {"a\x00" + strings.ReplaceAll(string(noise), "\x00", "a"), 60 * MiB, "not a text file"},
		"long text":         {strings.Repeat("1,rate,5\n", sniffBytes), 65 * MiB, "larger than the 64 MiB"},
	} {
		path := filepath.Join(t.TempDir(), "a.csv")
		if err := errors.Join(os.WriteFile(path, []byte(c.start), 0o666), os.Truncate(path, c.size)); err != nil {
			t.Fatal(err)
		}
		var before, after runtime.MemStats
		runtime.ReadMemStats(&before)
		_, err := ReadText(path, 64*MiB)
		runtime.ReadMemStats(&after)
		if used := after.TotalAlloc - before.TotalAlloc; err == nil || !strings.HasPrefix(err.Error(), path+": "+c.want) || used > 4*MiB {
			t.Errorf("%s: got %v, after allocating %d bytes", name, err, used)
		}
	}
}

func TestEscaped(t *testing.T) {
	if got, want := Escaped("é \"a\x1b[2J\n\u009b\xff\": no"), `é "a\x1b[2J\n\u009b\xff": no`; got != want {
		t.Errorf("got %s, want %s", got, want)
	}
}

func TestNearest(t *testing.T) {
	names := []string{"rate", "extent", "tremolo", "tempo", "gain"}
	for word, want := range map[string]string{"rtae": "rate", "EXTEND": "extent", "rate_hz": "rate", "trem": "tremolo", "gian": "gain", "wobble": "", "": ""} {
		if got, near := Nearest(word, names); near != (want != "") || near && got != want {
			t.Errorf("Nearest(%q) = %q, %v, want %q", word, got, near, want)
		}
	}
}

func TestParseTOMLKeepsLines(t *testing.T) {
	got, err := ParseTOML("f", "version = 1\n\nA = 1_000\nr = [\n {x = 'a'},\n {x = [1, 2.5]},\n]\n[[t]]\n# note\ny = true\n", 1)
	want := []Entry{
		{Key: "a", Line: 3, Values: []string{"1000"}},
		{Key: "r", Line: 5, Table: []Entry{{Key: "x", Line: 5, Values: []string{"a"}}}},
		{Key: "r", Line: 6, Table: []Entry{{Key: "x", Line: 6, Values: []string{"1", "2.5"}}}},
		{Key: "t", Line: 8, Table: []Entry{{Key: "y", Line: 10, Values: []string{"true"}}}},
	}
	if err != nil || !reflect.DeepEqual(got, want) {
		t.Errorf("got %+v, %v", got, err)
	}
}

func FuzzText(f *testing.F) {
	f.Add([]byte("\xff\xfea\x00=\x001\x00"))
	f.Add([]byte("version = 1\nr = [{x = [1, 'a']}]\n[[t.u]]\ny = 1979-05-27\n"))
	f.Fuzz(func(t *testing.T, data []byte) {
		text, err := DecodeText(data)
		if err != nil {
			return
		}
		if !utf8.ValidString(text) || strings.ContainsAny(text, "\r\x00") {
			t.Fatalf("decoded to %q", text)
		}
		if _, err := ParseTOML("f", text, 1); err != nil && !strings.HasPrefix(err.Error(), "f:") {
			t.Fatalf("%v does not name the file", err)
		}
	})
}
