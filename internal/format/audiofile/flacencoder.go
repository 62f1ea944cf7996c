package audiofile

import (
	"bytes"
	"math/bits"
	"slices"

	"github.com/mewkiz/flac"
	"github.com/mewkiz/flac/frame"
	"github.com/mewkiz/flac/meta"
)

const (
	maxFLACChannels = 8
	flacBlockFrames = 4096
	flacPartOrder   = 4 // 16 Rice parameters a block, to follow a note's attack
	maxFixedOrder   = 4
	maxRice1Param   = 14
)

// A flacEncoder turns integers into FLAC frames. It picks the predictors, since
// the library's own search is many times slower and codes 24-bit noise badly,
// and the library lays out the bits.
type flacEncoder struct {
	Format
	library  *flac.Encoder
	out      flacSink
	channels [][]int32 // the block being gathered
	side     []int32
	residual []int32
}

// A flacSink collects the library's output. It passes for a Seeker because the
// library otherwise keeps its MD5 sum to itself.
type flacSink struct{ bytes.Buffer }

func (*flacSink) Seek(int64, int) (int64, error) { return 0, nil }

func newFLACEncoder(f Format) (_ *flacEncoder, err error) {
	e := &flacEncoder{Format: f, channels: make([][]int32, f.Channels)}
	e.library, err = flac.NewEncoder(&e.out, &meta.StreamInfo{
		SampleRate: uint32(f.SampleRate), NChannels: uint8(f.Channels), BitsPerSample: uint8(f.Depth.bits()),
	})
	if err != nil {
		return nil, err
	}
	e.library.EnablePredictionAnalysis(false)
	return e, nil
}

// header is all that comes before the frames. Its length never changes.
func (e *flacEncoder) header(m *metadata, frames int64) []byte {
	info := big.AppendUint16(big.AppendUint16(nil, flacBlockFrames), flacBlockFrames)
	info = append(info, make([]byte, 6)...) // The frames' sizes in bytes may go unstated.
	info = big.AppendUint64(info, uint64(e.SampleRate)<<44|uint64(e.Channels-1)<<41|
		uint64(e.Depth.bits()-1)<<36|uint64(max(frames, 0))&(1<<36-1))
	info = append(info, e.library.Info.MD5sum[:]...)

	b := []byte("fLaC")
	for i, block := range append([]chunk{{string(rune(blockStreamInfo)), info}}, m.before...) {
		kind := block.id[0]
		if i == len(m.before) {
			kind |= blockIsLast
		}
		b = append(big.AppendUint32(b, uint32(kind)<<24|uint32(len(block.body))), block.body...)
	}
	return b
}

// encode takes interleaved frames, and returns the blocks that they complete.
func (e *flacEncoder) encode(ints []int32) ([]byte, error) {
	e.out.Reset()
	for ; len(ints) >= e.Channels; ints = ints[e.Channels:] {
		for c := range e.channels {
			e.channels[c] = append(e.channels[c], ints[c])
		}
		if len(e.channels[0]) == flacBlockFrames {
			if err := e.writeBlock(); err != nil {
				return nil, err
			}
		}
	}
	return e.out.Bytes(), nil
}

// flush returns the last, short block, and completes the header's MD5 sum.
func (e *flacEncoder) flush() ([]byte, error) {
	e.out.Reset()
	if len(e.channels[0]) > 0 {
		if err := e.writeBlock(); err != nil {
			return nil, err
		}
	}
	last := bytes.Clone(e.out.Bytes())
	return last, e.library.Close()
}

func (e *flacEncoder) writeBlock() error {
	n, depth := len(e.channels[0]), e.Depth.bits()
	f := &frame.Frame{Header: frame.Header{
		HasFixedBlockSize: true, BlockSize: uint16(n), Channels: frame.Channels(e.Channels - 1), BitsPerSample: uint8(depth),
	}}
	if e.SampleRate < 1<<16 || e.SampleRate%10 == 0 { // A frame's header has no code for the others.
		f.SampleRate = uint32(e.SampleRate)
	}
	cost := 0
	for c, samples := range e.channels {
		sub := &frame.Subframe{Samples: samples, NSamples: n}
		sub.SubHeader, cost = e.plan(samples, depth)
		f.Subframes, e.channels[c] = append(f.Subframes, sub), samples[:0]
	}
	if e.Channels == 2 {
		e.side = resize(e.side, n)
		for i, left := range f.Subframes[0].Samples {
			e.side[i] = left - f.Subframes[1].Samples[i]
		}
		if side, sideCost := e.plan(e.side, depth+1); sideCost < cost {
			f.Channels, f.Subframes[1].SubHeader = frame.ChannelsLeftSide, side
		}
	}
	return e.library.WriteFrame(f)
}

// plan picks the way to code one channel of a block, and estimates its bits.
func (e *flacEncoder) plan(samples []int32, depth int) (frame.SubHeader, int) {
	n := len(samples)
	if !slices.ContainsFunc(samples, func(x int32) bool { return x != samples[0] }) {
		return frame.SubHeader{Pred: frame.PredConstant}, depth
	}
	partOrder := flacPartOrder
	if n < flacBlockFrames {
		partOrder = 0
	}
	best, bestCost := frame.SubHeader{Pred: frame.PredVerbatim}, n*depth
	e.residual = append(e.residual[:0], samples...)
	for order := 0; order <= maxFixedOrder && order < n; order++ {
		// The residual of each fixed predictor is the difference of the one before's.
		for i := n - 1; order > 0 && i >= order; i-- {
			e.residual[i] -= e.residual[i-1]
		}
		h := frame.SubHeader{Pred: frame.PredFixed, Order: order, RiceSubframe: &frame.RiceSubframe{PartOrder: partOrder}}
		cost := order * depth
		for from := 0; from < n; from += n >> partOrder {
			param, bits := riceParam(e.residual[max(from, order) : from+n>>partOrder])
			if param > maxRice1Param {
				h.ResidualCodingMethod = frame.ResidualCodingMethodRice2
			}
			h.RiceSubframe.Partitions = append(h.RiceSubframe.Partitions, frame.RicePartition{Param: param})
			cost += bits
		}
		if cost < bestCost {
			best, bestCost = h, cost
		}
	}
	return best, bestCost
}

// riceParam picks the number of low bits to store plainly, from the mean size of the residual.
func riceParam(residual []int32) (param uint, cost int) {
	var sum uint64
	for _, x := range residual {
		sum += uint64(uint32(x<<1 ^ x>>31))
	}
	n := len(residual)
	param = uint(bits.Len64(sum / uint64(n) >> 1))
	return param, n*int(param+1) + int(sum>>param) - n/2
}
