package userfile

import (
	"bytes"
	"errors"
	"fmt"
	"io"
	"os"
	"strings"
	"unicode/utf8"

	"golang.org/x/text/encoding"
	"golang.org/x/text/encoding/charmap"
	"golang.org/x/text/encoding/unicode"
)

// MiB is the unit of the size limits given to [ReadText].
const MiB = 1 << 20

// sniffBytes of a file's start decide whether it is text.
const sniffBytes = 64 << 10

var errNotText = errors.New("not a text file in UTF-8 or UTF-16")

// ReadText returns the text of a file of at most limit bytes, decoded by
// [DecodeText]. A file that is larger, or is not text, is refused before more
// than its start is read. Its errors name the file.
func ReadText(path string, limit int64) (string, error) {
	data, err := readTextBytes(path, limit)
	if err != nil {
		return "", Blame(path, err)
	}
	text, err := DecodeText(data)
	return text, Blame(path, err)
}

func readTextBytes(path string, limit int64) ([]byte, error) {
	f, err := os.Open(path)
	if err != nil {
		return nil, err
	}
	defer func() { _ = f.Close() }()
	var data bytes.Buffer
	if _, err := data.ReadFrom(io.LimitReader(f, sniffBytes)); err != nil {
		return nil, err
	}
	if !startsAsText(data.Bytes()) {
		return nil, errNotText
	}
	tooLarge := fmt.Errorf("larger than the %g MiB that such a file may be", float64(limit)/MiB)
	if info, err := f.Stat(); err == nil && info.Mode().IsRegular() {
		if info.Size() > limit {
			return nil, tooLarge
		}
		data.Grow(max(0, int(info.Size())-data.Len()) + bytes.MinRead)
	}
	if _, err := data.ReadFrom(io.LimitReader(f, limit+1-int64(data.Len()))); err != nil {
		return nil, err
	}
	if int64(data.Len()) > limit {
		return nil, tooLarge
	}
	return data.Bytes(), nil
}

// startsAsText lets a stray control character pass, so that the parser can name its line.
func startsAsText(head []byte) bool {
	const strays, oneIn = 8, 100
	text, err := DecodeText(head)
	if err != nil || text == "" && len(head) == sniffBytes {
		return false
	}
	odd := 0
	for _, r := range text {
		if r < ' ' && r != '\n' && r != '\t' || r == utf8.RuneError {
			odd++
		}
	}
	return odd <= strays+utf8.RuneCountInString(text)/oneIn
}

// tidy evens out line ends and no-break spaces, and drops byte-order marks.
var tidy = strings.NewReplacer("\r\r\n", "\n", "\r\n", "\n", "\r", "\n", "\ufeff", "", "\u00a0", " ")

// DecodeText turns what an editor saved into UTF-8 with "\n" line ends. It
// reads UTF-8 and UTF-16, with or without a byte-order mark, and takes anything
// else for Windows-1252. It drops the padding that DOS tools and power cuts
// leave at the end.
func DecodeText(data []byte) (string, error) {
	if e := detectEncoding(data); e != nil {
		var err error
		if data, err = e.NewDecoder().Bytes(data); err != nil {
			return "", err
		}
	}
	data = bytes.TrimRight(data, "\x00\x1a")
	if bytes.IndexByte(data, 0) >= 0 {
		return "", errNotText
	}
	if !bytes.ContainsAny(data, "\r\ufeff\u00a0") { // the replacer would make two more copies
		return string(data), nil
	}
	return tidy.Replace(string(data)), nil
}

// detectEncoding returns nil for UTF-8. Unmarked UTF-16 gives itself away
// because our formats begin with an ASCII character.
func detectEncoding(data []byte) encoding.Encoding {
	if len(data) >= 2 {
		switch a, b := data[0], data[1]; {
		case a == 0xff && b == 0xfe, a != 0 && b == 0:
			return unicode.UTF16(unicode.LittleEndian, unicode.IgnoreBOM)
		case a == 0xfe && b == 0xff, a == 0 && b != 0:
			return unicode.UTF16(unicode.BigEndian, unicode.IgnoreBOM)
		}
	}
	if utf8.Valid(data) {
		return nil
	}
	return charmap.Windows1252
}

// BlameLine words an error as "path:line: cause". It returns nil for nil.
func BlameLine(path string, line int, err error) error {
	if err == nil {
		return nil
	}
	return fmt.Errorf("%s:%d: %w", path, line, err)
}

// CheckVersion refuses a format version that this release cannot read.
func CheckVersion(version, newest int) error {
	switch {
	case version > newest:
		return fmt.Errorf("format version %d needs a newer vibfx; this one reads up to version %d", version, newest)
	case version < 1:
		return errors.New("the format version is a whole number, 1 or more")
	}
	return nil
}
