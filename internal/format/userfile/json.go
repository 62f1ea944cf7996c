package userfile

import (
	"bytes"
	"encoding/json"
	"errors"
	"fmt"
	"strings"
	"unicode/utf8"
)

// A Header opens every JSON file that the program keeps for a user.
type Header struct {
	Format  string `json:"format"`
	Version int    `json:"version"`
}

// ReadJSONText is [ReadText] without its guess at a code page, by which one
// damaged byte would garble every name in the file.
func ReadJSONText(path string, limit int64) (string, error) {
	raw, err := readTextBytes(path, limit)
	if err != nil {
		return "", Blame(path, err)
	}
	if utf16 := bytes.IndexByte(raw, 0) >= 0; !utf16 && !utf8.Valid(raw) {
		return "", Blame(path, errors.New("damaged, or saved in a code page: JSON must be UTF-8"))
	}
	text, err := DecodeText(raw)
	return text, Blame(path, err)
}

// DecodeJSON fills a document, which embeds a [Header], from text of want's
// format and of its version or an older one. It refuses a key that it does not
// know, since writing the file again would lose it.
func DecodeJSON[T any](text string, want Header, document *T) error {
	head := Header{Version: 1}
	if err := json.Unmarshal([]byte(text), &head); err != nil {
		return damaged(text, want, err)
	}
	if head.Format != "" && head.Format != want.Format {
		return fmt.Errorf("a %.40q file, not a %q one", head.Format, want.Format)
	}
	if err := CheckVersion(head.Version, want.Version); err != nil {
		return err
	}
	if head.Format == "" {
		return fmt.Errorf("not a %q file: it names no format", want.Format)
	}
	decoder := json.NewDecoder(strings.NewReader(text))
	decoder.DisallowUnknownFields()
	if err := decoder.Decode(document); err != nil {
		return damaged(text, want, err)
	}
	return nil
}

func damaged(text string, want Header, err error) error {
	line := func(offset int64) int { return 1 + strings.Count(text[:min(int(offset), len(text))], "\n") }
	cause := strings.TrimPrefix(err.Error(), "json: ")
	if syntax, ok := errors.AsType[*json.SyntaxError](err); ok {
		cause = fmt.Sprintf("line %d: %s", line(syntax.Offset), cause)
	} else if wrong, ok := errors.AsType[*json.UnmarshalTypeError](err); ok {
		cause = fmt.Sprintf("line %d: unexpected %s %s", line(wrong.Offset), wrong.Value, wrong.Field)
	}
	return fmt.Errorf("damaged, or not a %q file: %s", want.Format, strings.TrimSpace(cause))
}

// WriteJSON stores a document at path, indented, whole or not at all.
func WriteJSON[T any](path string, document *T) error {
	data, err := json.MarshalIndent(document, "", "  ")
	if err != nil {
		return Blame(path, err)
	}
	return Write(path, append(data, '\n'))
}
