package show

import "sync/atomic"

// A ring carries samples from the audio thread to one reader. The writer never
// waits. What does not fit is lost, and the reader gets as much silence in its
// place, so that the rest of the take keeps its time.
type ring struct {
	samples        []float32
	written, taken atomic.Int64
	owed           int64        // silence that the writer has yet to put in
	lost           atomic.Int64 // samples in all
}

func newRing(size int) *ring {
	r := &ring{samples: make([]float32, size)}
	for i := 0; i < size; i += 1024 {
		r.samples[i] = 0 // maps each page now, not on the audio thread
	}
	return r
}

func (r *ring) write(block []float32) {
	size, at := int64(len(r.samples)), r.written.Load()
	room := size - (at - r.taken.Load())
	// Paying back a few blocks' worth at a time keeps the callback short.
	for n := min(r.owed, room, 16*int64(len(block))); n > 0; n-- {
		r.samples[at%size] = 0
		at, room, r.owed = at+1, room-1, r.owed-1
	}
	if r.owed > 0 || room < int64(len(block)) {
		r.owed += int64(len(block))
		r.lost.Add(int64(len(block)))
	} else {
		copy(r.samples, block[copy(r.samples[at%size:], block):])
		at += int64(len(block))
	}
	r.written.Store(at)
}

// drain hands everything that is waiting to consume, in one or two pieces.
func (r *ring) drain(consume func([]float32) error) error {
	size, end := int64(len(r.samples)), r.written.Load()
	for at := r.taken.Load(); at < end; {
		piece := r.samples[at%size : min(size, at%size+end-at)]
		if err := consume(piece); err != nil {
			return err
		}
		at += int64(len(piece))
		r.taken.Store(at)
	}
	return nil
}
