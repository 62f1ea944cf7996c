package main

import (
	"crypto/sha256"
	"fmt"
	"log"
	"os"
	"os/exec"
	"path/filepath"
	"time"
)

// keepFor is how long an object stays in the cache after it was made.
const keepFor = 14 * 24 * time.Hour

// throughCache gets the object of a generated file from the user's cache, or
// compiles it and leaves a copy there. A cache that cannot be used only costs time.
func (b *build) throughCache(t target, u unit, object string, compile func() error) error {
	key, err := b.cacheKey(t, u)
	if err != nil {
		return err
	}
	home, err := os.UserCacheDir()
	if err != nil {
		return compile()
	}
	folder := filepath.Join(home, "vibfx", "plugin")
	if content, err := os.ReadFile(filepath.Join(folder, key)); err == nil {
		return os.WriteFile(object, content, 0o644)
	}
	if err := compile(); err != nil {
		return err
	}
	if err := store(folder, key, object); err != nil {
		log.Print("The next build will be as slow: ", err)
	}
	return nil
}

// cacheKey sums up all that goes into an object: the compiler, its flags, the source and its headers.
func (b *build) cacheKey(t target, u unit) (string, error) {
	version, err := exec.Command(t.cc[0], "--version").Output()
	if err != nil {
		return "", fmt.Errorf("the C compiler %s does not run: %w", t.cc[0], err)
	}
	hash := sha256.New()
	fmt.Fprintln(hash, string(version), t.cc, common, u.flags)
	for _, path := range []string{u.source, filepath.Join(b.work, "module.h"), sources + "/core/wasm.h", sources + "/core/operators.h", sources + "/darwin/setjmp.h"} {
		content, err := os.ReadFile(path)
		if err != nil {
			return "", err
		}
		hash.Write(content)
	}
	return fmt.Sprintf("%x.o", hash.Sum(nil)), nil
}

func store(folder, key, object string) error {
	entries, _ := os.ReadDir(folder) // it may not exist yet
	for _, entry := range entries {
		if info, err := entry.Info(); err == nil && time.Since(info.ModTime()) > keepFor {
			_ = os.Remove(filepath.Join(folder, entry.Name()))
		}
	}
	content, err := os.ReadFile(object)
	if err != nil {
		return err
	}
	// Another build may be reading the cache, so the object appears whole or not at all.
	partial := fmt.Sprint(key, ".", os.Getpid())
	if err := writeFiles(folder, map[string][]byte{partial: content}); err != nil {
		return err
	}
	return os.Rename(filepath.Join(folder, partial), filepath.Join(folder, key))
}
