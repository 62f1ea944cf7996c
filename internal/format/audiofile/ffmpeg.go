package audiofile

import (
	"bytes"
	"cmp"
	"context"
	"errors"
	"fmt"
	"io"
	"os"
	"os/exec"
	"path/filepath"
	"strconv"
	"strings"
	"sync"
)

// A foreignError names a format that only ffmpeg can decode.
type foreignError string

func (e foreignError) Error() string { return string(e) }

func isForeign(err error) bool {
	_, is := errors.AsType[foreignError](err)
	return is
}

// localOnly are the arguments that hold ffmpeg to one local file: no network
// protocol, and no playlist or script among the formats, which could name others.
func localOnly(path string) []string {
	const formats = "aac,ac3,aiff,amr,ape,asf,au,avi,caf,dsf,eac3,flac,flv,matroska,mov,mp3,mpc,mpc8,mpeg,mpegts,ogg,tta,w64,wav,wv"
	return []string{"-v", "error", "-protocol_whitelist", "file", "-format_whitelist", formats, "-i", "file:" + path}
}

// openForeign decodes a file through ffmpeg. cause is a foreignError or errUnknownFormat.
func (r *Reader) openForeign(cause error, localPath func() (string, error)) error {
	known := isForeign(cause)
	program, err := exec.LookPath("ffmpeg")
	if err != nil && known {
		return fmt.Errorf("reading %w needs ffmpeg: install it, or convert the file to WAV, AIFF or FLAC", cause)
	} else if err != nil {
		return errors.New("not WAV, AIFF, FLAC or MP3: if it is sound in another format, install ffmpeg")
	}
	path, err := localPath()
	if err == nil {
		path, err = filepath.Abs(path)
	}
	if err != nil {
		return err
	}
	codec, seconds := probe(r.ctx, path)
	f, err := startFFmpeg(r.ctx, program, append(localOnly(path),
		"-nostdin", "-map", "0:a:0", "-map_metadata", "-1", "-c:a", codec, "-f", "wav", "pipe:1"))
	if err != nil {
		return err
	}
	r.closers, r.warnings = append(r.closers, f), nil
	s := pipeSource(f)
	if len(s.peek(1)) == 0 {
		if !known {
			return errUnknownFormat
		}
		return fmt.Errorf("ffmpeg cannot read this %w: %s", cause, f.complaint())
	}
	if err := r.parse(s); err != nil {
		return err
	}
	if len(s.peek(1)) == 0 { // An ffmpeg that lacks the codec may end as if all were well.
		return fmt.Errorf("%w: ffmpeg gets no sound from it: %s", cause, cmp.Or(f.complaint(), "it is empty, or needs a newer ffmpeg"))
	}
	r.roughFrames, r.metadata.before = seconds*float64(r.SampleRate), nil
	r.atEnd = func() {
		if text := f.complaint(); text != "" {
			r.warnf("the file is damaged or cut short; ffmpeg says: %s", text)
		} else {
			r.warnIfShort(lacksItsEnd(path))
		}
	}
	return nil
}

// lacksItsEnd checks WAV and Ogg, whose truncation ffmpeg passes over in silence.
func lacksItsEnd(path string) bool {
	f, err := os.Open(path)
	if err != nil {
		return false
	}
	defer f.Close()
	file, err := regularPart(f)
	if err != nil || file == nil {
		return false
	}
	if head := fileSource(file, 0).peek(8); len(head) == 8 && string(head[:4]) == "RIFF" {
		size := int64(little.Uint32(head[4:]))
		return size > file.Size() && !isPlaceholder(size)
	} else if !bytes.HasPrefix(head, []byte("OggS")) {
		return false
	}
	const longestPage, headerBytes, lastPageFlag = 65307, 27, 4
	tail, _ := io.ReadAll(fileSource(file, max(0, file.Size()-longestPage)))
	page := tail[max(0, bytes.LastIndex(tail, []byte("OggS"))):]
	if len(page) < headerBytes || page[5]&lastPageFlag == 0 {
		return true
	}
	size := headerBytes + int(page[headerBytes-1])
	for _, segment := range page[headerBytes:min(size, len(page))] {
		size += int(segment)
	}
	return len(page) < size
}

