package dsp

import "unsafe"

// A Tape holds the latest stretch of an endless signal in one piece, so that
// kernels can run over any part of it. Elements are numbered from 0 as they
// are added, and those before the first are zero.
type Tape[T any] struct {
	buf   []T
	first int64 // the number of buf[0]
	n     int   // elements in use
	keep  int
}

// The least room beyond what a tape keeps, in bytes and in chunks, so that it is seldom moved up.
const roomy, roomyChunks = 4096, 32

// NewTape returns a tape that always holds the last keep elements, and grows
// by at most chunk at a time.
func NewTape[T any](keep, chunk int) *Tape[T] {
	t := &Tape[T]{buf: make([]T, keep+max(keep, roomyChunks*chunk, roomy/int(unsafe.Sizeof(*new(T))))+chunk+lanes), keep: keep}
	t.Reset()
	return t
}

// Reset empties the tape.
func (t *Tape[T]) Reset() {
	clear(t.buf[:t.n])
	t.first, t.n = -int64(t.keep), t.keep
}

// Grow adds n elements and returns them, for the caller to fill.
func (t *Tape[T]) Grow(n int) []T {
	if t.n+n+lanes > len(t.buf) {
		copy(t.buf, t.buf[t.n-t.keep:t.n])
		t.first += int64(t.n - t.keep)
		t.n = t.keep
	}
	t.n += n
	return t.buf[t.n-n : t.n]
}

// Add adds one element.
func (t *Tape[T]) Add(x T) { t.Grow(1)[0] = x }

// End returns the number that the next element will have.
func (t *Tape[T]) End() int64 { return t.first + int64(t.n) }

// At returns element i.
func (t *Tape[T]) At(i int64) *T { return &t.buf[:t.n][i-t.first] }

// From returns the elements from i on. Its capacity allows for Padded.
func (t *Tape[T]) From(i int64) []T { return t.buf[i-t.first : t.n] }

// Last returns the latest n elements.
func (t *Tape[T]) Last(n int) []T { return t.buf[t.n-n : t.n] }
