package audiofile

import (
	"bytes"
	"errors"
)

var errUnknownFormat = errors.New("not a sound file of a known format")

// The formats that are left to ffmpeg, by a mark at an offset. The first match names it.
var foreignMarks = []struct {
	offset int
	mark   string
	name   foreignError
}{
	{4, "ftyp", "M4A (MP4)"},
	{28, "OpusHead", "Opus"},
	{29, "vorbis", "Ogg Vorbis"},
	{0, "OggS", "Ogg"},
	{0, "caff", "CAF"},
	{0, "\x1A\x45\xDF\xA3", "WebM (Matroska)"},
	{0, "\x30\x26\xB2\x75", "WMA"},
	{0, "riff", "Wave64"},
	{0, "wvpk", "WavPack"},
	{0, "MAC ", "Monkey's Audio"},
	{0, ".snd", "Sun AU"},
	{0, "#!AMR", "AMR"},
	{8, "AVI ", "AVI"},
	{0, "\xFF\xF1", "AAC"},
	{0, "\xFF\xF9", "AAC"},
	{0, "\x0B\x77", "AC-3"},
}

// parse reads the header of any format that needs no other program.
func (r *Reader) parse(s *source) error {
	r.source, r.Frames, r.metadata = s, Unknown, metadata{}
	if len(s.peek(1)) == 0 {
		return errors.New("the file is empty")
	}
	tag, err := skipID3(s)
	if err != nil {
		return err
	}
	head := s.peek(64)
	has := func(offset int, mark string) bool {
		return bytes.HasPrefix(head[min(offset, len(head)):], []byte(mark))
	}
	switch {
	case has(8, "WAVE") && (has(0, "RIFF") || has(0, "RIFX") || has(0, "RF64") || has(0, "BW64")):
		return r.openWAV(s)
	case has(0, "FORM") && (has(8, "AIFF") || has(8, "AIFC")):
		return r.openAIFF(s)
	case has(0, "fLaC"):
		return r.openFLAC(s)
	}
	for _, f := range foreignMarks {
		if has(f.offset, f.mark) {
			return f.name
		}
	}
	return r.openMP3(s, tag)
}

// skipID3 passes any ID3v2 tags, and returns the start of the last.
func skipID3(s *source) (start []byte, err error) {
	const headerBytes, hasFooter = 10, 0x10
	for {
		p := s.peek(headerBytes)
		if len(p) < headerBytes || string(p[:3]) != "ID3" || p[3] > 4 {
			return start, nil
		}
		size := syncsafe(p[6:])
		if size += headerBytes; p[5]&hasFooter != 0 {
			size += headerBytes
		}
		start = append(start[:0], s.peek(int(min(size, peekBytes)))...)
		if err := s.skip(size); err != nil {
			return nil, err
		}
	}
}

// syncsafe reads one of ID3's sizes, which have seven bits in each byte.
func syncsafe(p []byte) (size int64) {
	for _, b := range p {
		size = size<<7 | int64(b&0x7F)
	}
	return size
}
