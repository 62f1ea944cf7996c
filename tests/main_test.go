// Package tests runs the built program as a user would.
package tests

import (
	"bytes"
	"errors"
	"fmt"
	"io/fs"
	"os"
	"os/exec"
	"path/filepath"
	"runtime"
	"strings"
	"sync"
	"testing"
)

// repository is the root of the source tree, seen from this package.
const repository = ".."

// program is the path of the vibfx that TestMain built.
var program string

func TestMain(m *testing.M) {
	if err := buildAndRun(m); err != nil {
		fmt.Fprintln(os.Stderr, err)
		os.Exit(1)
	}
}

func buildAndRun(m *testing.M) error {
	dir, err := os.MkdirTemp("", "vibfx-tests-")
	if err != nil {
		return err
	}
	defer os.RemoveAll(dir)
	program = filepath.Join(dir, "vibfx")
	if runtime.GOOS == "windows" {
		program += ".exe"
	}
	build := exec.Command("go", "build", "-o", program, "./cmd/vibfx")
	build.Dir = repository
	if out, err := build.CombinedOutput(); err != nil {
		return fmt.Errorf("building vibfx: %w\n%s", err, out)
	}
	m.Run()
	return nil
}

// noteSources looks at every source file. Go keeps a test's result until a file
// that the test looked at changes, and cannot see what a child process compiled.
var noteSources = sync.OnceFunc(func() {
	_ = filepath.WalkDir(repository, func(path string, entry fs.DirEntry, err error) error {
		if err == nil && entry.IsDir() && entry.Name() == ".git" {
			return fs.SkipDir
		}
		_, _ = os.Stat(path)
		return nil
	})
})

// command prepares a run of vibfx that is killed when the test ends. Its home
// and configuration folders are empty ones, out of reach of the user's own; to
// keep them from run to run, append the same homeEnv to each command's Env.
func command(t testing.TB, args ...string) *exec.Cmd {
	t.Helper()
	noteSources()
	cmd := exec.CommandContext(t.Context(), program, args...)
	cmd.Env = append(os.Environ(), homeEnv(t.TempDir())...)
	return cmd
}

// homeEnv moves the user's folders into dir. On Linux the configuration is then in dir/.config.
func homeEnv(dir string) []string {
	return []string{"HOME=" + dir, "XDG_CONFIG_HOME=" + filepath.Join(dir, ".config"), "AppData=" + dir}
}

// An outcome is what a finished command left behind.
type outcome struct {
	stdout, stderr string
	status         int
}

// finish runs cmd to its end, whatever its exit status.
func finish(t testing.TB, cmd *exec.Cmd) outcome {
	t.Helper()
	var stdout, stderr bytes.Buffer
	cmd.Stdout, cmd.Stderr = &stdout, &stderr
	if err := cmd.Run(); err != nil {
		if _, exited := errors.AsType[*exec.ExitError](err); !exited {
			t.Fatalf("%s: %v", cmd, err)
		}
	}
	return outcome{stdout.String(), stderr.String(), cmd.ProcessState.ExitCode()}
}

// succeed runs cmd, fails the test unless it exits with 0, and returns its standard output.
func succeed(t testing.TB, cmd *exec.Cmd) string {
	t.Helper()
	o := finish(t, cmd)
	if o.status != 0 {
		t.Fatalf("%s: exit status %d\n%s%s", cmd, o.status, o.stdout, o.stderr)
	}
	return o.stdout
}

// vibfx runs the program, which must succeed, and returns its standard output.
func vibfx(t *testing.T, args ...string) string {
	t.Helper()
	return succeed(t, command(t, args...))
}

// vibfxFails runs the program, which must exit with status and say want on standard error.
func vibfxFails(t *testing.T, status int, want string, args ...string) {
	t.Helper()
	if o := finish(t, command(t, args...)); o.status != status || !strings.Contains(o.stderr, want) {
		t.Errorf("vibfx %q: exit status %d and %q, want %d and %q", args, o.status, o.stderr, status, want)
	}
}

// tool finds another program. Without it the test is skipped, except in CI, where it fails.
func tool(t testing.TB, name string) string {
	t.Helper()
	noteSources()
	path, err := exec.LookPath(name)
	if err != nil {
		if os.Getenv("CI") != "" {
			t.Fatalf("%s is not installed: add it to scripts/need", name)
		}
		t.Skipf("%s is not installed", name)
	}
	return path
}

// runTool runs another program, which must succeed, and returns its standard output.
func runTool(t testing.TB, name string, args ...string) string {
	t.Helper()
	return succeed(t, exec.CommandContext(t.Context(), tool(t, name), args...))
}

// shared finds a file among the recordings and samples that are kept beside the
// repository, as in shared(t, "formats", "a.wav"). Without it the test is skipped.
func shared(t *testing.T, elem ...string) string {
	t.Helper()
	path := filepath.Join(repository, "..", "shared", filepath.Join(elem...))
	if _, err := os.Stat(path); err != nil {
		t.Skipf("%s is absent", path)
	}
	path, err := filepath.Abs(path)
	if err != nil {
		t.Fatal(err)
	}
	return path
}
