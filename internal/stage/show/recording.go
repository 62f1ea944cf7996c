package show

import (
	"errors"
	"fmt"
	"os"
	"path/filepath"
	"strings"
	"time"

	"github.com/vibfx/vibfx/internal/format/audiofile"
)

const (
	takeRingSeconds = 20                     // the longest stall of the disk that loses nothing
	takeInterval    = 100 * time.Millisecond // the most that a crash loses
	finishTimeout   = 500 * time.Millisecond // for a stalled disk at the end; the files are readable as they are
)

// A recording writes one chain's take and automation, off the audio thread.
type recording struct {
	stop     chan struct{}
	failures chan error // closed when the files are finished
	paths    []string
}

// firstTaken returns the first of the paths that exists.
func firstTaken(paths ...string) string {
	for _, path := range paths {
		if _, err := os.Lstat(path); err == nil {
			return path
		}
	}
	return ""
}

// nextPart numbers both paths alike, as in take-2.wav, with the first number that is free.
func nextPart(take, automation string) (string, string) {
	number := func(path string, n int) string {
		if path == "" {
			return ""
		}
		ext := filepath.Ext(path)
		return fmt.Sprintf("%s-%d%s", strings.TrimSuffix(path, ext), n, ext)
	}
	n := 2
	for firstTaken(number(take, n), number(automation, n)) != "" {
		n++
	}
	return number(take, n), number(automation, n)
}

// beginRecording starts the files for a new chain, before its sound runs.
func (s *Show) beginRecording() (err error) {
	takePath, automationPath := s.config.TakePath, s.config.AutomationPath
	if s.started {
		takePath, automationPath = nextPart(takePath, automationPath)
	}
	st, r := s.chain, &recording{stop: make(chan struct{}), failures: make(chan error, 2)}
	var take *audiofile.Writer
	if takePath != "" {
		format := audiofile.Format{SampleRate: st.sampleRate, Channels: 1, Depth: audiofile.Float32}
		if take, err = audiofile.CreateTake(takePath, format); err != nil {
			return err
		}
	}
	stopAutomation := func() error { return nil }
	if automationPath != "" {
		if stopAutomation, err = s.config.Console.Record(automationPath, st.sampleRate, st.frames.Load); err != nil {
			if take != nil {
				err = errors.Join(err, take.Close(), os.Remove(takePath))
			}
			return err
		}
	}
	if take != nil {
		st.take = newRing(takeRingSeconds * st.sampleRate)
	}
	for _, path := range []string{takePath, automationPath} {
		if path != "" {
			r.paths = append(r.paths, path)
		}
	}
	s.recording = r
	go func() {
		defer close(r.failures)
		if take != nil {
			r.failures <- errors.Join(r.writeTake(st.take, take), take.Close())
		}
		<-r.stop
		r.failures <- stopAutomation()
	}()
	return nil
}

func (r *recording) writeTake(from *ring, to *audiofile.Writer) error {
	ticker := time.NewTicker(takeInterval)
	defer ticker.Stop()
	for write := to.Write; ; {
		select {
		case <-ticker.C:
			if err := from.drain(write); err != nil {
				return err
			}
		case <-r.stop:
			return from.drain(write)
		}
	}
}

// tendRecording reports what has gone wrong since it was last called.
func (s *Show) tendRecording() {
	if s.recording == nil {
		return
	}
	select {
	case err := <-s.recording.failures:
		s.recordingFailed(err)
	default:
	}
	if take := s.chain.take; take != nil && s.failures == nil && take.lost.Load() > 0 {
		s.recordingFailed(errors.New("the disk fell behind, so a part of the take is silence"))
	}
}

func (s *Show) recordingFailed(err error) {
	if err != nil {
		s.failures = errors.Join(s.failures, err)
		s.sayf("Recording failed, and the show goes on: %v", err)
	}
}

func (s *Show) endRecording() {
	r := s.recording
	if r == nil {
		return
	}
	s.recording = nil
	close(r.stop)
	for timeout := time.After(finishTimeout); ; {
		select {
		case err, open := <-r.failures:
			if !open {
				if !s.started { // nothing was recorded, and the next try needs the names
					for _, path := range r.paths {
						_ = os.Remove(path)
					}
				}
				return
			}
			s.failures = errors.Join(s.failures, err)
		case <-timeout:
			if take := s.chain.take; take != nil && take.taken.Load() < take.written.Load() {
				s.failures = errors.Join(s.failures, errors.New("the disk is not answering, so the take lacks its end"))
			}
			return
		}
	}
}
