//go:build cgo && linux

package tests

import (
	"cmp"
	"fmt"
	"os"
	"os/exec"
	"strconv"
	"strings"
	"testing"
	"time"

	"golang.org/x/sys/unix"

	"github.com/vibfx/vibfx/internal/synth"
)

func TestLiveHasRealTimePriorityOrSaysSo(t *testing.T) {
	t.Parallel()
	l := startJACK(t).live()
	if strings.Contains(l.String(), "No real-time priority") {
		if exec.Command("chrt", "--fifo", "2", "true").Run() == nil {
			t.Error("said so, though the system allows it")
		}
		return
	}
	eventually(t, "one audio thread above all the others, and those above ordinary programs", func() bool {
		priorities := map[uint32]int{}
		tasks, _ := os.ReadDir(fmt.Sprintf("/proc/%d/task", l.cmd.Process.Pid))
		for _, task := range tasks {
			id, _ := strconv.Atoi(task.Name())
			if attr, err := unix.SchedGetAttr(id, 0); err == nil {
				priorities[min(attr.Priority, 2)]++
			}
		}
		return priorities[0] == 0 && priorities[2] == 1
	})
}

// TestLiveCallbackTime measures the audio callback beside two busy loops, on a
// real-time server, for as long as VIBFX_TIMING says. VIBFX_PROGRAM may name another build.
//
//	VIBFX_TIMING=1m go test ./tests -run CallbackTime -v
func TestLiveCallbackTime(t *testing.T) {
	length, err := time.ParseDuration(os.Getenv("VIBFX_TIMING"))
	if err != nil {
		t.Skip("VIBFX_TIMING gives no duration")
	}
	defer func(built string) { program = built }(program)
	program = cmp.Or(os.Getenv("VIBFX_PROGRAM"), program)
	j := startJACK(t)
	j.stop()
	j.scheduling = "--realtime"
	j.start(jackRate)
	j.env = []string{"LD_PRELOAD=" + compile(t, "callbacktime", "-shared", "-fPIC", "-ldl")}
	l := j.live("--play", liveFile(t, jackRate, synth.Demo().Render(jackRate, synth.DemoSeconds)))
	for range 2 {
		runInBackground(t, exec.Command("sh", "-c", "while :; do :; done")).endWithTest()
	}
	time.Sleep(length)
	l.end(os.Interrupt)
	t.Log(l.expect(`callback: (.*)\n`))
}
