package audiofile

import (
	"bytes"
	"slices"
	"strings"
)

// withoutReplayGain returns a chunk less its ReplayGain tags. They state the
// loudness and the peak of the old samples, and a player that believed them of
// the new ones would play too softly, or clip.
func withoutReplayGain(c chunk) chunk {
	switch c.id {
	case vorbisCommentID:
		if comment, ok := parseVorbisComment(c.body); ok && slices.ContainsFunc(comment.tags, namesReplayGain) {
			comment.tags = slices.DeleteFunc(comment.tags, namesReplayGain)
			return comment.block()
		}
	case "id3 ", "ID3 ":
		c.body = id3WithoutReplayGain(c.body)
	}
	return c
}

// namesReplayGain also knows the names that Opus and iTunes have for the same thing.
func namesReplayGain(tag string) bool {
	const longestName = 16
	name := strings.ToUpper(tag[:min(len(tag), longestName)])
	return strings.HasPrefix(name, "REPLAYGAIN_") || strings.HasPrefix(name, "R128_") || strings.HasPrefix(name, "ITUNNORM")
}

// id3WithoutReplayGain edits an ID3v2.3 or 2.4 tag, and pads it to its old
// length. It leaves one that is unsynchronised or has an extended header or a footer.
func id3WithoutReplayGain(tag []byte) []byte {
	const headerBytes = 10 // of the tag, and of each frame
	if len(tag) < headerBytes || string(tag[:3]) != "ID3" || tag[3] != 3 && tag[3] != 4 || tag[5] != 0 {
		return tag
	}
	kept, rest := bytes.Clone(tag[:headerBytes]), tag[headerBytes:]
	for len(rest) >= headerBytes && startsWithID(rest) {
		size := int64(big.Uint32(rest[4:]))
		if tag[3] == 4 {
			size = syncsafe(rest[4:8])
		}
		if size > int64(len(rest)-headerBytes) {
			return tag
		}
		if !isReplayGainFrame(string(rest[:4]), rest[headerBytes:headerBytes+size]) {
			kept = append(kept, rest[:headerBytes+size]...)
		}
		rest = rest[headerBytes+size:]
	}
	kept = append(kept, rest...)
	return append(kept, make([]byte, len(tag)-len(kept))...)
}

func isReplayGainFrame(id string, body []byte) bool {
	// A description follows a byte that names its encoding, and in a comment three of language.
	if skip, described := map[string]int{"TXXX": 1, "COMM": 4}[id]; described && len(body) > skip {
		ascii := slices.DeleteFunc(bytes.Clone(body[skip:]), func(b byte) bool { return b == 0 || b >= 0xFE }) // of UTF-16 too
		return namesReplayGain(string(ascii))
	}
	return id == "RVA2" || id == "RVAD" || id == "RGAD"
}
