package audiofile

// go-mp3 takes some padded frames at 22.05 kHz for a byte shorter than they are,
// which garbles every frame that borrows from them. From the first such frame
// on, a repacker rewrites each as one of the top bit rate that borrows nothing.
type repacker struct {
	active    bool
	reservoir []byte // the latest main data
	frame     []byte
}

const (
	maxBorrowedBytes = 255
	// Up to this bit rate, a frame and all that it can borrow fit the top one's.
	maxRepackedBitRate = 80_000
)

// misjudged reports whether go-mp3 gets the frame's length wrong.
func (h mpegHeader) misjudged() bool {
	return h.version() == mpeg2 && (144*h.bitRate()/h.sampleRate()+h.padded())/2 != h.bytes()
}

// canRepack reports whether the frames that start p are all within a repacker's reach.
func canRepack(p []byte) bool {
	for h := mpegHeaderAt(p); h != 0; h = mpegHeaderAt(p) {
		if h.misjudged() && h.bitRate() > maxRepackedBitRate {
			return false
		}
		p = p[min(h.bytes(), len(p)):]
	}
	return true
}

// repack returns a frame that decodes to the same sound.
func (r *repacker) repack(frame []byte) []byte {
	const noCRC, bitRateAndPadding, topBitRate = 1 << 16, 0xF200, 0xE000
	h := mpegHeaderAt(frame)
	sideAt, sideBytes := 4, 1+8*h.channels()
	if h&noCRC == 0 {
		sideAt += 2
	}
	if h.version() != mpeg2 || len(frame) < sideAt+sideBytes {
		return frame
	}
	r.reservoir = append(r.reservoir[:0], r.reservoir[max(0, len(r.reservoir)-maxBorrowedBytes):]...)
	from := len(r.reservoir) - int(frame[sideAt])
	r.reservoir = append(r.reservoir, frame[sideAt+sideBytes:]...)
	if r.active = r.active || h.misjudged(); !r.active {
		return frame
	}
	h = h&^bitRateAndPadding | topBitRate | noCRC
	r.frame = resize(r.frame, h.bytes())
	clear(r.frame)
	big.PutUint32(r.frame, uint32(h))
	if from >= 0 { // Otherwise the stream was cut here, and the frame is silent.
		copy(r.frame[5:], frame[sideAt+1:sideAt+sideBytes])
		copy(r.frame[4+sideBytes:], r.reservoir[from:])
	}
	return r.frame
}
