package audiofile

// A foreignError names a format that only ffmpeg can decode.
type foreignError string

func (e foreignError) Error() string { return string(e) }
