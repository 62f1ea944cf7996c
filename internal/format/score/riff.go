package score

import (
	"bytes"
	"encoding/binary"
	"slices"
)

// riffHeader is the bytes of "RIFF", a length and "RMID", which open an .rmi file.
const riffHeader = 12

// riffChunks are those of an .rmi file around its MIDI data: a title, or a bank of sounds.
type riffChunks struct{ before, after []byte }

func isRIFF(data []byte) bool {
	return len(data) >= riffHeader && string(data[:4]) == "RIFF" && string(data[8:riffHeader]) == "RMID"
}

// unwrap parts the MIDI data of an .rmi file from the rest, and returns any other file as it is.
func unwrap(data []byte) (midi []byte, around riffChunks) {
	if !isRIFF(data) {
		return data, around
	}
	for rest := data[riffHeader:]; len(rest) >= chunkHeader; {
		chunk, after, ok := cutChunk(rest, binary.LittleEndian)
		if len(chunk)%2 == 1 {
			after = bytes.TrimPrefix(after, []byte{0})
		}
		if string(rest[:4]) == "data" {
			around.before = data[riffHeader : len(data)-len(rest)]
			if !ok || len(chunk) == chunkHeader { // some programs never fill in the length
				return rest[chunkHeader:], around
			}
			around.after = after
			return chunk[chunkHeader:], around
		}
		rest = after
	}
	return nil, around
}

// HasRIFFChunks reports whether the file holds something that only [File.RIFF] writes.
func (f *File) HasRIFFChunks() bool { return len(f.riff.before)+len(f.riff.after) >= chunkHeader }

// RIFF encodes the file as an .rmi, with the other chunks of the one that was read.
func (f *File) RIFF() []byte {
	midi := f.Bytes()
	header := binary.LittleEndian.AppendUint32([]byte("data"), uint32(len(midi)))
	out := slices.Concat([]byte("RIFF....RMID"), f.riff.before, header, midi, make([]byte, len(midi)%2), f.riff.after)
	binary.LittleEndian.PutUint32(out[4:], uint32(len(out)-chunkHeader))
	return out
}
