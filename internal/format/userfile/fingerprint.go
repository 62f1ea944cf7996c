package userfile

import (
	"crypto/sha256"
	"encoding/hex"
	"io"
	"os"
)

// Fingerprint identifies a file by its content, under whatever name. It is
// empty for a pipe or anything else that cannot be read a second time.
func Fingerprint(path string) string {
	if !IsRegular(path) {
		return ""
	}
	f, err := os.Open(path)
	if err != nil {
		return ""
	}
	defer f.Close()
	sum := sha256.New()
	if _, err := io.Copy(sum, f); err != nil {
		return ""
	}
	return hex.EncodeToString(sum.Sum(nil)[:16])
}

// IsRegular reports whether path leads to an ordinary file.
func IsRegular(path string) bool {
	info, err := os.Stat(path)
	return err == nil && info.Mode().IsRegular()
}
