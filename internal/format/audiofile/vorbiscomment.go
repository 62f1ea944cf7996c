package audiofile

import "strings"

// vorbisCommentID is the id of the FLAC block that holds the tags.
const vorbisCommentID = "\x04"

// A vorbisComment is the name of the encoder, then tags of the form NAME=value.
type vorbisComment struct {
	vendor string
	tags   []string
}

// parseVorbisComment reports false for a damaged block, which is best left as it is.
func parseVorbisComment(b []byte) (c vorbisComment, ok bool) {
	text := func() (s string, ok bool) {
		if len(b) < 4 || int64(little.Uint32(b)) > int64(len(b)-4) {
			return "", false
		}
		end := 4 + int(little.Uint32(b))
		s, b = string(b[4:end]), b[end:]
		return s, true
	}
	if c.vendor, ok = text(); !ok || len(b) < 4 {
		return c, false
	}
	count := little.Uint32(b)
	for b = b[4:]; ok && count > 0; count-- {
		var tag string
		tag, ok = text()
		c.tags = append(c.tags, tag)
	}
	return c, ok
}

// value finds a tag by its name, in any case. It is empty if there is none.
func (c vorbisComment) value(name string) string {
	for _, tag := range c.tags {
		if key, value, _ := strings.Cut(tag, "="); strings.EqualFold(key, name) {
			return value
		}
	}
	return ""
}

func (c vorbisComment) block() chunk {
	appendText := func(b []byte, s string) []byte { return append(little.AppendUint32(b, uint32(len(s))), s...) }
	b := little.AppendUint32(appendText(nil, c.vendor), uint32(len(c.tags)))
	for _, tag := range c.tags {
		b = appendText(b, tag)
	}
	return chunk{vorbisCommentID, b}
}