// probe picks the narrowest PCM codec that holds what ffmpeg decodes, and tells
// roughly how long the file is. Without ffprobe it picks floats.
func probe(ctx context.Context, path string) (codec string, seconds float64) {
	out, _ := exec.CommandContext(ctx, "ffprobe", append(localOnly(path), "-select_streams", "a:0", "-of", "default=nw=1",
		"-show_entries", "stream=sample_fmt,bits_per_raw_sample:format=duration")...).Output()
	facts := map[string]string{}
	for line := range strings.FieldsSeq(string(out)) {
		key, value, _ := strings.Cut(line, "=")
		facts[key] = value
	}
	seconds, _ = strconv.ParseFloat(facts["duration"], 64)
	codec = map[string]string{"u8": "pcm_u8", "s16": "pcm_s16le", "s32": "pcm_s32le", "dbl": "pcm_f64le"}[strings.TrimSuffix(facts["sample_fmt"], "p")]
	if bits, _ := strconv.Atoi(facts["bits_per_raw_sample"]); codec == "pcm_s32le" && 0 < bits && bits <= 24 {
		codec = "pcm_s24le"
	}
	return cmp.Or(codec, "pcm_f32le"), seconds
}

// An ffmpeg is the output of a running process.
type ffmpeg struct {
	out    io.Reader
	stderr recording
	kill   func()
	wait   func() error
}

func startFFmpeg(ctx context.Context, program string, args []string) (*ffmpeg, error) {
	ctx, kill := context.WithCancel(ctx)
	cmd := exec.CommandContext(ctx, program, args...)
	f := &ffmpeg{stderr: recording{limit: 1024}, kill: kill, wait: sync.OnceValue(cmd.Wait)}
	cmd.Stderr = &f.stderr
	var err error
	if f.out, err = cmd.StdoutPipe(); err == nil {
		err = cmd.Start()
	}
	if err != nil {
		kill()
		return nil, fmt.Errorf("starting ffmpeg: %s", err.Error())
	}
	return f, nil
}

// Read gives io.EOF only if the process ended well.
func (f *ffmpeg) Read(p []byte) (int, error) {
	n, err := f.out.Read(p)
	if err == nil {
		return n, nil
	}
	if f.wait() != nil {
		return n, fmt.Errorf("ffmpeg failed: %s", f.complaint())
	}
	return n, io.EOF
}

// complaint waits for the process, and returns the first thing that it found wrong.
func (f *ffmpeg) complaint() string {
	err := f.wait()
	line, _, _ := strings.Cut(string(f.stderr.data), "\n")
	if _, text, found := strings.Cut(line, "] "); found && line[0] == '[' {
		line = text
	}
	if line == "" && err != nil {
		return err.Error()
	}
	return strings.TrimSpace(line)
}

func (f *ffmpeg) Close() error {
	f.kill()
	return f.wait()
}

// A recording keeps the start of what is written to it.
type recording struct {
	data       []byte
	limit      int
	overflowed bool
}

func (r *recording) Write(p []byte) (int, error) {
	n := min(len(p), r.limit-len(r.data))
	r.data, r.overflowed = append(r.data, p[:n]...), r.overflowed || n < len(p)
	return len(p), nil
}

// spool copies a stream, of which start is already read, to a temporary file,
// because formats such as M4A cannot be decoded front to back.
func (r *Reader) spool(start *recording, rest io.Reader) (string, error) {
	if start.overflowed {
		return "", errTooMuchMetadata
	}
	f, err := os.CreateTemp("", "vibfx-")
	if err == nil {
		r.closers = append(r.closers, temporary(f.Name()))
		_, err = io.Copy(f, io.MultiReader(bytes.NewReader(start.data), rest))
		err = errors.Join(err, f.Close())
	}
	if err != nil {
		return "", fmt.Errorf("copying it for ffmpeg: %s", err.Error())
	}
	return f.Name(), nil
}

// temporary is the path of a file that Close removes.
type temporary string

func (t temporary) Close() error { return os.Remove(string(t)) }
