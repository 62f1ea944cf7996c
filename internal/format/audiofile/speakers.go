package audiofile

import (
	"fmt"
	"math/bits"
	"slices"
	"strconv"
	"strings"
)

// Which speaker each channel is for is WAV's channel mask. FLAC keeps the same
// mask in a tag (RFC 9639, 8.6.2), and AIFF in Apple's channel layout chunk.
const (
	flacMaskTag    = "WAVEFORMATEXTENSIBLE_CHANNEL_MASK"
	aiffLayoutID   = "CHAN"
	layoutIsBitmap = 1 << 16

	frontCentre, frontPair = 0x4, 0x3
)

// flacMask is the speakers of a FLAC file that has no tag for them.
func flacMask(channels int) uint32 {
	return [...]uint32{0, 0, 0x7, 0x33, 0x607, 0x60F, 0x70F, 0x63F}[channels-1]
}

// goesWithoutSaying reports a mask that every container assumes.
func goesWithoutSaying(mask uint32, channels int) bool {
	return mask == 0 || channels == 1 && mask == frontCentre || channels == 2 && mask == frontPair
}

// speakers is the mask that a FLAC or AIFF chunk states, or else the file's own.
func (m *metadata) speakers() uint32 {
	for _, c := range slices.Concat(m.before, m.after) {
		switch {
		case m.container == AIFF && c.id == aiffLayoutID && len(c.body) >= 8 && big.Uint32(c.body) == layoutIsBitmap:
			return big.Uint32(c.body[4:])
		case m.container == FLAC && c.id == vorbisCommentID:
			comment, _ := parseVorbisComment(c.body)
			if mask, err := strconv.ParseUint(strings.TrimSpace(comment.value(flacMaskTag)), 0, 32); err == nil {
				return uint32(mask)
			}
		}
	}
	return m.channelMask
}

// speakersIn returns the metadata with which another container states m's speakers.
func (m *metadata) speakersIn(c Container, channels int) *metadata {
	mask := m.speakers()
	out := &metadata{channelMask: mask}
	switch {
	case goesWithoutSaying(mask, channels) && !m.ambisonic:
	case c == FLAC && channels <= maxFLACChannels && mask != flacMask(channels):
		out.before = []chunk{vorbisComment{"vibfx", []string{fmt.Sprintf("%s=0x%04X", flacMaskTag, mask)}}.block()}
	case c == AIFF && bits.OnesCount32(mask) == channels:
		const descriptions = 0
		out.before = []chunk{{aiffLayoutID, big.AppendUint32(big.AppendUint32(big.AppendUint32(nil, layoutIsBitmap), mask), descriptions)}}
	}
	return out
}
