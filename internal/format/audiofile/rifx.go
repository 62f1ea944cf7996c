package audiofile

import "slices"

// fromRIFX turns the numbers in a chunk of a big-endian WAV around, in place,
// for the little-endian file that is written. It reports false for a kind of
// chunk whose layout it does not know.
func fromRIFX(c chunk) bool {
	switch c.id {
	case "iXML", "axml", "_PMX", "id3 ", "ID3 ", "inst":
	case "smpl", "plst":
		swapFields(c.body, 0, slices.Repeat([]int{4}, len(c.body)/4)...)
	case "cue ":
		const pointBytes = 24 // Its third word is text.
		swapFields(c.body, 0, 4)
		for at := 4; at < len(c.body); at += pointBytes {
			swapFields(c.body, at, 4, 4)
			swapFields(c.body, at+12, 4, 4, 4)
		}
	case "bext":
		const timeStamp, loudness = 338, 412
		swapFields(c.body, timeStamp, 4, 4, 2)
		swapFields(c.body, loudness, 2, 2, 2, 2, 2)
	case "LIST":
		for p := c.body[min(4, len(c.body)):]; len(p) >= chunkHeaderBytes; {
			size := int64(big.Uint32(p[4:]))
			item := p[:min(chunkHeaderBytes+size+size%2, int64(len(p)))]
			swapFields(item, 4, 4)
			switch string(item[:4]) {
			case "labl", "note":
				swapFields(item, 8, 4)
			case "ltxt":
				swapFields(item, 8, 4, 4)
				swapFields(item, 20, 2, 2, 2, 2)
			}
			p = p[len(item):]
		}
	default:
		return false
	}
	return true
}

// swapFields reverses the bytes of fields that follow each other from an offset, as far as b goes.
func swapFields(b []byte, offset int, widths ...int) {
	for _, width := range widths {
		if offset+width <= len(b) {
			slices.Reverse(b[offset : offset+width])
		}
		offset += width
	}
}
