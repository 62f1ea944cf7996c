package audiofile

import (
	"bufio"
	"context"
	"errors"
	"io"
	"math"
	"os"
)

// peekBytes is how far a parser can look ahead. It is small so that reads of
// samples bypass the buffer.
const peekBytes = 16 << 10

// A source is the bytes of a file or a pipe, read from front to back.
type source struct {
	buffered *bufio.Reader
	file     *io.SectionReader // nil for a pipe
	offset   int64             // of the next byte
	failure  error             // what kept bytes from being read, other than their end
}

func fileSource(file *io.SectionReader, offset int64) *source {
	rest := io.NewSectionReader(file, offset, max(0, file.Size()-offset))
	return &source{buffered: bufio.NewReaderSize(rest, peekBytes), file: file, offset: offset}
}

func pipeSource(r io.Reader) *source { return &source{buffered: bufio.NewReaderSize(r, peekBytes)} }

// regularPart returns what is left to read of f, or nil if f is not a regular file.
func regularPart(f *os.File) (*io.SectionReader, error) {
	info, err := f.Stat()
	switch {
	case err != nil:
		return nil, err
	case info.IsDir():
		return nil, errors.New("is a folder, not a sound file")
	case !info.Mode().IsRegular():
		return nil, nil
	}
	start, err := f.Seek(0, io.SeekCurrent)
	return io.NewSectionReader(f, start, info.Size()-start), err
}

func (s *source) Read(p []byte) (int, error) {
	n, err := s.buffered.Read(p)
	s.offset += int64(n)
	s.note(err)
	return n, err
}

// note keeps a failure, so that a parser cannot take it for a file's end or for damage.
func (s *source) note(err error) {
	if err != nil && !ranOut(err) {
		s.failure = err
	}
}

// peek returns the next n bytes, or as many as there are, until the next call.
func (s *source) peek(n int) []byte {
	p, err := s.buffered.Peek(n)
	s.note(err)
	return p
}

// take reads n bytes. It allocates only as they arrive, whatever n claims.
func (s *source) take(n int64) ([]byte, error) {
	p, err := io.ReadAll(io.LimitReader(s, n))
	if err == nil && int64(len(p)) < n {
		err = io.ErrUnexpectedEOF
	}
	return p, err
}

// skip passes over n bytes.
func (s *source) skip(n int64) error {
	if s.file == nil || n <= peekBytes {
		done, err := s.buffered.Discard(int(min(n, math.MaxInt)))
		s.offset += int64(done)
		s.note(err)
		return err
	}
	left := s.file.Size() - s.offset
	*s = *fileSource(s.file, s.offset+min(n, left))
	if n > left {
		return io.ErrUnexpectedEOF
	}
	return nil
}

// ranOut reports whether err means only that the bytes came to an end.
func ranOut(err error) bool { return errors.Is(err, io.EOF) || errors.Is(err, io.ErrUnexpectedEOF) }

// interruptible lets a context end a read from a pipe whose writer has stalled.
func interruptible(ctx context.Context, pipe io.Reader) io.ReadCloser {
	r, w := io.Pipe()
	stop := context.AfterFunc(ctx, func() { w.CloseWithError(ctx.Err()) })
	go func() {
		defer stop()
		_, err := io.Copy(w, pipe)
		w.CloseWithError(err)
	}()
	return r
}
